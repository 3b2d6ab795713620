package numeric

import (
	"math"
	"math/big"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

// starting returns a problem of two states, v0 and v1, with an initial set.
func starting(t *testing.T, initial string) *model.Problem {
	t.Helper()
	problem := cubes.Problem(2)
	problem.Plants = []model.Plant{{Initial: model.All(cubes.Parse(t, initial))}}
	return problem
}

func extent(centre, radius *big.Rat) string { return centre.RatString() + " ± " + radius.RatString() }

func TestExtentsComeFromTheNumbersOfTheProblem(t *testing.T) {
	for _, c := range []struct{ name, initial, dynamics, want string }{
		{name: "an interval", initial: "v1 - 990 >= 0; v1 - 1010 <= 0", want: "1000 ± 10"},
		{name: "a disc", initial: "v0^2 + v1^2 - 10*v1 + 21 <= 0", want: "5 ± 2"},
		{name: "one number", initial: "v1 - 300 == 0", want: "300 ± 300"},
		{name: "no number", initial: "v0 >= 0", want: "0 ± 1"},
		{name: "a step", initial: "v0 + 2 >= 0; v0 - 2 <= 0", dynamics: "v1 + 1/1000*v0", want: "0 ± 1/500"},
	} {
		t.Run(c.name, func(t *testing.T) {
			problem := starting(t, c.initial)
			if c.dynamics != "" {
				problem.Plants[0].Dynamics = []model.Piecewise{{Value: poly.Variable(0)}, {Value: cubes.Poly(t, c.dynamics)}}
			}
			scaling := NewScaling(problem)
			for _, v := range []poly.Var{problem.State(0, 1), problem.Next(problem.State(1, 1))} {
				if got := extent(scaling.Extent(v)); got != c.want {
					t.Errorf("v%d has %s, want %s", v, got, c.want)
				}
			}
			if got := extent(scaling.Extent(scaling.Parameter(1))); got != "0 ± 1" {
				t.Errorf("a parameter has %s", got)
			}
		})
	}
}

func TestALargeOffsetCostsNoDigits(t *testing.T) {
	scaling := NewScaling(starting(t, "v0 - 999999999999 >= 0; v0 - 1000000000001 <= 0"))
	square := cubes.Poly(t, "v0 - 1000000000000").Pow(2)
	if got := scaling.Poly(square).At(Point{0.5}); got != 0.25 {
		t.Errorf("got %g, want 0.25", got)
	}
}

func TestFitPrefersBoundsToTheUsualExtent(t *testing.T) {
	scaling := NewScaling(starting(t, "v0 - 10 >= 0; v0 - 30 <= 0"))
	bound := func(text string) *big.Rat {
		if text == "" {
			return nil
		}
		return number(t, text)
	}
	for _, c := range []struct{ low, high, want string }{
		{"", "", "20 ± 10"}, {"1", "2", "3/2 ± 1/2"}, {"14", "", "22 ± 8"}, {"", "0", "-5 ± 5"}, {"7", "7", "7 ± 10"},
		{"0", "400000001/1000000000", "1/5 ± 1/5"}, {"0", "2123456789/1000000000", "1 ± 1"},
	} {
		if got := extent(scaling.Fit(0, bound(c.low), bound(c.high))); got != c.want {
			t.Errorf("from %q to %q: got %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestASetCostsNothingInsideAndMoreFurtherOut(t *testing.T) {
	sides := cubes.Parse(t, "v0 + 1 < 0; v0 - 1 >= 0")
	set := NewScaling(cubes.Problem(1)).Set(model.Or(model.All(sides[:1]), model.All(sides[1:])))
	for x, want := range map[float64]float64{-2: 0, -1: Miss, 0.75: Miss + 0.25, 1: 0, math.NaN(): Huge} {
		if got := set.Cost(Point{x}, Judge{}); got != want {
			t.Errorf("at %g the cost is %g, want %g", x, got, want)
		}
	}
	judge := Judge{Crept: new(bool)}
	set.Cost(Point{1 + creep/2}, judge)
	if got := set.Cost(Point{1}, judge); got != Doubt {
		t.Errorf("a boundary to which a run has crept costs %g", got)
	}
}

func TestAStateThatStartsAtOneValueIsScaledByHowFarItStrays(t *testing.T) {
	problem := starting(t, "v0 + 1 >= 0; v0 - 1 <= 0; v1 == 0")
	// One step says that v1 matters at 200. It comes near 1.
	problem.Plants[0].Dynamics = []model.Piecewise{{Value: cubes.Poly(t, "v0 + 1/100*v1")}, {Value: cubes.Poly(t, "1/2*v1 - 1/2*v0")}}
	if got := extent(NewScaling(problem).Extent(1)); got != "0 ± 1" {
		t.Errorf("got %s", got)
	}
}
