package proof_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func steps(input string, count int) []proof.Step {
	return []proof.Step{{Inputs: values(input), Repeat: count}}
}

func TestACounterexampleIsARunThatViolatesTheFormula(t *testing.T) {
	f := bounded(t, "x + w")
	f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("1", 3)}, nil, "")
	f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("1", 2)}, proof.ErrNoViolation, "")
	f = bounded(t, "x/2 + w")
	f.refutes(proof.Counterexample{Starts: values("3"), Steps: steps("0", 1)}, proof.ErrNoRun, "a start lies outside the initial set")
	f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("2", 2)}, proof.ErrNoRun, "outside the input set")
	f.refutes(proof.Counterexample{Starts: values("1", "1"), Steps: steps("1", 2)}, proof.ErrMalformed, "every trace")
	f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("1", 1<<40)}, proof.ErrMalformed, "steps")

	f = forge(t, system("0 <= w <= 1", "x == 0", "x' = w"), "forall p. F w[p] <= 1")
	tail := []proof.Phase{{Inputs: values("2"), Letter: automaton.Cube{{Atom: 0, Negated: true}}}}
	f.refutes(proof.Counterexample{Starts: values("0"), Tail: tail}, proof.ErrOpen, "the tail's inputs lie in the input set")
}

func TestABadPrefixIsNotAlwaysAViolation(t *testing.T) {
	// q may look ahead, so a pair of runs on which it guesses wrongly shows nothing.
	f := forge(t, system("-2 <= w <= 2", "-2 <= x <= 2", "x' = w"), "forall p. exists q. G (x[q] > 0 <-> X x[p] > 0)")
	lost := proof.Counterexample{Starts: values("0", "1"), Steps: []proof.Step{{Inputs: values("0", "0"), Repeat: 2}}}
	f.refutes(lost, proof.ErrMalformed, "all forall")
	// Nor may p, in a proof of the negation, answer what q has done.
	f.expect(proof.Proof{Negation: f.safety(f.automaton(), "true", f.witness(0, "0", "-x[q]"))}, proof.ErrScope, "the input w[p]")

	// Every run that passes 2 goes on to leave the domain.
	f = forge(t, restricted(system("0 <= w <= 1", "x == 0", "x' = if x > 2 then x + 1 else x + w"), "x <= 4"), "forall p. G x[p] <= 2")
	c := proof.Counterexample{Starts: values("0"), Steps: steps("1", 4)}
	f.refutes(c, proof.ErrNoRun, "for ever in the domain")
	c.Tail = []proof.Phase{{Inputs: values("0"), Set: f.set("x[p] >= 4")}}
	f.refutes(c, proof.ErrOpen, "the tail stays in the restricted domain")
	c.Tail[0].Set = f.set("x[p] == 4")
	f.refutes(c, proof.ErrOpen, "the tail maps into itself")

	// This run comes back to rest in the domain, but has left it on the way.
	f = forge(t, restricted(system("", "x == 0", "x' = if x == 0 then 9 else 3"), "x <= 4"), "forall p. G x[p] <= 2")
	f.refutes(proof.Counterexample{Starts: values("0"), Steps: steps("", 3), Cycle: 1}, proof.ErrNoRun, "step 1 is not shown to lie in the restricted domain")
}

func TestALoopClosesExactlyOrNotAtAll(t *testing.T) {
	f := forge(t, system("", "x == 1", "x' = -x"), "forall p. F G x[p] > 0")
	f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("", 2), Cycle: 2}, nil, "")

	f = forge(t, system("", "x == 1", "x' = x + 1e-40"), "forall p. F x[p] > 2")
	drifting := proof.Counterexample{Starts: values("1"), Steps: steps("", 3), Cycle: 1, Bits: 1024}
	f.refutes(drifting, proof.ErrNoRun, "does not close exactly")
	// With few bits, the intervals of two steps overlap.
	drifting.Bits = 8
	f.refutes(drifting, proof.ErrNoRun, "does not close exactly")

	below := automaton.Cube{{Atom: 0, Negated: true}}
	tail := func(set string) proof.Counterexample {
		return proof.Counterexample{Starts: values("1"), Steps: steps("", 1), Tail: []proof.Phase{{Inputs: values(""), Set: f.set(set), Letter: below}}}
	}
	f.refutes(tail("x[p] <= 2"), proof.ErrOpen, "the tail maps into itself")
	f.refutes(tail("x[p] >= 1"), proof.ErrOpen, "the letters that it claims")
	f.refutes(tail("false"), proof.ErrNoRun, "do not end in the set of the tail")
	f = forge(t, system("", "x == 1", "x' = x/2"), "forall p. F x[p] > 2")
	f.refutes(tail("x[p] <= 2"), nil, "")

	// x is 1/3^k*3^k = 1 again at step 2. Intervals of 4 bits leave the atom open, so it is not shown either way.
	for formula, exactly := range map[string]error{"forall p. X X x[p] <= 1": proof.ErrNoViolation, "forall p. X X x[p] < 1": nil} {
		f = forge(t, system("", "x == 1", "x' = if x >= 0.5 then x/243 else 243*x"), formula)
		f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("", 3), Bits: 4}, proof.ErrNoViolation, "")
		f.refutes(proof.Counterexample{Starts: values("1"), Steps: steps("", 3), Bits: 64}, exactly, "")
	}
}
