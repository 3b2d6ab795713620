package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// event is a line of go test -json.
type event struct {
	Action, Package, Test, Output string
}

// skips lists the tests that were skipped, by the reason that they gave.
type skips map[string][]string

// relay prints what go test prints without -v, and gathers the skips.
func relay(events io.Reader, out io.Writer) (skips, error) {
	skipped := skips{}
	// running has the output of each test that has not ended, by package and test.
	running := map[string]map[string]string{}
	for stream := json.NewDecoder(events); ; {
		var e event
		if err := stream.Decode(&e); errors.Is(err, io.EOF) {
			return skipped, nil
		} else if err != nil {
			_, _ = io.Copy(out, io.MultiReader(stream.Buffered(), events)) // go test ends only once it has been heard out
			return skipped, fmt.Errorf("reading the output of go test: %w", err)
		}
		if running[e.Package] == nil {
			running[e.Package] = map[string]string{}
		}
		output := running[e.Package]
		switch {
		case e.Test == "" && e.Action == "fail":
			// A time-out or a crash leaves tests with no end of their own.
			for _, test := range slices.Sorted(maps.Keys(output)) {
				fmt.Fprint(out, output[test])
			}
		case e.Test == "" && e.Output != "PASS\n":
			fmt.Fprint(out, e.Output)
		case e.Action == "output" && !strings.HasPrefix(e.Output, "=== ") && e.Test != "":
			output[e.Test] += e.Output
		case e.Action == "fail":
			fmt.Fprint(out, output[e.Test])
		case e.Action == "skip":
			why := reason(output[e.Test])
			skipped[why] = append(skipped[why], e.Package+": "+e.Test)
		}
		if e.Action == "pass" || e.Action == "fail" || e.Action == "skip" {
			delete(output, e.Test)
		}
	}
}

var logged = regexp.MustCompile(`(?m)^\s+\S+\.go:\d+: (.*)$`)

// reason returns the last thing that a test logged.
func reason(output string) string {
	lines := logged.FindAllStringSubmatch(output, -1)
	if len(lines) == 0 {
		return "no reason was given"
	}
	return strings.TrimPrefix(lines[len(lines)-1][1], "SKIPPED: ")
}

func (s skips) print(out io.Writer) {
	if len(s) == 0 {
		return
	}
	const rule = "================================================================================"
	fmt.Fprintf(out, "\n%s\nNOT EVERY TEST WAS RUN\n", rule)
	for _, why := range slices.Sorted(maps.Keys(s)) {
		fmt.Fprintf(out, "\nSKIPPED: %s\n", why)
		for _, test := range s[why] {
			fmt.Fprintf(out, "    %s\n", test)
		}
	}
	fmt.Fprintln(out, rule)
}

// refuse allows only the skips for lack of published data, which cannot be installed with the project.
func (s skips) refuse() error {
	for why, tests := range s {
		if !strings.Contains(why, "HYPERBARRIER_DATA") {
			return fmt.Errorf("with HYPERBARRIER_STRICT no test may skip, and %s did", tests[0])
		}
	}
	return nil
}
