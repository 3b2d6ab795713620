package falsify

import (
	"context"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// find returns a counterexample once the checker has accepted it.
func find(ctx context.Context, t *testing.T, source fixture.Problem) (*proof.Counterexample, error) {
	t.Helper()
	problem := source.Compile(t)
	found, err := Find(ctx, prover.New(problem), problem, 1)
	if err != nil {
		return nil, err
	}
	if err := proof.Check(ctx, problem, found); err != nil {
		t.Fatalf("the checker rejects the counterexample: %v", err)
	}
	return found.Counterexample, nil
}

var flipping = fixture.Problem{Dynamics: "x' = -x", Initial: "x == 1", Formula: "forall p. F G x[p] > 0"}

func TestEachEndingAloneCertifiesWhatItIsFor(t *testing.T) {
	for name, c := range map[string]struct {
		problem                  fixture.Problem
		steps, cycle, tailPhases int
	}{
		"falsify/bad-prefix": {
			problem: fixture.Problem{Dynamics: "x' = x + 1", Initial: "x == 0", Formula: "forall p. G x[p] <= 4.5"},
			steps:   6,
		},
		"falsify/cycle": {problem: flipping, steps: 2, cycle: 2},
		"falsify/invariant-tail": {
			problem:    fixture.Problem{Dynamics: "x' = -x/2", Initial: "x == 1", Formula: "forall p. F x[p] >= 2"},
			tailPhases: 1,
		},
		// The vehicle must speed up, and then brake to a halt before the road ends.
		"falsify/steer-to-rest": {
			problem: fixture.Problem{
				Dynamics: "s' = s + v; v' = v + u", Inputs: "-0.1 <= u <= 0.1", Initial: "s == 0 && v == 0",
				Domain: "0 <= s <= 8 && 0 <= v <= 1", Restrict: true, Formula: "forall p. G v[p] <= 0.45",
			},
			cycle: 1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := find(endings.Only(t.Context(), name), t, c.problem)
			if err != nil {
				t.Fatal(err)
			}
			if c.steps > 0 && got.Length() != c.steps || got.Cycle != c.cycle || len(got.Tail) != c.tailPhases {
				t.Errorf("got %d steps, a cycle of %d and a tail of %d", got.Length(), got.Cycle, len(got.Tail))
			}
		})
	}
}

func TestATailTakesOverFromACycleThatIsSwitchedOff(t *testing.T) {
	got, err := find(strategy.Without(t.Context(), "falsify/cycle"), t, flipping)
	if err != nil || len(got.Tail) != 2 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAnyOneStrategyMayBeSwitchedOff(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G x[p] <= 0.5"}
	for _, name := range Strategies() {
		if _, err := find(strategy.Without(t.Context(), name), t, source); err != nil {
			t.Errorf("without %s: %v", name, err)
		}
	}
}

func TestABoundThatRunsOnlyTendToHasNoCounterexample(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G x[p] < 2"}
	if got, err := find(t.Context(), t, source); !errors.Is(err, ErrNone) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARunThatGoesOnToLeaveARestrictedDomainIsNoCounterexample(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = 2*x", Initial: "0 <= x <= 1", Domain: "x <= 100", Restrict: true, Formula: "forall p. G x[p] <= 2"}
	if got, err := find(t.Context(), t, source); err == nil {
		t.Errorf("got %+v", got)
	}
}

func TestACounterexampleHasShortNumbersAndOneInput(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = 0.9*x + u", Inputs: "-0.3 <= u <= 0.3", Initial: "0 <= x <= 0.7", Formula: "forall p. G x[p] <= 2.9"}
	got, err := find(t.Context(), t, source)
	if err != nil {
		t.Fatal(err)
	}
	if len(got.Steps) != 1 || got.Steps[0].Inputs[0][0].String() != "3/10" {
		t.Errorf("got %+v", got.Steps)
	}
}
