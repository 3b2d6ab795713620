package reach

import (
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

var smallBudget = Budget{Work: 1 << 28}

// decide looks for a cover with one strategy, and checks the stored form of its proof.
func decide(t *testing.T, source fixture.Problem, name string) error {
	t.Helper()
	ctx := strategies.Only(t.Context(), name)
	problem := source.Compile(t)
	p := prover.New(problem)
	machine, err := simulate.New(ctx, problem, p.Scaling)
	if err != nil {
		t.Fatal(err)
	}
	whole := &proof.Proof{Format: proof.Format, Holds: &proof.Argument{Automaton: machine.Violations}}
	search, err := New(ctx, p, whole.Holds.Product(problem), machine)
	if err == nil {
		err = search.Find(ctx, smallBudget)
	}
	if err != nil {
		return err
	}
	if whole.Facts, err = p.Facts(ctx, whole.Obligations(ctx, problem)); err != nil {
		t.Fatal(err)
	}
	stored, err := proof.Marshal(whole)
	if err == nil {
		whole, err = proof.Unmarshal(stored)
	}
	if err == nil {
		err = proof.Check(ctx, problem, whole)
	}
	if err != nil {
		t.Fatal(err)
	}
	return nil
}

func TestCellsEncloseAttractorsCyclesAndJumps(t *testing.T) {
	for name, source := range map[string]fixture.Problem{
		"chaos":    {Dynamics: "x' = 3.8*x*(1 - x)", Initial: "x in [0.3, 0.4]", Formula: "forall p. G x[p] in [0.17, 0.96]"},
		"a cycle":  {Dynamics: "x' = x + 0.1*y;y' = y + 0.1*((1 - x^2)*y - x)", Initial: "x in [1, 1.2] && y == 0", Formula: "forall p. G F x[p] <= -1"},
		"a jump":   {Dynamics: "x' = if x <= 1 then 1.9*x else x - 0.9", Initial: "x in [0.2, 1.5]", Formula: "forall p. G x[p] in [0.09, 1.95]"},
		"a switch": {Dynamics: "x' = 0.5*x + m*cos(x)", Inputs: "m in {-1, 1}", Initial: "x == 0", Formula: "forall p. G abs(x[p]) <= 1.2"},
	} {
		if err := decide(t, source, "cover/cells"); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTubesDecideDeadlinesAndReachTheTrueGain(t *testing.T) {
	const filter = "a' = 1.5*a - 0.7*b + w;b' = a" // the sizes of its impulse response add up to 9.27
	for name, source := range map[string]fixture.Problem{
		"a deadline": {Dynamics: "x' = x + 0.1*x*(1 - y);y' = y + 0.1*y*(x - 1)", Initial: "x in [1.4, 1.5] && y in [0.9, 1]", Formula: "forall p. F[0,40] x[p] <= 0.8"},
		"a gain":     {Dynamics: filter, Inputs: "abs(w) <= 1", Initial: "a == 0 && b == 0", Formula: "forall p. G abs(a[p]) <= 9.3"},
		"a gap":      {Dynamics: filter, Inputs: "abs(w) <= 1", Initial: "a == 0 && b == 0", Formula: "forall p. forall q. G abs(w[p] - w[q]) <= 0.1 -> G abs(a[p] - a[q]) <= 0.94"},
		"settling":   {Dynamics: "x' = x + 0.1*v;v' = v - 0.1*(sin(x) + v)", Initial: "x^2 + v^2 <= 1", Formula: "forall p. F G abs(x[p]) <= 0.1"},
	} {
		if err := decide(t, source, "cover/tubes"); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFalseClaimHasNoCover(t *testing.T) {
	for _, source := range []fixture.Problem{
		{Dynamics: "x' = 3.8*x*(1 - x)", Initial: "x in [0.3, 0.4]", Formula: "forall p. G x[p] <= 0.949"},
		{Dynamics: "a' = 1.5*a - 0.7*b + w;b' = a", Inputs: "abs(w) <= 1", Initial: "a == 0 && b == 0", Formula: "forall p. G abs(a[p]) <= 9.2"},
		{Dynamics: "x' = x - 0.1*x*(x^2 - 1)", Initial: "x in [-0.5, 0.5]", Formula: "forall p. F abs(x[p]) >= 0.9"},
	} {
		for _, name := range Strategies() {
			if decide(t, source, name) == nil {
				t.Errorf("%s proves %s", name, source.Formula)
			}
		}
	}
}

func TestAnUnboundedStartIsRefusedAtOnce(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x/2", Initial: "x >= 0", Formula: "forall p. G x[p] >= -1"}
	if err := decide(t, source, "cover/cells"); !errors.Is(err, ErrUnbounded) {
		t.Errorf("got %v", err)
	}
}
