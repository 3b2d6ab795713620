package proof_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// The forgeries here would be right if a trace of b ranged over a.

func two(a, b model.Source) model.Source {
	return model.Source{Systems: map[string]model.Source{"a": a, "b": b}}
}

// copier is the witness for the second trace that takes the first one's start and input.
func (f forger) copier() proof.Witness {
	copied := func(v poly.Var) []model.Piecewise { return []model.Piecewise{model.Smooth(poly.Variable(v))} }
	return proof.Witness{Trace: 1, Start: copied(f.State(0, 0)), Modes: []proof.Mode{{Inputs: copied(f.Input(0, 0))}}}
}

func TestEachOfSeveralSystemsHasItsOwnReach(t *testing.T) {
	const formula = "forall p in a. forall q in b. G x[p] + x[q] <= 3"
	halving := system("", "x == 1", "x' = x/2")
	argue := func(b model.Source, want error, text string, sets ...string) {
		t.Helper()
		f := forge(t, two(halving, b), formula)
		a := f.safety(f.automaton(), "true")
		for _, set := range sets {
			a.Reach = append(a.Reach, f.set(set))
		}
		f.holds(a, want, text)
	}
	argue(system("", "x == 2", "x' = x"), nil, "", "x[p] <= 1", "x[p] <= 2")
	argue(system("", "x == 1", "x' = 2*x"), proof.ErrOpen, "runs of b stay in the reachable set", "x[p] <= 1", "x[p] <= 1")
	argue(system("", "x == 3", "x' = x"), proof.ErrOpen, "runs of b start in the reachable set", "x[p] <= 1", "x[p] <= 1")
	argue(system("", "x == 1", "x' = 2*x"), proof.ErrOpen, "is never taken", "x[p] <= 1")
	argue(halving, proof.ErrScope, "the reachable set", "x[p] <= 1", "x[q] <= 1")
	argue(halving, proof.ErrMalformed, "more reachable sets", "x[p] <= 1", "x[p] <= 1", "false")

	// The runs of a end at once, which must not end those of b.
	dying := restricted(system("", "x == 0", "x' = x + 1"), "x <= 0")
	f := forge(t, two(dying, system("", "x == 0", "x' = x + 1")), "forall p in a. forall q in b. G x[q] <= 0")
	a := f.safety(f.automaton(), "true")
	a.Reach = proof.Reach{model.Everything(), f.set("x[p] <= 0")}
	f.holds(a, proof.ErrOpen, "runs of b stay in the reachable set")
}

func TestAWitnessAmongSeveralSystemsIsATraceOfItsOwn(t *testing.T) {
	const formula = "forall p in a. exists q in b. G x[p] == x[q]"
	plain := system("0 <= w <= 1", "0 <= x <= 1", "x' = w")
	for open, b := range map[string]model.Source{
		"q starts in the initial set":           system("0 <= w <= 1", "x == 0", "x' = w"),
		"the input of q stays in the input set": system("0 <= w <= 0.5", "0 <= x <= 1", "x' = w"),
		"leads into invariant":                  system("0 <= w <= 1", "0 <= x <= 1", "x' = w/2"),
	} {
		f := forge(t, two(plain, b), formula)
		f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.copier()), proof.ErrOpen, open)
	}
	f := forge(t, two(plain, system("0 <= w <= 2", "0 <= x <= 2", "x' = w")), formula)
	f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.copier()), nil, "")

	wide := system("0 <= w <= 2", "0 <= x <= 1", "x' = w")
	f = forge(t, two(wide, restricted(wide, "x <= 1")), formula)
	f.holds(f.safety(f.automaton(), "x[p] == x[q]", f.copier()), proof.ErrOpen, "q stays in the domain")
	// Nor may the restricted domain of a be assumed of b.
	f = forge(t, two(restricted(wide, "x <= 1"), wide), "forall p in a. forall q in b. G x[q] <= 1")
	f.holds(f.safety(f.automaton(), "true"), proof.ErrOpen, "is never taken")
}

func TestRunsOfSeveralSystemsAreTracesOfTheirOwn(t *testing.T) {
	const formula = "forall p in a. forall q in b. G x[q] <= 1"
	climbing := system("0 <= w <= 1", "0 <= x <= 1", "x' = x + w")
	run := proof.Counterexample{Starts: values("1", "1"), Steps: []proof.Step{{Inputs: values("1", "1"), Repeat: 2}}}
	forge(t, two(climbing, system("0 <= w <= 2", "x == 1", "x' = x + 2*w")), formula).refutes(run, nil, "")
	forge(t, two(climbing, system("w == 0", "x == 1", "x' = x + w")), formula).refutes(run, proof.ErrNoRun, "outside the input set")
	forge(t, two(climbing, system("0 <= w <= 1", "x == 0", "x' = w")), formula).refutes(run, proof.ErrNoRun, "outside the initial set")
	forge(t, two(climbing, system("0 <= w <= 1", "x == 1", "x' = w")), formula).refutes(run, proof.ErrNoViolation, "")
	forge(t, two(climbing, restricted(climbing, "x <= 1")), formula).refutes(run, proof.ErrNoRun, "restricted domain")
	dying := restricted(system("w == 1", "x == 1", "x' = x + w"), "x <= 9")
	forge(t, two(climbing, dying), formula).refutes(run, proof.ErrNoRun, "for ever in the domain")

	f := forge(t, two(system("w == 0", "x == 0", "x' = x + w"), system("w == 0", "x == 0", "x' = x + w + 1")), "forall p in a. forall q in b. F x[q] > 0")
	resting := proof.Phase{Inputs: values("0", "0"), Set: f.set("x[q] <= 0"), Letter: automaton.Cube{{Atom: 0, Negated: true}}}
	f.refutes(proof.Counterexample{Starts: values("0", "0"), Tail: []proof.Phase{resting}}, proof.ErrOpen, "the tail maps into itself")
}
