package algebra

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

func TestOneVariableIsDecided(t *testing.T) {
	for text, want := range map[string]struct{ solvable, rational bool }{
		"v0^2 - 2 == 0": {true, false},
		"v0^2 - 2 == 0; 100000000000000*v0 - 141421356237310 >= 0": {false, false},
		"v0^2 - 2 == 0; 100000000000000*v0 - 141421356237309 >= 0": {true, false},
		"49*v0^2 - 42*v0 + 9 <= 0":                                 {true, true},
		"v0^4 - 4*v0^2 + 4 < 0":                                    {false, false},
		"v0^2 - 2*v0 + 999999999999/1000000000000 < 0":             {true, true},
		"v0^3 + 1000000000000*v0^2 + 1 < 0":                        {true, true},
		"v0^3 - v0 == 0; v0 > 0":                                   {true, true},
	} {
		cube := cubes.Parse(t, text)
		x, solvable := Solve(cube)
		if solvable != want.solvable || (x != nil) != want.rational || x != nil && !model.All(cube).Contains(Point{0: x}.Value) {
			t.Errorf("%s: got %v, %v", text, x, solvable)
		}
	}
}

func affine(t *rapid.T, vars int) poly.Poly {
	p := poly.Int(rapid.Int64Range(-3, 3).Draw(t, "constant"))
	for v := range poly.Var(vars) {
		p = p.Add(poly.Variable(v).Scale(whole(rapid.IntRange(-3, 3).Draw(t, "slope"))))
	}
	return p
}

func TestSquaresSumToTheirQuadratic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := affine(t, 3).Mul(affine(t, 3)).Add(affine(t, 2).Mul(affine(t, 1)))
		if sum := Sum(NewQuadratic(p, p.Vars()).Squares()); !sum.Equal(p) {
			t.Fatalf("the squares of %v sum to %v", p, sum)
		}
	})
}

func TestLinearFactorsAreFoundOnceEach(t *testing.T) {
	a, b := cubes.Poly(t, "2*v0 - 3*v1"), cubes.Poly(t, "v1 + v2 - 1")
	got := LinearFactors(a.Pow(3).Mul(b).Mul(cubes.Poly(t, "v0^2 + v1^2 - 2")))
	if !slices.EqualFunc(got, []poly.Poly{a, b}, poly.Poly.Equal) {
		t.Errorf("got %v", got)
	}
}

func TestOnlyASumOfEvenPowersThatIsAtMostZeroHasFlats(t *testing.T) {
	for text, want := range map[string]int{
		"v0^2 + v1^2 <= 0":                2,
		"v0^2 - 2*v0*v1 + v1^2 == 0":      1,
		"v0^4 + v1^2 - 2*v1 + 1 <= 0":     2,
		"v0^2 + v1^2 >= 0":                0,
		"v0^2 + v1^2 - 1 <= 0":            0,
		"v0^2 - 3*v0*v1 + v1^2 <= 0":      0,
		"v0^4 - 3*v0^2*v1^2 + v1^4 <= 0":  0,
		"v0^4 - 2*v0^2*v1^2 + v1^4 <= 0":  0,
		"v0^30 + 7*v0^29 + v0^2 + 1 <= 0": 0,
		"v0^4 - 2*v0^2*v1 + v1^2 <= 0":    0,
	} {
		if got := Flats(cubes.Parse(t, text)[0]); len(got) != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestARationalPointLiesNearEachPointOfACurve(t *testing.T) {
	for text, near := range map[string][]float64{
		"v0^2 + v1^2 - 1 == 0":                      {0.540302, 0.841471},
		"2*v0^2 + 3*v1^2 - 5 == 0":                  {1.414214, -0.577350},
		"v0^2 - 2*v1^2 - 1 == 0":                    {1.732051, 1},
		"v0^2 + v1^2 + v2^2 - 3 == 0":               {1.414214, 0.707107, 0.707107},
		"v0^3*v1 + v1 - 1 == 0":                     {1.259921, 0.333333},
		"v0^2 + v1^2 - 1 == 0; v1*v2 + v0 - 1 == 0": {0.707107, 0.707107, 0.414214},
	} {
		target := Point{}
		for v, value := range near {
			target[poly.Var(v)] = new(big.Rat).SetFloat64(value)
		}
		isClose := func(at Point) bool {
			for v, value := range at {
				if gap := sub(value, target[v]); gap.Abs(gap).Cmp(big.NewRat(1, 10000)) > 0 {
					return false
				}
			}
			return true
		}
		cube := cubes.Parse(t, text)
		at, found := NewVariety(cube).Near(target, isClose, isClose)
		if !found || !model.All(cube).Contains(at.Value) {
			t.Errorf("%s: got %v", text, at)
		}
	}
}

func TestASweepFindsSliversAndDistantPoints(t *testing.T) {
	for text, want := range map[string]bool{
		"v0^2 + v1^2 - 1 <= 0; v0 + v1 - 141421356237309/100000000000000 > 0": true,
		"v0^2 + v1^2 - 1 == 0; v0 + v1 - 141421356237309/100000000000000 > 0": true,
		"v0^2 + v1^2 - 1 == 0; v0 + v1 - 141421356237310/100000000000000 > 0": false,
		"v0^2*v1^2 - 1000000000*v0^2 - 1000000000*v1^2 - 1 > 0":               true,
		"v0^2 - 200*v0 + v1^2 - 14*v1 + 10049 <= 0":                           true,
		"v0*v1 - 1 == 0; v0 - 1000000 > 0":                                    true,
		"v0^3 - v1^2 == 0; v0 - 2 > 0; v0 - 3 < 0":                            true,
		"v0^2 + v1^2 - 3 == 0":                                                false,
	} {
		cube := cubes.Parse(t, text)
		at, found := Sweep(t.Context(), cube, []Point{{}})
		if found != want || found && !model.All(cube).Contains(at.Value) {
			t.Errorf("%s: got %v", text, at)
		}
	}
}
