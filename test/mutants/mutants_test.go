// Package mutants shows that every condition of the checker is needed, and tested: it removes each in turn,
// and expects one of the checker's own tests to see a forgery accepted.
package mutants

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// switches is added to each package that has a mutant.
const switches = `package %s

import ("os"; "strings")

var removal = os.Getenv("REMOVED")

func removed(name string) bool { return removal != "" && strings.Contains(name, removal) }

func mutated[T any](name string, original, instead T) T {
	if removed(name) {
		return instead
	}
	return original
}
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var marks = regexp.MustCompile(`^(.*)«(.*?) ?(?:⇒ (.*))?»(.*)$`)

// edit replaces the bytes from start up to end.
type edit struct {
	start, end int
	text       string
}

// switched finds the mutant in the text of its file, and puts it under the switch that has a name.
func (m mutant) switched(t *testing.T, text, name string) edit {
	parts := marks.FindStringSubmatch(m.source)
	before, original, instead, after := parts[1], parts[2], parts[3], parts[4]
	plain := before + original + after
	if strings.Count(text, plain) != 1 {
		t.Fatalf("%s should have %q once", m.file, plain)
	}
	start := strings.Index(text, plain) + len(before)
	e := edit{start: start, end: start + len(original)}
	switch {
	case original == "":
		e.text = fmt.Sprintf("\nif removed(%q) { %s }\n", name, instead)
	case instead == "":
		e.text = fmt.Sprintf("(!removed(%q) && (%s))", name, original)
	default:
		e.text = fmt.Sprintf("mutated(%q, %s, %s)", name, original, instead)
	}
	return e
}

// switchOf names the switch of a mutant. Rows that differ only in their tests share one.
func switchOf(m mutant) string {
	return fmt.Sprintf("<%d>", slices.IndexFunc(mutants, func(other mutant) bool { return other.file == m.file && other.source == m.source }))
}

// switchedSources returns the files of the core that have switches.
func switchedSources(t *testing.T, core string) map[string]string {
	sources, edits := map[string]string{}, map[string][]edit{}
	for _, m := range mutants {
		if sources[m.file] == "" {
			sources[m.file] = string(must(os.ReadFile(filepath.Join(core, m.file))))
		}
		edits[m.file] = append(edits[m.file], m.switched(t, sources[m.file], switchOf(m)))
	}
	for file, own := range edits {
		slices.SortFunc(own, func(a, b edit) int { return cmp.Or(b.start-a.start, b.end-a.end) })
		for _, e := range slices.Compact(own) {
			sources[file] = sources[file][:e.start] + e.text + sources[file][e.end:]
		}
		sources[filepath.Join(filepath.Dir(file), "switches.go")] = fmt.Sprintf(switches, filepath.Dir(file))
	}
	const discharge, closed = "proof/check.go", "obligation, nil); err != nil"
	sources[discharge] = strings.Replace(string(must(os.ReadFile(filepath.Join(core, discharge)))), closed, closed+" && !removed(obligation.Name)", 1)
	return sources
}

// build compiles the checker's tests once, with a switch in each condition.
func build(t *testing.T, checker string) string {
	core, folder := filepath.Dir(checker), t.TempDir()
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	write := func(name string, content []byte) string {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(folder, name)
	}
	for file, source := range switchedSources(t, core) {
		overlay.Replace[filepath.Join(core, file)] = write(strings.ReplaceAll(file, "/", "_"), []byte(source))
	}
	binary := filepath.Join(folder, "checker.test")
	if out, err := exec.Command("go", "test", "-c", "-vet=off", "-overlay", write("overlay.json", must(json.Marshal(overlay))), "-o", binary, checker).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return binary
}

func TestWithoutAnyOneConditionAForgeryGetsThrough(t *testing.T) {
	checker := must(filepath.Abs("../../internal/core/proof"))
	binary := build(t, checker)
	without := func(condition, tests string) string {
		command := exec.Command(binary, "-test.run", tests)
		command.Dir = checker
		command.Env = append(os.Environ(), "REMOVED="+condition)
		out, _ := command.CombinedOutput() // a forgery that gets through fails its test
		return string(out)
	}
	const accepted = "got <nil>"
	var named []string
	for _, m := range mutants {
		named = append(named, m.tests)
	}
	for _, o := range obligations {
		named = append(named, o.tests)
	}
	if out := without("", strings.Join(named, "|")); !strings.HasPrefix(out, "PASS") {
		t.Fatalf("with nothing removed:\n%s", out)
	}
	for _, m := range mutants {
		if out := without(switchOf(m), m.tests); !strings.Contains(out, accepted) {
			t.Errorf("no forgery of %s gets through with %s in %s:\n%.600s", m.tests, m.source, m.file, out)
		}
	}
	for _, o := range obligations {
		if out := without(o.words, o.tests); !strings.Contains(out, accepted) {
			t.Errorf("no forgery gets through without %q:\n%.600s", o.words, out)
		}
	}
}
