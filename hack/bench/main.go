// Command bench measures the product beside its peers, checks every answer, and prints Markdown tables.
// Its arguments choose among the parts. Run it by make bench, on a machine that does nothing else.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/cpu"
)

// patience is the longest that one process may take.
const patience = 20 * time.Minute

type bench struct {
	binary, scratch, data string
}

func main() {
	log.SetFlags(0)
	b := bench{binary: must(filepath.Abs("bin/hyperbarrier")), scratch: must(os.MkdirTemp("", "bench")), data: os.Getenv("HYPERBARRIER_DATA")}
	defer os.RemoveAll(b.scratch)
	fmt.Printf("%s/%s, %d cores\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	parts := []part{
		{"kernels", b.kernels}, {"cases", b.cases}, {"published", b.published}, {"covers", b.covers}, {"networks", b.networks}, {"finite", b.finite},
		{"automata", b.automata}, {"sdplib", b.sdplib}, {"programs", b.programs},
		{"refusals", b.refusals}, {"interrupts", b.interrupts}, {"strategies", b.strategies},
	}
	for _, p := range chosen(parts, os.Args[1:]) {
		fmt.Printf("\n## %s\n\n", p.name)
		p.run()
	}
}

type part struct {
	name string
	run  func()
}

// chosen returns the named parts, or all if none is named.
func chosen(parts []part, names []string) []part {
	var known []string
	for _, p := range parts {
		known = append(known, p.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			log.Panicf("there is no part %q; the parts are %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(parts, func(p part) bool { return len(names) > 0 && !slices.Contains(names, p.name) })
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

// outcome is what one whole process took and printed.
type outcome struct {
	// cpu is the seconds of processor time, on all cores.
	seconds, cpu float64
	output       string
}

// once runs a command in the scratch folder. Its answer is judged by its output, and not by its exit code.
func (b bench) once(name string, args ...string) outcome {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	threads := fmt.Sprint(runtime.GOMAXPROCS(0))
	command.Dir = b.scratch
	command.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS="+threads, "OMP_NUM_THREADS="+threads)
	if cpu.X86.HasAVX512F {
		// On a processor newer than itself, OpenBLAS falls back on kernels of half the width.
		command.Env = append(command.Env, "OPENBLAS_CORETYPE=SkylakeX")
	}
	began := time.Now()
	output, err := command.CombinedOutput()
	if command.ProcessState == nil {
		log.Panic(err)
	}
	used := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	return outcome{seconds: time.Since(began).Seconds(), cpu: used.Seconds(), output: string(output)}
}

// peak returns a command's memory in MiB. A direct child would report that of this process, if it is more.
func (b bench) peak(name string, args ...string) float64 {
	return b.once("/usr/bin/time", append([]string{"-f", "peak %M", name}, args...)...).number(`peak (\d+)\n$`) / 1024
}

// best returns the quickest of five runs, or of fewer once they have taken five seconds.
func (b bench) best(name string, args ...string) outcome {
	best := outcome{seconds: math.Inf(1)}
	const mostRuns, enoughSeconds = 5, 5
	spent := 0.0
	for runs := 0; runs < mostRuns && spent < enoughSeconds; runs++ {
		o := b.once(name, args...)
		spent += o.seconds
		if o.seconds < best.seconds {
			best = o
		}
	}
	return best
}

func (o outcome) saying(text string) outcome {
	if !strings.Contains(o.output, text) {
		log.Panicf("want %q, and got:\n%s", text, o.output)
	}
	return o
}

func (b bench) file(name, text string) string {
	path := filepath.Join(b.scratch, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		log.Panic(err)
	}
	return path
}

// table reads a file of the data folder without its header. It says so if there is none.
func (b bench) table(path string) (rows [][]string) {
	text, err := os.ReadFile(filepath.Join(b.data, path))
	if err != nil {
		fmt.Printf("SKIPPED: HYPERBARRIER_DATA must name a folder with %s\n", path)
		return nil
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		rows = append(rows, strings.Split(line, "\t"))
	}
	return rows
}

func header(columns ...string) {
	fmt.Printf("| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
}
