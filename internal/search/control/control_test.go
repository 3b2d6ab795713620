package control

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

const (
	fromEveryStart = "forall p. exists q. x[q] == x[p] && "
	pendulum       = "x' = x + 0.2*v;v' = v + 0.2*(sin(x) - 0.2*v + u)"
)

// prepare returns the search from the first start that is proposed, and the proof that it completes.
func prepare(t *testing.T, source fixture.Problem) (*Search, *proof.Proof) {
	t.Helper()
	ctx := t.Context()
	problem := source.Compile(t)
	p := prover.New(problem)
	machine, err := simulate.New(ctx, problem, p.Scaling)
	if err != nil {
		t.Fatal(err)
	}
	menu, err := NewMenu(ctx, problem, p.Scaling)
	if err != nil {
		t.Fatal(err)
	}
	whole := &proof.Proof{Format: proof.Format, Holds: Arguments(ctx, problem, p.Scaling, machine.Violations, menu)[0]}
	search, err := New(ctx, p, whole.Holds.Product(problem), menu)
	if err != nil {
		t.Fatal(err)
	}
	return search, whole
}

// decide looks for a table with one strategy, and checks its proof.
func decide(t *testing.T, source fixture.Problem, name string) error {
	t.Helper()
	ctx := strategies.Only(t.Context(), name)
	search, whole := prepare(t, source)
	problem := search.product.Problem
	err := search.Find(ctx, reach.Budget{Work: 1 << 30})
	if err != nil {
		return err
	}
	if whole.Facts, err = search.prover.Facts(ctx, whole.Obligations(ctx, problem)); err == nil {
		err = proof.Check(ctx, problem, whole)
	}
	if err != nil {
		t.Fatal(err)
	}
	return nil
}

func TestTubesMeetGoalsAndDeadlines(t *testing.T) {
	for name, source := range map[string]fixture.Problem{
		"a swing from pi": {Dynamics: pendulum, Inputs: "u in {-0.5, 0.5}", Initial: "x == pi && v == 0", Formula: "exists q. F[0,100] cos(x[q]) >= 0.9"},
		"a run for each piece": {
			Dynamics: "x' = x + u*(2 + cos(x))", Inputs: "abs(u) <= 0.2", Initial: "x in [-2, 2]", Formula: fromEveryStart + "(abs(x[q]) <= 3 U abs(x[q]) <= 0.1)",
		},
		"a mirrored start": {
			Dynamics: "x' = x + u", Inputs: "u in [0, 1]", Initial: "x in [-1, 1]", Formula: "forall p. exists q. x[q] + x[p] == 0 && F x[q] in [5, 6]",
		},
		"a start that the formula names": {Dynamics: "x' = x + u", Inputs: "u in [0, 1]", Initial: "x in [-9, 9]", Formula: "exists q. x[q] <= -8 && F x[q] >= 0"},
		"a stop": {
			Dynamics: "x' = x + 0.3*v*cos(a);a' = a + 0.3*w", Inputs: "abs(v) <= 1 && abs(w) <= 1", Initial: "x in [0, 0.4] && a == 0", Formula: fromEveryStart + "F G x[q] in [4, 5]",
		},
		"a held input": {Dynamics: "x' = 0.8*x + u", Inputs: "u in 0..3", Initial: "x in [0, 1]", Formula: fromEveryStart + "F G x[q] in [9, 11]"},
	} {
		if err := decide(t, source, "table/tubes"); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheGameIsWonWithFeedback(t *testing.T) {
	for name, formula := range map[string]string{
		"safety":     "G abs(x[q]) <= 1",
		"reach":      "(abs(x[q]) <= 1 U x[q] in [0.7, 0.8])",
		"settling":   "G abs(x[q]) <= 1 && F G x[q] in [0.3, 0.7]",
		"recurrence": "G abs(x[q]) <= 1 && G F x[q] >= 0.6",
	} {
		source := fixture.Problem{Dynamics: "x' = x + 0.1*(sin(x) + u)", Inputs: "u in {-1, 1}", Initial: "x in [-0.8, 0.8]", Formula: fromEveryStart + formula}
		if err := decide(t, source, "table/game"); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheGameKeepsADeadline(t *testing.T) {
	for formula, holds := range map[string]bool{"F[0,40] x[q] >= 0.6": true, "G[0,60] abs(x[q]) <= 1": true, "F[0,30] x[q] <= -0.6 && X x[q] <= 0.7": false} {
		source := fixture.Problem{Dynamics: "x' = x + 0.1*(sin(x) + u)", Inputs: "u in {-1, 1}", Initial: "x in [-0.8, 0.8]", Formula: fromEveryStart + formula}
		if err := decide(t, source, "table/timeless-game"); (err == nil) != holds {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}

func TestAFalseClaimHasNoTable(t *testing.T) {
	for _, formula := range []string{"G abs(x[q]) <= 2", "F x[q] <= 0.2"} {
		// From above 1, x runs away. The middle of the starts can be steered.
		source := fixture.Problem{Dynamics: "x' = 1.5*x + u", Inputs: "abs(u) <= 0.5", Initial: "x in [0, 1.1]", Formula: fromEveryStart + formula}
		for _, name := range Strategies() {
			if decide(t, source, name) == nil {
				t.Errorf("%s proves %s", name, formula)
			}
		}
	}
}

func TestADoomedStartIsGivenUpBeforeAnyEnclosure(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = 1.5*x + u", Inputs: "abs(u) <= 0.5", Initial: "x == 1.1", Formula: "exists q. G abs(x[q]) <= 2"}
	if err := decide(t, source, "table/game"); !errors.Is(err, ErrNoRun) {
		t.Errorf("got %v", err)
	}
}

func TestAMissIsMeasuredFromTheGoalAndNotFromASafeBound(t *testing.T) {
	// It cannot move, and lies 100 times as far from its goal as from the bound.
	source := fixture.Problem{Dynamics: "x' = x + 0*u", Inputs: "abs(u) <= 1", Initial: "x == 0", Formula: "exists q. (x[q] >= -0.01 U x[q] >= 1)"}
	search, _ := prepare(t, source)
	if first := search.scouts[0]; math.Abs(first.pending/first.doom+100) > 1e-6 {
		t.Errorf("got %+v", first.score)
	}
}

func TestTheBasicControlsAreLegalAndFarApart(t *testing.T) {
	for inputs, want := range map[string][]string{
		"u in {-1, 0, 2}":    {"-1", "0", "2"},
		"u in [0, 8]":        {"0", "2", "4", "6", "8"},
		"u in {-pi/4, pi/4}": {"-0.25*pi", "0.25*pi"},
	} {
		problem := fixture.Problem{Dynamics: "x' = x + u", Inputs: inputs, Initial: "x == 0", Formula: "exists q. F x[q] >= 1"}.Compile(t)
		menu, err := NewMenu(t.Context(), problem, numeric.NewScaling(problem))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, control := range menu.exact[:menu.basic] {
			got = append(got, control[0].Format(problem.Name))
		}
		if slices.Sort(got); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %v, want %v", inputs, got, want)
		}
	}
}
