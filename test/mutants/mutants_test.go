// Package mutants shows that every condition of the checker is needed, and tested: it removes each in turn,
// and expects one of the checker's own tests to see a forgery accepted.
package mutants

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// rejections are the conditions on which the checker refuses. The brackets mark each within its file, and
// tests picks, as -run does, those of the checker that must then see a forgery accepted.
var rejections = []struct{ file, source, tests string }{
	{"fact.go", "if «!f.Constraints[i].IsStrict()»", "Fact"},
	{"fact.go", "|| «!f.Constraints[m.Of].IsEquality()»", "Fact"},
	{"fact.go", "; «!rest.IsZero()»", "Fact"},
	{"fact.go", "if «!c.IsStrict()» &&", "Fact"},
	{"fact.go", "if «!f.keepsSolutions(change, g)»", "Fact"},
	{"fact.go", "if «!c.IsEquality()» ||", "Fact"},
	{"fact.go", "if «t.Constant.Rat().Sign() < 0»", "Fact"},
	{"gram.go", "if «weight.Sign() < 0»", "Fact"},
	{"ledger.go", "|| «t.trail[position-1].Signs()&^c.Signs() != 0»", "Ledger"},
	// These two keep a proof within its format. No false claim is known to need them, since each step has variables of its own.
	{"clauses.go", "if «!in.Clauses.System.ReadsStates(in.Clauses.Traces, set.Vars())»", "ReadOnlyCurrentStates"},
	{"rank.go", "return «!p.System.ReadsStates(p.Traces, f.Vars())»", "ReadOnlyCurrentStates"},
	// This one too: nothing reads a set that has no system.
	{"reach.go", "if «len(r) > len(system.Plants)»", "OwnReach"},
	{"rank.go", "case «rank.By.Rat().Sign() <= 0»", "Rank"},
	{"remainder.go", "return «!within[r.Origin[k]]»", "Rank"},
	{"argument.go", "return «e.To == automaton.Start»", "Start"},
	{"argument.go", "if «!deterministic» ||", "WitnessSeesOnly"},
	{"argument.go", "|| «!problem.IsForallExists()»", "WitnessSeesOnly"},
	{"argument.go", "automaton.Not(problem.Body)); «err != nil»", "AcceptsEveryViolation"},
	{"argument.go", "&& «len(remainder.OpenLoops()) > 0»", "AcceptsEveryViolation"},
	{"witness.go", "if «!slices.EqualFunc(ws, problem.Existential(), func(w Witness, trace int) bool { return w.Trace == trace })»", "NeedsAStart|HasNoWitness"},
	{"witness.go", "if «!problem.ReadsStates(w.Trace, f.Vars())»", "NeedsAStart|HasNoWitness"},
	{"witness.go", "return «!problem.Sees(w.Trace, v)»", "WitnessSeesOnly"},
	{"counterexample.go", "if «!e.within(system.Starts(0, traces))»", "Counterexample"},
	{"counterexample.go", "if «!e.within(inputs)»", "Counterexample"},
	{"counterexample.go", "if «!e.within(domain)»", "BadPrefix"},
	{"counterexample.go", "case «!problem.IsUniversal()»", "BadPrefix"},
	{"counterexample.go", "case «!problem.Confines(0, len(problem.Prefix)).IsEverything()»", "BadPrefix"},
	{"counterexample.go", "if «!knot[v].IsExact() || !end[v].IsExact()»", "LoopClosesExactly"},
	{"counterexample.go", "|| «knot[v].Low.Cmp(end[v].Low) != 0»", "LoopClosesExactly"},
	{"counterexample.go", "if «!e.within(c.Tail[0].Set)»", "LoopClosesExactly"},
	{"counterexample.go", "|| «!word.Satisfies(violation)»", "Counterexample"},
}

