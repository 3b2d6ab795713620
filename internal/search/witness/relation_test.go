package witness

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

const (
	// spin commutes with every rotation, and with nothing else.
	spin     = "x' = (1 - 0.1*(x^2 + y^2))*(0.6*x - 0.8*y); y' = (1 - 0.1*(x^2 + y^2))*(0.8*x + 0.6*y)"
	unitBox  = unitStart + " && -1 <= y <= 1"
	sameNorm = "x[q]^2 + y[q]^2 == x[p]^2 + y[p]^2"
)

func TestRelationsAreSolvedForExactly(t *testing.T) {
	for name, c := range map[string]struct {
		problem fixture.Problem
		want    shape
	}{
		"a reflection": {
			fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: "0 <= u <= 1", Initial: "0 <= x <= 2", Formula: "forall p. exists q. G x[p] + x[q] == 2"},
			shape{"x[q] == 2 - x[p]", "u[q] == 1 - u[p]"},
		},
		"a third": {
			fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. G x[q] == x[p]/3"},
			shape{"x[q] == x[p]/3", "u[q] == u[p]/3"},
		},
		"a swap that no equality names": {
			fixture.Problem{
				Dynamics: "x' = max(0, x - 0.3); y' = max(0, y - 0.3)", Initial: unitBox,
				Formula: "forall p. exists q. x[p] > y[p] -> (x[q] <= y[q] && G x[q] + y[q] == x[p] + y[p])",
			},
			shape{start: "x[q] == y[p] && y[q] == x[p]"},
		},
		"a turn that an equality names": {
			fixture.Problem{Dynamics: spin, Formula: "forall p. exists q. G 13*x[q] == 5*x[p] - 12*y[p]"},
			shape{start: "13*y[q] == 12*x[p] + 5*y[p]"},
		},
		"a rational turn within a range": {
			fixture.Problem{Dynamics: spin, Formula: "forall p. exists q. G (0.31*(x[p]^2 + y[p]^2) <= x[p]*x[q] + y[p]*y[q] <= 0.49*(x[p]^2 + y[p]^2) && " + sameNorm + ")"},
			shape{start: sameNorm},
		},
		"other weights for other states": {
			fixture.Problem{Dynamics: "x' = x/2; y' = y/2 + x^2", Initial: "x >= 0", Formula: "forall p. exists q. G y[q] == 4*y[p]"},
			shape{start: "x[q] == 2*x[p]"},
		},
		"a mean of two traces": {
			fixture.Problem{Dynamics: "x' = x/2 + y + 1; y' = u", Inputs: unitInput, Initial: unitBox, Formula: "forall p. forall r. exists q. G x[q] == 0.3*x[p] + 0.7*x[r]"},
			shape{"y[q] == 0.3*y[p] + 0.7*y[r]", "u[q] == 0.3*u[p] + 0.7*u[r]"},
		},
		"a plant that blows up rounding errors": {
			fixture.Problem{Dynamics: "x' = 3*x + u", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. G x[q] == x[p]/7"},
			shape{"x[q] == x[p]/7", "u[q] == u[p]/7"},
		},
		"an odd function": {
			fixture.Problem{Dynamics: "x' = y; y' = sin(x)/2", Initial: unitBox, Formula: "forall p. exists q. G x[q] == -x[p]"},
			shape{start: "y[q] == -y[p]"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			const relation = "witness/relation"
			machine := newMachine(t, c.problem)
			proposal, found := firstBy(only(t.Context(), relation), relation, machine, Options{})
			if !found {
				t.Fatal("no proposal")
			}
			c.want.check(t, c.problem, proposal)
			if kept := proposal.Witnesses[0].Modes[0].Keeps; len(kept.Conjuncts()) != len(machine.Problem.States) {
				t.Errorf("it says that it keeps %s", machine.Problem.FormatSet(kept))
			}
		})
	}
}

func TestNoRelationIsProposedThatHasOnlyIrrationalNumbers(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x/2; y' = y/2 + x^2", Initial: "x >= 0", Formula: "forall p. exists q. G y[q] == 2*y[p]"}
	for proposal := range Proposals(only(t.Context(), "witness/relation"), newMachine(t, source), Options{}) {
		t.Errorf("got %+v", proposal)
	}
}
