package automaton

import "testing"

func TestADeadlineTakesAboutOneStateForEachStep(t *testing.T) {
	response := func(steps int) *Formula {
		return Unary(OpGlobally, Binary(OpImplies, Atom(0), BoundedUntil(Constant(true), Atom(1), Window{0, steps})))
	}
	// The violations of the longest deadline are what its proof is about.
	for steps, f := range map[int]*Formula{40: response(40), 2000: Not(response(2000))} {
		a, err := Translate(t.Context(), f)
		if err != nil {
			t.Fatal(err)
		}
		if err := Covers(t.Context(), a.WithFreshStart(), f); err != nil || a.States < steps || a.States > steps+3 {
			t.Errorf("%d steps take %d states, %v", steps, a.States, err)
		}
	}
}