// obligations are the families that the checker derives, by words of their names.
var obligations = []struct{ words, tests string }{
	{"runs start in the reachable set", "DomainIsNotInvariant"}, {"runs stay in the reachable set", "DomainIsNotInvariant"},
	{"runs of b start in the reachable set", "OwnReach"}, {"runs of b stay in the reachable set", "OwnReach"},
	{"runs start in the first invariant", "Invariants"}, {"leads into invariant", "Invariants"}, {"is never taken", "ComplementsAreExact"},
	{"leads into barrier", "EveryMode"}, {"keeps barrier", "Barriers"}, {"excludes edge", "Barriers"},
	{"does not rise", "Rank"}, {"falls on", "Rank"}, {"is at least 0", "Rank"},
	{"starts in the initial set", "NeedsAStart|HasNoWitness"}, {"stays in the input set", "WitnessStaysInTheInputSet"}, {"stays in the domain", "DomainIsNotInvariant"}, {"the witness keeps its relation", "Keeps"},
	{"the tail's inputs", "Counterexample"}, {"the tail stays", "BadPrefix"}, {"the tail maps", "LoopClosesExactly"}, {"the tail has the letters", "LoopClosesExactly"},
}

// firstPlant is the mutant in which every trace ranges over the first system. Each of these tests must see through it.
const firstPlant = "first plant"

var ofSeveralSystems = []string{"OwnReach", "IsATraceOfItsOwn", "AreTracesOfTheirOwn"}

const switches = `package proof

import ("os"; "strings")

func removed(name string) bool { return os.Getenv("REMOVED") != "" && strings.Contains(name, os.Getenv("REMOVED")) }
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// build compiles the checker's tests once, with a switch in each condition.
func build(t *testing.T, checker string) string {
	sources := map[string]string{"switches.go": switches}
	edit := func(file, old, replacement string) {
		if sources[file] == "" {
			sources[file] = string(must(os.ReadFile(filepath.Join(checker, file))))
		}
		if strings.Count(sources[file], old) != 1 {
			t.Fatalf("%s should have %q once", file, old)
		}
		sources[file] = strings.Replace(sources[file], old, replacement, 1)
	}
	for k, r := range rejections {
		edit(r.file, strings.NewReplacer("«", "", "»", "").Replace(r.source), strings.NewReplacer("«", fmt.Sprintf(`(!removed("<%d>") && (`, k), "»", "))").Replace(r.source))
	}
	edit("check.go", "obligation.Empty(), nil); err != nil", "obligation.Empty(), nil); err != nil && !removed(obligation.Name)")
	sources["../model/switches.go"] = strings.Replace(switches, "package proof", "package model", 1)
	edit("../model/plant.go", "if len(s.Plants) == 1 {", fmt.Sprintf("if len(s.Plants) == 1 || removed(%q) {", firstPlant))
	folder := t.TempDir()
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	write := func(name string, content []byte) string {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(folder, name)
	}
	for file, source := range sources {
		overlay.Replace[filepath.Join(checker, file)] = write(strings.ReplaceAll(file, "../model/", "model_"), []byte(source))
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
	named := slices.Clone(ofSeveralSystems)
	for _, r := range rejections {
		named = append(named, r.tests)
	}
	for _, o := range obligations {
		named = append(named, o.tests)
	}
	if out := without("", strings.Join(named, "|")); !strings.HasPrefix(out, "PASS") {
		t.Fatalf("with nothing removed:\n%s", out)
	}
	for k, r := range rejections {
		if out := without(fmt.Sprintf("<%d>", k), r.tests); !strings.Contains(out, accepted) {
			t.Errorf("no forgery gets through without %s in %s:\n%.600s", r.source, r.file, out)
		}
	}
	for _, tests := range ofSeveralSystems {
		if out := without(firstPlant, tests); !strings.Contains(out, accepted) {
			t.Errorf("no forgery of %s gets through if all traces range over one system:\n%.600s", tests, out)
		}
	}
	for _, o := range obligations {
		if out := without(o.words, o.tests); !strings.Contains(out, accepted) {
			t.Errorf("no forgery gets through without %q:\n%.600s", o.words, out)
		}
	}
}
