package lyapunov

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

func partsOf(t *testing.T, dynamics ...string) (*model.Problem, []Part) {
	t.Helper()
	scope, err := model.Compile(model.Source{Dynamics: dynamics})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "forall p. G a[p] <= 10"})
	if err != nil {
		t.Fatal(err)
	}
	return problem, Parts(numeric.NewScaling(problem))
}

func TestPartsAreTheStatesInTightLoops(t *testing.T) {
	for name, c := range map[string]struct{ dynamics, want []string }{
		"two masses on a weak spring": {
			[]string{"a' = a + 0.1*v", "b' = b + 0.1*w", "v' = 0.9*v - 0.1*a + 0.01*(b - a)", "w' = 0.9*w - 0.1*b + 0.01*(a - b)"}, []string{"a v", "b w"},
		},
		"the same, one of them in millimetres": {
			[]string{"a' = a + 0.1*v", "b' = b + 100*w", "v' = 0.9*v - 0.1*a + 0.01*(b/1000 - a)", "w' = 0.9*w - 0.0001*b + 0.01*(a - b/1000)"}, []string{"a v", "b w"},
		},
		"an engine with a lag": {[]string{"a' = a + 0.1*v", "v' = v + 0.1*f", "f' = 0.7*f - 0.1*a - 0.3*v"}, []string{"a f v"}},
		"two rooms":            {[]string{"a' = 0.8*a + 0.05*b", "b' = 0.8*b + 0.05*a"}, nil},
		"a swing that grows":   {[]string{"a' = a + 0.1*v", "v' = v - 0.1*a"}, nil},
	} {
		problem, parts := partsOf(t, c.dynamics...)
		var got []string
		for _, part := range parts {
			var names []string
			for _, v := range part.States {
				names = append(names, strings.TrimSuffix(problem.Name(v), "[p]"))
			}
			slices.Sort(names)
			got = append(got, strings.Join(names, " "))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestThePartsNormFallsTowardsRest(t *testing.T) {
	problem, parts := partsOf(t, "a' = a + 0.1*v", "v' = 0.9*v - 0.1*(a - 3)")
	norm := parts[0].Norm
	next := norm.Compose(func(v poly.Var) poly.Poly { return problem.Law(v).Value })
	for _, start := range [][]int64{{3, 1}, {4, 0}, {2, 1}, {0, -5}, {5, 5}} {
		at := func(v poly.Var) *big.Rat { return big.NewRat(start[v], 1) }
		if before, after := norm.Eval(at), next.Eval(at); after.Sign() < 0 || after.Cmp(before) >= 0 {
			t.Errorf("from %v it goes from %s to %s", start, before.FloatString(4), after.FloatString(4))
		}
	}
}
