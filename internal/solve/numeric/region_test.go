package numeric

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

const (
	disc     = "v0^2 + v1^2 - 1 <= 0"
	triangle = "v0 >= 0; v1 >= 0; v0 + 2*v1 - 4 <= 0"
)

// region is unscaled, so a point holds the values of its variables.
func region(t *testing.T, text string) *Region {
	t.Helper()
	return NewScaling(cubes.Problem(3)).Region(cubes.Parse(t, text)...)
}

func TestFindGivesAPointJustWhereThereIsOne(t *testing.T) {
	for text, want := range map[string]bool{
		triangle + "; v0 - 3 > 0":                      true,
		triangle + "; v0 - 4 > 0":                      false,
		triangle + "; v0 - 4 >= 0":                     true,
		disc + "; 10*v0 + 10*v1 - 14 > 0":              true,
		disc + "; 10*v0 + 10*v1 - 15 > 0":              false,
		"v0^2 - 9 > 0; v1 - 100 > 0; v2 - v0*v1 == 0":  true,
		"v0^2 + v1^2 - 4 == 0; v0 - 1 > 0; v1 - 1 > 0": true,
		"v0 - 1 == 0; v0^2 - 2 > 0":                    false,
	} {
		r := region(t, text)
		at, found := r.Find()
		if found != want {
			t.Errorf("%s: found is %t", text, found)
		}
		if !found {
			continue
		}
		if set := r.scaling.Set(model.All(r.Cube)); set.Cost(r.Extend(at), Judge{}) > 1e-5 {
			t.Errorf("%s: %v lies outside", text, at[:3])
		}
	}
}

func TestHighestReachesTheMaximum(t *testing.T) {
	for _, c := range []struct {
		cube, objective string
		want            float64
	}{
		{triangle, "v0 + 3*v1", 6}, {triangle, "v0*v1", 2}, {triangle, "v0^2 + v1^2", 16}, {disc, "3*v0 + 4*v1", 5},
		{triangle + "; v2 - v0 - 1 == 0", "v2", 5}, {"v0 >= 0", "v0", Far}, {"v0^2 + 1 < 0", "v0", math.Inf(-1)},
	} {
		got := Highest([]*Region{region(t, c.cube)}, cubes.Poly(t, c.objective))
		if !scalar.EqualWithinAbs(got, c.want, 1e-5) {
			t.Errorf("%s on %s: got %g, want %g", c.objective, c.cube, got, c.want)
		}
	}
	regions := []*Region{region(t, triangle)}
	if sum := cubes.Poly(t, "v0 + v1"); !Exceeds(regions, sum, 3.9) || Exceeds(regions, sum, 4.1) {
		t.Error("the sum should exceed 3.9, and not 4.1")
	}
}

func TestDualsPriceTheConstraints(t *testing.T) {
	r := region(t, triangle)
	// The last row is scaled to 2 - v0/2 - v1, so a unit of it is worth a unit of v1.
	optimum, found := Maximise(r.Poly(cubes.Poly(t, "v0 + 3*v1")), r.Rows, r.scaling.Origin())
	if want := []float64{0.5, 0, 3}; !found || !floats.EqualApprox(optimum.Duals, want, 1e-8) {
		t.Errorf("got %v, want %v", optimum.Duals, want)
	}
}

func TestContradictionPicksTheProductsThatShowIt(t *testing.T) {
	r := region(t, "v0^2 - v0 > 0; v0 >= 0; v0 - 1 <= 0")
	rows := []int{0, 1, 2}
	if got := r.Contradiction(t.Context(), rows, 1); got != nil {
		t.Errorf("the linear rows have a solution, but got %v", got)
	}
	got := r.Contradiction(t.Context(), rows, 2)
	for _, want := range [][]int{{0}, {1, 2}} {
		if !slices.ContainsFunc(got, func(factors []int) bool { return slices.Equal(factors, want) }) {
			t.Errorf("got %v, want %v among them", got, want)
		}
	}
}

func TestEssentialDropsWhatTheOtherRowsImply(t *testing.T) {
	for text, want := range map[string][]int{
		triangle + "; v0 - 5 <= 0; v0 - 3 <= 0": {0, 1, 2, 4},
		"v0 - 5 <= 0; " + triangle:              {0, 1, 2, 3},
		"v0 > 0; v0^2 + v1^2 - 2 <= 0; " + disc: {0, 2},
		disc + "; v0 - 1000 <= 0; v1 - 2 <= 0":  {0, 2},
	} {
		r := region(t, text)
		if got := r.Essential(slices.Concat(r.Components()...)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
	if got := region(t, "v0 - 5 <= 0; v2 - v0 == 0; "+triangle).Irredundant(); len(got) != 4 {
		t.Errorf("got %v, want the triangle and the equality", got)
	}
}

func TestCasesLeaveOutImpossibleBranches(t *testing.T) {
	either := func(text string) model.Set {
		sides := cubes.Parse(t, text)
		return model.Or(model.All(sides[:1]), model.All(sides[1:]))
	}
	r := region(t, triangle)
	sets := []model.Set{either("v0 - 1 < 0; v0 - 3 > 0"), either("v1 - 1 > 0; v1 + 1 < 0")}
	if cases, err := r.Cases(t.Context(), sets...); err != nil || len(cases) != 1 {
		t.Errorf("got %d cases and %v, want one", len(cases), err)
	}
	if at, met, err := r.Meets(t.Context(), sets...); err != nil || !met || at[0] >= 1 || at[1] <= 1 {
		t.Errorf("got %v, %t, %v, want a point at the upper left", at, met, err)
	}
}

func TestSamplesStayInTheRegion(t *testing.T) {
	for _, text := range []string{disc + "; v2 - v0 - v1 == 0", triangle + "; v2 - 1 > 0"} {
		r := region(t, text)
		sampler, found := r.Sampler([]poly.Var{0, 1, 2})
		if !found {
			t.Fatalf("%s has no sampler", text)
		}
		exact := model.All(r.Cube)
		set := r.scaling.Set(exact)
		random := Seeded()
		lowest, highest := math.Inf(1), math.Inf(-1)
		for range 20 {
			corner := sampler.Corner(random)
			lowest, highest = min(lowest, corner[2]), max(highest, corner[2])
			for _, at := range []Point{corner, sampler.Nudge(corner, 1, random), sampler.Middle()} {
				if !set.Contains(at) {
					t.Fatalf("%s: %v lies outside", text, at[:3])
				}
			}
		}
		if spread := highest - lowest; spread < 2 || spread > 2*unboundedReach {
			t.Errorf("%s: v2 spreads over %g", text, spread)
		}
		if value, found := r.Solution([]poly.Var{0, 1, 2}); !found || !exact.Contains(value) {
			t.Errorf("%s has no exact solution", text)
		}
	}
}
