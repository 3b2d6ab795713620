package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var sourceLine = regexp.MustCompile(`# source: (\S+)`)

// suite is the benchmarks of one source, with the seconds of those that were decided.
type suite struct {
	count   int
	seconds []float64
}

// published runs other people's benchmarks once each, for at most 30 seconds.
func (b bench) published() {
	cases := decidedCases(filepath.Join(b.data, "published/*/*.yaml"))
	if len(cases) == 0 {
		fmt.Println("SKIPPED: HYPERBARRIER_DATA must name a folder with published")
		return
	}
	suites, all := map[string]suite{}, suite{}
	for _, c := range cases {
		source := string(sourceLine.FindSubmatch(must(os.ReadFile(c.path)))[1])
		o := b.once(b.binary, "verify", "--timeout", "30s", c.path)
		suites[source], all = suites[source].with(c, o), all.with(c, o)
	}
	header("source", "decided", "median, seconds", "nine in ten within", "slowest")
	for _, source := range slices.Sorted(maps.Keys(suites)) {
		suites[source].print(source)
	}
	all.print("all")
}

func (s suite) with(c decidedCase, o outcome) suite {
	s.count++
	if !strings.Contains(o.output, ": Inconclusive") {
		s.seconds = append(s.seconds, o.saying(": "+c.verdict).seconds)
	}
	return s
}

func (s suite) print(name string) {
	fmt.Printf("| %s | %d of %d |", name, len(s.seconds), s.count)
	slices.Sort(s.seconds)
	for _, tenths := range []int{5, 9, 10} {
		if len(s.seconds) > 0 {
			fmt.Printf(" %.2f", s.seconds[(tenths*len(s.seconds)-1)/10])
		}
		fmt.Print(" |")
	}
	fmt.Println()
}
