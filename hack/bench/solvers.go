package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"hyperbarrier.dev/hyperbarrier/test/networks"
)

const (
	// tooQuick is the peer's time below which starting a process is most of the work.
	tooQuick = 0.1
	// agreement is the relative error within which two solvers have the same answer. SDPLIB prints as few as three digits.
	agreement, published = 1e-5, 1e-3
)

// race is one problem, with its optimum if that is published.
type race struct {
	name, path string
	optimum    *float64
}

func (b bench) sdplib() {
	var races []race
	for _, row := range b.table("sdplib/optimal.tsv") {
		if optimum, err := strconv.ParseFloat(row[3], 64); err == nil {
			races = append(races, race{row[0], must(filepath.Abs(filepath.Join(b.data, "sdplib", row[0]+".dat-s"))), &optimum})
		}
	}
	b.compare(races)
}

// programs races the largest program of each of some searches.
func (b bench) programs() {
	atDegree := func(path string, degree int) string {
		return fmt.Sprintf("%s  search: {minDegree: %[2]d, maxDegree: %[2]d}\n", must(os.ReadFile(path)), degree)
	}
	const room, cases = "config/samples/room-robustness.yaml", "testdata/cases/universal/"
	var races []race
	for k, search := range []struct{ name, manifest, kind string }{
		{"room, degree 6", atDegree(room, 6), "*"},
		{"room, degree 8", atDegree(room, 8), "*"},
		{"two-rooms, degree 6", atDegree(cases+"two-rooms.yaml", 6), "*"},
		{"switched, degree 6", atDegree(cases+"switched.yaml", 6), "*"},
		{"ring of 3, dense", networks.Ring(3), "dense"},
		{"ring of 5, dense", networks.Ring(5), "dense"},
		{"ring of 10, dense", networks.Ring(10), "dense"},
		{"ring of 50", networks.Ring(50), "proof"},
	} {
		// It takes the three solvers a quarter of an hour.
		if search.name == "ring of 10, dense" && os.Getenv("QUICK") != "" {
			continue
		}
		folder := filepath.Join(b.scratch, fmt.Sprint(k))
		b.once(b.binary, "verify", "--export-sdp", folder, "--export-dense", b.file("search.yaml", search.manifest))
		largest := slices.MaxFunc(must(filepath.Glob(filepath.Join(folder, "*-"+search.kind+".dat-s"))), func(p, q string) int {
			return cmp.Compare(must(os.Stat(p)).Size(), must(os.Stat(q)).Size())
		})
		races = append(races, race{name: search.name, path: largest})
	}
	b.compare(races)
}

func (b bench) compare(races []race) {
	for _, peer := range []string{"csdp", "sdpa"} {
		if !strings.Contains(b.once("env", "OPENBLAS_VERBOSE=2", peer).output, "Core: ") {
			log.Panicf("%s does not use OpenBLAS: install libopenblas0-pthread", peer)
		}
	}
	header("problem", "ours, seconds", "CSDP", "SDPA", "ours over the faster")
	logarithms := 0.0
	counted := 0.0
	worst := 0.0
	for _, r := range races {
		ours := b.best(b.binary, "sdp", r.path)
		optimum := ours.number(`objective: (\S+)`)
		agrees := func(value, within float64) bool { return math.Abs(value-optimum) <= within*(1+math.Abs(optimum)) }
		if !agrees(*cmp.Or(r.optimum, &optimum), published) {
			log.Panicf("%s: our answer is wrong: %s", r.name, ours.output)
		}
		faster := math.Inf(1)
		cells := ""
		judge := func(peer outcome, objective string) {
			cells += fmt.Sprintf(" %.2f", peer.seconds)
			if agrees(peer.number(objective), agreement) {
				faster = min(faster, peer.seconds)
			} else {
				cells += ", another answer"
			}
			cells += " |"
		}
		judge(b.best("csdp", r.path), `Primal objective value: (\S+)`)
		judge(b.best("sdpa", "-ds", r.path, "-o", os.DevNull, "-numThreads", fmt.Sprint(runtime.GOMAXPROCS(0))), `objValPrimal = (\S+)`)
		ratio := "not counted"
		if faster >= tooQuick && !math.IsInf(faster, 1) {
			ratio = fmt.Sprintf("%.2f", ours.seconds/faster)
			logarithms += math.Log(ours.seconds / faster)
			counted++
			worst = max(worst, ours.seconds/faster)
		}
		fmt.Printf("| %s | %.2f |%s %s |\n", r.name, ours.seconds, cells, ratio)
	}
	fmt.Printf("\nOver the %.0f counted, the geometric mean is %.2f and the worst %.2f.\n", counted, math.Exp(logarithms/counted), worst)
}

// number returns what the pattern's group matches in the output, or NaN.
func (o outcome) number(pattern string) float64 {
	if match := regexp.MustCompile(pattern).FindStringSubmatch(o.output); match != nil {
		if value, err := strconv.ParseFloat(match[1], 64); err == nil {
			return value
		}
	}
	return math.NaN()
}
