package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"hyperbarrier.dev/hyperbarrier/test/networks"
)

// decidedCase is a manifest whose header wants a verdict.
type decidedCase struct{ name, path, verdict string }

var wanted = regexp.MustCompile(`# want: (Verified|Violated)`)

func decidedCases(pattern string) (cases []decidedCase) {
	for _, path := range must(filepath.Glob(must(filepath.Abs(pattern)))) {
		if want := wanted.FindSubmatch(must(os.ReadFile(path))); want != nil {
			cases = append(cases, decidedCase{strings.TrimSuffix(filepath.Base(path), ".yaml"), path, string(want[1])})
		}
	}
	return cases
}

func (b bench) cases() {
	header("manifests", "seconds")
	for _, name := range []string{"room-robustness", "vehicle-opacity"} {
		fmt.Printf("| %s | %.2f |\n", name, b.best(b.binary, "verify", must(filepath.Abs("config/samples/"+name+".yaml"))).saying(": Verified").seconds)
	}
	cases := decidedCases("testdata/cases/*/*.yaml")
	total := 0.0
	for _, c := range cases {
		total += b.once(b.binary, "verify", c.path).saying(": " + c.verdict).seconds
	}
	fmt.Printf("| all %d in testdata/cases that have a verdict | %.1f |\n", len(cases), total)
}

// covers times the plants that no barrier of a low degree decides.
func (b bench) covers() {
	header("plant", "verify, seconds", "over the room", "check, seconds", "proof, KiB")
	room := b.best(b.binary, "verify", must(filepath.Abs("config/samples/room-robustness.yaml"))).saying(": Verified")
	for _, name := range []string{"henon", "van-der-pol"} {
		path := must(filepath.Abs("testdata/cases/reach/" + name + ".yaml"))
		proof := filepath.Join(b.scratch, name+".proof.json")
		search := b.best(b.binary, "verify", "--proof-dir", b.scratch, path).saying("Method: Reachability")
		check := b.best(b.binary, "check", path, proof).saying("is valid")
		fmt.Printf("| %s | %.2f | %.1f | %.2f | %d |\n", name, search.seconds, search.seconds/room.seconds, check.seconds, must(os.Stat(proof)).Size()>>10)
	}
}

func (b bench) networks() {
	header("network", "verify, seconds", "MiB", "check, seconds", "proof, KiB")
	for _, manifest := range []string{
		networks.Ring(5), networks.Ring(50), networks.Ring(500), networks.IndexedRing(500), networks.IndexedRing(5000),
		networks.Star(20), networks.Grid(5), networks.Grid(16), networks.Chain(20), networks.Chain(200),
		networks.Thermostats(20), networks.Thermostats(200), networks.Generators(20), networks.Generators(200),
		networks.Forgetting(50), networks.Phases(50), networks.Opacity(50),
	} {
		name := regexp.MustCompile(`name: (\S+)`).FindStringSubmatch(manifest)[1]
		path := b.file("network.yaml", manifest)
		proof := filepath.Join(b.scratch, name+".proof.json")
		search := b.best(b.binary, "verify", "--timeout", "10m", "--proof-dir", b.scratch, path).saying(": Verified")
		check := b.best(b.binary, "check", path, proof).saying("is valid")
		fmt.Printf("| %s | %.2f | %.0f | %.2f | %d |\n", name, search.seconds, b.peak(b.binary, "verify", "--timeout", "10m", path), check.seconds, must(os.Stat(proof)).Size()>>10)
	}
}

func (b bench) automata() {
	rows := b.table("ltl/patterns.tsv")
	ours := 0
	theirs := 0
	slowest := 0.0
	for _, row := range rows {
		o := b.once(b.binary, "automaton", row[1]).saying("States: ")
		_, states, _ := strings.Cut(o.output, "States: ")
		ours += must(strconv.Atoi(strings.Fields(states)[0]))
		theirs += must(strconv.Atoi(row[2]))
		slowest = max(slowest, o.seconds)
	}
	if len(rows) > 0 {
		header("formulas", "our states", "Spot's", "ratio", "slowest, seconds")
		fmt.Printf("| %d | %d | %d | %.2f | %.2f |\n", len(rows), ours, theirs, float64(ours)/float64(theirs), slowest)
	}
}
