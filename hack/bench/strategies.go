package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// Without a strategy, a case is lost once it has taken so many times as long as with all, and the slack for noise.
const (
	slowdown = 3
	slack    = time.Second
)

// baseline is a case with every strategy switched on.
type baseline struct {
	decidedCase
	outcome
	// ran has the strategies that left a span.
	ran map[string]bool
}

// ablation is a case with one strategy switched off.
type ablation struct {
	baseline *baseline
	strategy string
	outcome
}

// strategies switches each strategy off in turn. A strategy that never ran on a case cannot change it, so that pair is
// not run. CASES is a pattern of files to take, and STRATEGIES the start of the names to take.
func (b bench) strategies() {
	cases := decidedCases(cmp.Or(os.Getenv("CASES"), "testdata/cases/*/*.yaml"))
	names := slices.DeleteFunc(search.Strategies(), func(name string) bool { return !strings.HasPrefix(name, os.Getenv("STRATEGIES")) })
	if len(cases) == 0 || len(names) == 0 {
		log.Panic("CASES matches no case with a verdict, or STRATEGIES no strategy")
	}
	baselines := make([]baseline, len(cases))
	onEachCore(len(cases), func(i int) { baselines[i] = b.baseline(cases[i], i) })
	fmt.Printf("%d cases. A case is lost if it has no verdict in %d times its usual time and %v.\n\n", len(cases), slowdown, slack)
	header("strategy", "cases on which it runs", "cases that it alone decides", "CPU seconds of the rest, with it", "without it", "it costs them")
	for _, name := range names {
		var ablations []ablation
		for i := range baselines {
			if baselines[i].ran[name] {
				ablations = append(ablations, ablation{baseline: &baselines[i], strategy: name})
			}
		}
		onEachCore(len(ablations), func(i int) { ablations[i].run(b) })
		fmt.Println(row(name, ablations))
	}
}

// onEachCore does some jobs side by side. Much of a small case is serial, and its processor time is what is compared.
func onEachCore(jobs int, do func(job int)) {
	free := make(chan struct{}, runtime.GOMAXPROCS(0))
	var all sync.WaitGroup
	for job := range jobs {
		free <- struct{}{}
		all.Go(func() {
			do(job)
			<-free
		})
	}
	all.Wait()
}

// baseline runs a case twice, since writing a trace takes time that the ablations do not spend.
func (b bench) baseline(c decidedCase, number int) baseline {
	tracePath := filepath.Join(b.scratch, fmt.Sprintf("trace-%d.json", number))
	verify := []string{"verify", "--timeout", patience.String(), c.path}
	b.once(b.binary, append(verify, "--trace", tracePath)...).saying(": " + c.verdict)
	return baseline{c, b.once(b.binary, verify...).saying(": " + c.verdict), strategiesIn(must(os.ReadFile(tracePath)))}
}

// strategiesIn returns the strategies of a trace, also those whose spans were too short to keep.
func strategiesIn(document []byte) map[string]bool {
	var file trace.ChromeFile
	if err := json.Unmarshal(document, &file); err != nil {
		log.Panic(err)
	}
	ran := map[string]bool{}
	for _, event := range file.Events {
		if event.Kind == trace.Strategy {
			ran[event.Name] = true
		}
	}
	for name := range file.Other.Dropped {
		ran[name] = true
	}
	return ran
}

func (a *ablation) limit() time.Duration {
	return time.Duration(slowdown*a.baseline.seconds*float64(time.Second)) + slack
}

func (a *ablation) run(b bench) {
	a.outcome = b.once(b.binary, "verify", "--progress", "none", "--timeout", a.limit().String(), "--without", a.strategy, a.baseline.path)
	if strings.Contains(a.output, "panicked") || !a.isKept() && !strings.Contains(a.output, ": Inconclusive") {
		log.Panicf("%s should be %s or Inconclusive without %s, and with no panic:\n%s", a.baseline.name, a.baseline.verdict, a.strategy, a.output)
	}
}

func (a *ablation) isKept() bool {
	heading, _, _ := strings.Cut(a.output, "\n")
	return strings.HasSuffix(heading, ": "+a.baseline.verdict)
}

// row sums up a strategy. A negative cost is time that it saves.
func row(name string, ablations []ablation) string {
	var lost []string
	var with, without float64
	for _, a := range ablations {
		switch {
		case a.isKept():
			with += a.baseline.cpu
			without += a.cpu
		case a.seconds >= a.limit().Seconds():
			lost = append(lost, a.baseline.name+" (in time)")
		default:
			lost = append(lost, a.baseline.name)
		}
	}
	return fmt.Sprintf("| %s | %d | %s | %.2f | %.2f | %+.2f |", name, len(ablations), cmp.Or(strings.Join(lost, ", "), "none"), with, without, with-without)
}
