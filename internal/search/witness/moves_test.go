package witness

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// moveCases has, for each source of moves, a formula that needs one of them.
var moveCases = map[string]struct {
	problem fixture.Problem
	want    shape
}{
	"witness/comparison": {
		fixture.Problem{Dynamics: "x' = u/2", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. G u[q] == x[p]/2 + 0.25"},
		shape{inputs: "u[q] == x[p]/2 + 0.25"},
	},
	"witness/copy": {
		fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. G x[q] == x[p]"},
		shape{"x[q] == x[p]", "u[q] == u[p]"},
	},
	"witness/number": {
		fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: unitStart, Formula: "exists q. x[q] == 1 && G u[q] < -0.9"},
		shape{"x[q] == 1", "u[q] == -1"},
	},
	"witness/point": {
		fixture.Problem{Dynamics: "x' = u + w", Inputs: "u^2 + w^2 <= 1", Initial: "x == 0", Formula: "exists q. G (u[q] >= 0.6 && w[q] >= 0.6)"},
		shape{inputs: "u[q] >= 0.6 && w[q] >= 0.6 && u[q]^2 + w[q]^2 <= 1"},
	},
	"witness/cancellation": {
		fixture.Problem{Dynamics: "x' = x + x^2 + u", Inputs: unitInput, Initial: "x == 0.5", Formula: "exists q. G x[q] == 0.5"},
		shape{inputs: "u[q] == -x[q]^2"},
	},
	"witness/equilibrium": {
		fixture.Problem{Dynamics: "x' = 0.9*x + u", Inputs: "0 <= u <= 1", Initial: "0 <= x <= 10", Formula: "exists q. G 7 <= x[q] <= 8"},
		shape{"x[q] == 7.5", "u[q] == 0.75"},
	},
	"witness/feedback": {
		fixture.Problem{Dynamics: "x' = 1.2*x + u", Inputs: unitInput, Initial: "x == 0.3", Formula: "exists q. G -1 <= x[q] <= 1"},
		shape{inputs: "abs(1.2*x[q] + u[q]) < abs(x[q])"},
	},
}

func TestEachSourceOfMovesAloneGivesADescentWhatItNeeds(t *testing.T) {
	const descent = "witness/from-constants"
	for name, c := range moveCases {
		t.Run(name, func(t *testing.T) {
			machine := newMachine(t, c.problem)
			if _, found := firstBy(only(t.Context(), descent), descent, machine, Options{}); found {
				t.Fatal("the case needs no move")
			}
			proposal, found := firstBy(only(t.Context(), descent, name), descent, machine, Options{})
			if !found {
				t.Fatal("no proposal")
			}
			c.want.check(t, c.problem, proposal)
		})
	}
}

func TestAnInputWithGapsTakesTheLegalValueThatIsNearest(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = 0.9*x + u", Inputs: "u == -1 || u == 1", Initial: "x == 0", Formula: "exists q. G -1.5 <= x[q] <= 1.5"}
	proposal, found := firstBy(only(t.Context(), "witness/from-constants", "witness/cancellation"), "witness/from-constants", newMachine(t, source), Options{})
	if !found {
		t.Fatal("no proposal")
	}
	shape{inputs: "x[q]*u[q] < 0 && u[q]^2 == 1"}.check(t, source, proposal)
}

func TestFeedbackTracksAnEarlierTraceFromAnotherStart(t *testing.T) {
	source := fixture.Problem{
		Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: unitStart,
		Formula: "forall p. exists q. x[q] == 0 && F G abs(x[q] - x[p]) <= 0.01",
	}
	proposal, found := firstBy(only(t.Context(), "witness/from-constants", "witness/feedback"), "witness/from-constants", newMachine(t, source), Options{})
	if !found {
		t.Fatal("no proposal")
	}
	shape{inputs: "abs(x[q]/2 + u[q] - x[p]/2 - u[p]) < abs(x[q] - x[p])/2"}.check(t, source, proposal)
}

func TestNoMoveReadsWhatItsTraceCannotSee(t *testing.T) {
	source := fixture.Problem{
		Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: unitStart,
		Formula: "forall p. exists q. forall r. G (x[q] == u[p] && u[q] == u[r] && x[q] <= x[r] && u[q] <= x[p])",
	}
	s, err := newSynthesis(t.Context(), newMachine(t, source), Options{}, usualBudget)
	if err != nil || len(s.moves) == 0 {
		t.Fatalf("no moves: %v", err)
	}
	for _, m := range s.moves {
		if err := proof.CheckPremises(s.Problem, nil, s.witnesses(s.seed.after(m, everywhere))); err != nil {
			t.Errorf("a move of %s: %v", m.source, err)
		}
	}
}
