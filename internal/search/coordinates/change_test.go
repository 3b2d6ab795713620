package coordinates

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// In cart, a + b is a position, and a - b its speed.
const cart = "a' = (a + b + (a - b) + 0.5*(a - b))/2; b' = (a + b + (a - b) - 0.5*(a - b))/2"

func TestTheNaturalStatesAreThoseThatTheTextSuggests(t *testing.T) {
	for name, c := range map[string]struct {
		problem fixture.Problem
		want    []string
	}{
		"each state has a bound": {
			fixture.Problem{Dynamics: cart, Initial: "a <= 1 && b <= 1", Formula: "forall p. G a[p] + b[p] <= 9"}, nil,
		},
		"bounds": {
			fixture.Problem{Dynamics: cart, Initial: "abs(a + b) <= 1 && abs(a - b) <= 1", Formula: "forall p. G a[p] + b[p] <= 9"},
			[]string{"(a + b)", "(a - b)"},
		},
		"the dynamics, for a state with no bound": {
			fixture.Problem{Dynamics: "a' = a + b + (a - b)^2; b' = a + b", Initial: "abs(a + b) <= 1", Formula: "forall p. G a[p] + b[p] <= 9"},
			[]string{"(a + b)", "(a - b)"},
		},
		"factors": {
			fixture.Problem{Dynamics: "a' = a; b' = b", Formula: "forall p. G (a[p] + b[p])^3*(a[p] - 2*b[p]) >= -1"},
			[]string{"(a + b)", "(a - 2*b)"},
		},
		"an idle state": {
			fixture.Problem{Dynamics: "n' = sin(n) + x; x' = y; y' = y/2", Initial: "n == 1 && x == 0 && y == 1", Formula: "forall p. G x[p] <= 1"},
			[]string{"x", "y"},
		},
		"an idle state that is mixed in": {
			fixture.Problem{Dynamics: "a' = (a + b)/2 - b^2; b' = b^2", Initial: "abs(a + b) <= 1", Formula: "forall p. G a[p] + b[p] <= 1"},
			[]string{"(a + b)"},
		},
		"the start ties a state to one that is read": {
			fixture.Problem{Dynamics: "x' = x/2; n' = n", Initial: "x <= n && n <= 1", Formula: "forall p. G x[p] <= 1"}, nil,
		},
		"the domain reads a state": {
			fixture.Problem{Dynamics: "x' = x/2; n' = n + 1", Domain: "n <= 5", Restrict: true, Formula: "forall p. G x[p] <= 1"}, nil,
		},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			if change, found := Find(c.problem.Compile(t)); found {
				got = change.Natural.States
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func changeOf(t *testing.T, source fixture.Problem) *Change {
	t.Helper()
	change, found := Find(source.Compile(t))
	if !found {
		t.Fatal("nothing changes")
	}
	return change
}

func TestMixedLawsLoseTheSplitsThatCancel(t *testing.T) {
	change := changeOf(t, fixture.Problem{
		Dynamics: "a' = (if a + b > 0 then 1 else 0) + (if a - b > 0 then 2 else 0); b' = (if a + b > 0 then 1 else 0) - (if a - b > 0 then 2 else 0)",
		Initial:  "abs(a + b) <= 1 && abs(a - b) <= 1", Formula: "forall p. G a[p] + b[p] <= 2*(a[p] - b[p])",
	})
	for _, law := range change.Natural.Plants[0].Dynamics {
		if law.Len() != 2 {
			t.Errorf("a law is %s", change.Natural.FormatFunction(law))
		}
	}
}

// The checker adds each fact to the ledger, and so has the last word on them.
func TestFactsAreWrittenInTheGivenStates(t *testing.T) {
	source := fixture.Problem{Dynamics: cart, Initial: "abs(3*a + b) <= 1 && abs(2*a - 5*b) <= 1", Formula: "forall p. forall q. G sin(3*a[p] + b[p]) <= sin(3*a[q] + b[q]) + (2*a[p] - 5*b[p])^2"}
	change := changeOf(t, source)
	wide := prover.New(change.wide)
	for _, empty := range []string{
		"3*a[p] + b[p] > 1/7 && 2*a[p] - 5*b[p] == 1/3 && 5*a[p] - 4*b[p] < 0",
		"(3*a[p] + b[p])^2 + (2*a[q] - 5*b[q])^2 < 2*(3*a[p] + b[p])*(2*a[q] - 5*b[q])",
		"3*a[p] + b[p] == 3*a[q] + b[q] && sin(3*a[p] + b[p]) > sin(3*a[q] + b[q])",
	} {
		scope := source.Scope(t)
		problem, _ := scope.Problem(model.Text{Value: source.Formula})
		set, _, err := scope.Condition(problem.Prefix, model.Text{Value: empty})
		if err != nil {
			t.Fatal(err)
		}
		fact, err := factOf(t.Context(), wide, set.Map(change.basis.into))
		if err != nil {
			t.Fatal(err)
		}
		unmixed, err := change.basis.unmixed(*fact)
		if err == nil {
			err = proof.Discharge(t.Context(), &problem.System, func(yield func(proof.Obligation, error) bool) { yield(proof.Obligation{Bad: set}, nil) }, []proof.Fact{unmixed})
		}
		if err != nil {
			t.Errorf("%s: %v", empty, err)
		}
	}
}

func TestACycleBecomesATailWhereAnIdleStateDrifts(t *testing.T) {
	change := changeOf(t, fixture.Problem{Dynamics: "n' = n + 1; x' = -x", Initial: "2 <= n <= 3 && x == 1", Formula: "forall p. F G x[p] > 0"})
	natural, err := falsify.Find(t.Context(), prover.New(change.Natural), change.Natural, 1)
	if err != nil || natural.Counterexample.Cycle == 0 {
		t.Fatalf("found %+v: %v", natural, err)
	}
	given := proof.Proof{Format: proof.Format}
	if given.Counterexample, err = change.CounterexampleBack(t.Context(), natural.Counterexample); err != nil {
		t.Fatal(err)
	}
	if given.Facts, err = change.Facts(t.Context(), given.Obligations(t.Context(), change.given), natural.Facts, prover.New(change.given)); err != nil {
		t.Fatal(err)
	}
	if err := proof.Check(t.Context(), change.given, &given); err != nil {
		t.Error(err)
	}
}

func TestMixedStatesAreScaledByTheBoxRoundTheNaturalOnes(t *testing.T) {
	change := changeOf(t, fixture.Problem{Dynamics: cart, Initial: "900 <= a + b <= 1100 && abs(a - b) <= 100", Formula: "forall p. G a[p] + b[p] >= 900"})
	centre, radius := change.Scaling().Extent(change.given.State(0, 0))
	if numeric.Float(centre) != 500 || numeric.Float(radius) != 100 {
		t.Errorf("got %s ± %s", centre.RatString(), radius.RatString())
	}
}

func TestHintsAreWrittenInTheNaturalStatesOrNotAtAll(t *testing.T) {
	change := changeOf(t, fixture.Problem{
		Dynamics: "n' = n + 1; " + cart, Initial: "n == 0 && abs(a + b) <= 1 && abs(a - b) <= 1", Formula: "forall p. exists q. G a[p] + b[p] == -a[q] - b[q]",
	})
	const n, a, b = 0, 1, 2
	copying := func(to, from int) model.Assignment {
		return model.Assignment{Var: change.given.State(1, to), Value: model.Smooth(poly.Variable(change.given.State(0, from)))}
	}
	for name, c := range map[string]struct {
		starts []model.Assignment
		want   []string
	}{
		"a swap":              {[]model.Assignment{copying(n, n), copying(a, b), copying(b, a)}, []string{"(a + b)[p]", "-(a - b)[p]"}},
		"a part of a mixture": {[]model.Assignment{copying(a, b)}, nil},
		"an idle state":       {[]model.Assignment{copying(a, n), copying(b, a)}, nil},
	} {
		natural, fits := change.HintsInto(model.Hints{Starts: c.starts})
		var got []string
		for _, start := range natural.Starts {
			got = append(got, change.Natural.FormatFunction(start.Value))
		}
		if fits != (c.want != nil) || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q and %t", name, got, fits)
		}
	}
}
