package rank

import (
	"context"
	"errors"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// liveness is a formula that needs no invariant.
type liveness struct {
	dynamics        []string
	inputs, formula string
}

var (
	march  = liveness{[]string{"x' = x + w"}, "0.1 <= w <= 0.2", "forall p. F x[p] >= 10"}
	spiral = liveness{dynamics: []string{"x' = 0.5*x - 0.7*y", "y' = 0.7*x + 0.5*y"}, formula: "forall p. F G x[p] <= 1"}
	// quadratics is the budget of most searches.
	quadratics = Budget{Degrees: []int{1, 2}, High: 2}
)

// ranks closes the formula's loops, and has the exact checker accept the whole proof.
func (c liveness) ranks(ctx context.Context, t *testing.T, budget Budget) ([]proof.Rank, error) {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	scope, err := model.Compile(model.Source{Dynamics: c.dynamics, Inputs: c.inputs})
	must(err)
	problem, err := scope.Problem(model.Text{Value: c.formula})
	must(err)
	violations, err := automaton.Translate(ctx, automaton.Not(problem.Body))
	must(err)
	argument := &proof.Argument{Automaton: violations.WithFreshStart()}
	product := argument.Product(problem)
	search := invariant.New(prover.New(problem), product.Invariance(), invariant.Options{})
	if _, err := Close(ctx, search, product, budget); err != nil {
		return nil, err
	}
	facts, err := search.Facts(ctx, argument.Obligations(ctx, problem))
	must(err)
	must(proof.Check(ctx, problem, &proof.Proof{Format: proof.Format, Holds: argument, Facts: facts}))
	return argument.Ranks, nil
}

func TestEachStrategyAloneRanksWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		strategy, purpose string
		claim             liveness
		// instead names a strategy that cannot do it.
		instead string
	}{
		{"zero", "a guard that cannot hold twice running", liveness{dynamics: []string{"x' = -x"}, formula: "forall p. F x[p] <= 0"}, ""},
		{"depth", "a sum that grows", liveness{[]string{"x' = x + w", "y' = y - w + 1"}, "-2 <= w <= 2", "forall p. F x[p] + y[p] >= 10"}, "states"},
		{"depth", "the further of two sides", liveness{dynamics: []string{"x' = -x/2"}, formula: "forall p. F abs(x[p]) <= 1"}, "states"},
		{"states", "a clock", liveness{dynamics: []string{"t' = t + 1", "x' = -x"}, formula: "forall p. F (t[p] + x[p] >= 10 || t[p] - x[p] >= 10)"}, "zero"},
		{"states", "a gap that closes", liveness{[]string{"x' = x + v", "v' = v"}, "", "forall p. forall q. F (v[q] < v[p] + 1 || x[q] >= x[p])"}, "zero"},
		{"paced", "a stride of any size", liveness{dynamics: []string{"x' = x + v", "v' = v"}, formula: "forall p. F (v[p] <= 0 || x[p] >= 10)"}, "states"},
		{"paced", "growth from near 0", liveness{[]string{"x' = x + x*w"}, "0.5 <= w <= 1", "forall p. F (x[p] <= 0 || x[p] >= 10)"}, "depth"},
		{"contraction", "a switched plant that forgets slowly", liveness{
			[]string{"x' = if m == 1 then 0.99*x + 3 else 0.99*x - 0.2*y", "y' = if m == 1 then 0.995*y else 0.01*x + 0.99*y"}, "m == 1 || m == 2",
			"forall p. forall q. G m[p] == m[q] -> F G (abs(x[p] - x[q]) <= 0.1 && abs(y[p] - y[q]) <= 0.1)",
		}, "depth"},
		{"equilibrium", "a box round a fixed point", liveness{
			dynamics: []string{"x' = x + 0.1*y", "y' = y + 0.1*z", "z' = z - 0.1*(2*(x - 10) + 4*y + 3*z)"},
			formula:  "forall p. F G (abs(x[p] - 10) <= 0.1 && abs(y[p]) <= 0.1 && abs(z[p]) <= 0.1)",
		}, "depth"},
		{"polynomial", "a spiral, down to a level", spiral, "depth"},
	} {
		t.Run(c.strategy+" for "+c.purpose, func(t *testing.T) {
			ranks, err := c.claim.ranks(strategies.Only(t.Context(), "rank/"+c.strategy), t, quadratics)
			if err != nil || len(ranks) == 0 {
				t.Errorf("got %v and %v", ranks, err)
			}
			if _, err := c.claim.ranks(strategies.Only(t.Context(), "rank/"+c.instead), t, quadratics); !errors.Is(err, ErrNone) {
				t.Errorf("with %q in its place: got %v, want no rank", c.instead, err)
			}
		})
	}
}

func TestTheOthersRunWithoutAnyOneStrategy(t *testing.T) {
	for _, name := range Strategies() {
		if _, err := march.ranks(strategy.Without(t.Context(), name), t, quadratics); err != nil {
			t.Errorf("without %s: %v", name, err)
		}
	}
}

func TestPolynomialsAreSynthesisedOnlyAtTheDegreesOfTheBudget(t *testing.T) {
	for _, budget := range []Budget{{}, {Degrees: []int{1}}} {
		if ranks, err := spiral.ranks(t.Context(), t, budget); !errors.Is(err, ErrNone) {
			t.Errorf("%+v: got %v and %v, want no rank", budget, ranks, err)
		}
	}
}

func TestALoopThatARunCanStayInHasNoRank(t *testing.T) {
	stalling := march
	stalling.inputs = "0 <= w <= 0.2"
	_, err := stalling.ranks(t.Context(), t, quadratics)
	if want := "no ranking function was found for the loop on !(x[p] >= 10)"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestEachLoopGetsARankOfItsOwn(t *testing.T) {
	both := liveness{dynamics: []string{"x' = x + 1", "y' = y - 1"}, formula: "forall p. F x[p] >= 10 && F y[p] <= 0"}
	if ranks, err := both.ranks(t.Context(), t, Budget{}); err != nil || len(ranks) != 2 {
		t.Errorf("got %v and %v, want two ranks", ranks, err)
	}
}

func TestMergedGuardsDropWhatMakesNoDifference(t *testing.T) {
	a, b, notB := automaton.Literal{Atom: 0}, automaton.Literal{Atom: 1}, automaton.Literal{Atom: 1, Negated: true}
	for _, c := range []struct{ guard, want automaton.Guard }{
		{automaton.Guard{{a, b}, {a, notB}}, automaton.Guard{{a}}},
		{automaton.Guard{{a, b}, {notB}}, automaton.Guard{{a}, {notB}}},
		{automaton.Guard{{b}, {notB}}, automaton.Guard{{}}},
		{automaton.Guard{{a}, {b}}, automaton.Guard{{a}, {b}}},
	} {
		if got := merged(c.guard); !slices.EqualFunc(got, c.want, slices.Equal) {
			t.Errorf("%v: got %v, want %v", c.guard, got, c.want)
		}
	}
}
