package branch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

const plenty = 200_000

func now(condition string) cubes.Question { return cubes.Question{Now: condition} }

// levelSet asks for a step of a damped pendulum that leaves a quadratic level set.
func levelSet(sampling, level string) cubes.Question {
	const energy = "3*x[p]^2 + 2*x[p]*y[p] + 2*y[p]^2"
	return cubes.Question{Dynamics: "dx/dt = y; dy/dt = -sin(x) - y", Sampling: sampling, Now: energy + " <= " + level, Next: energy + " > " + level}
}

// network has two hidden layers of three neurons. On the unit square its values run from -1.376 to 1.052.
func network() string {
	layer := func(a, b, c string) (string, string, string) {
		return fmt.Sprintf("max(%s - 0.5*%s + 0.2*%s + 0.1, 0)", a, b, c), fmt.Sprintf("max(0.7*%s + %s - 0.3*%s - 0.2, 0)", a, b, c), fmt.Sprintf("max(-0.4*%s - 0.6*%s + 0.5*%s, 0)", a, b, c)
	}
	a, b, c := layer(layer("x[p]", "y[p]", "0"))
	return fmt.Sprintf("(%s - 0.8*%s + 0.3*%s)", a, b, c)
}

const square = "x[p] in [-1, 1] && y[p] in [-1, 1] && "

var empty = []struct {
	name     string
	question cubes.Question
	// most is about twice the nodes that the trees have.
	most int
}{
	{"two sines", now("x[p] in [-10, 10] && abs(sin(2*x[p]) - sin(x[p])) > 1.7602"), 300},
	{"a sine with no margin", now("x[p] >= 0 && sin(x[p]) > x[p]"), 1},
	{"no bound is needed", now("sin(x[p]*y[p]) + tanh(y[p]) > 2"), 1},
	{"pendulum", levelSet("RK4(0.1)", "2"), 130},
	{"pendulum with short steps", levelSet("RK4(0.001)", "2"), 130},
	{"two pendulums", cubes.Question{
		Dynamics: "dx/dt = y; dy/dt = -sin(x) - y", Sampling: "Euler(0.1)",
		Now:  "x[p]^2 <= 0.25 && y[p]^2 <= 0.25 && 3*(x[p] - x[q])^2 + 2*(x[p] - x[q])*(y[p] - y[q]) + 2*(y[p] - y[q])^2 <= 0.5 && x[q]^2 <= 0.25 && y[q]^2 <= 0.25",
		Next: "3*(x[p] - x[q])^2 + 2*(x[p] - x[q])*(y[p] - y[q]) + 2*(y[p] - y[q])^2 > 0.5",
	}, 27000},
	{"network", now(square + "tanh(" + network() + " - x[p]^2 - y[p]^2) > 0.365"), 350},
	{"exp and log", now("x[p] in [0.01, 50] && exp(x[p]) - log(x[p]) < 2.33"), 50},
	{"exp on a ray", now("exp(x[p]) < x[p] + 0.99"), 5},
	{"a quotient", now(square + "x[p]*y[p]/(0.1 + x[p]^2 + y[p]^2) > 0.477"), 1100},
	{"a pole outside the set", now(square + "x[p]^2 + y[p]^2 >= 0.25 && 1/(x[p]^2 + y[p]^2) > 4.1"), 1000},
	{"a root up to its edge", now("x[p] in [0.1, 1] && sqrt(x[p] - 0.1) > x[p] + 0.16"), 20},
	{"floor", now(square + "floor(3*x[p] + y[p]) - 3*x[p] - y[p]^2 > 0.3"), 2000},
	{"pi", now("x[p] in [-pi/4, pi/4] && tan(x[p]) > 1.001"), 1},
	{"Motzkin's polynomial", now("x[p] in [-2, 2] && y[p] in [-2, 2] && x[p]^4*y[p]^2 + x[p]^2*y[p]^4 - 3*x[p]^2*y[p]^2 + 1.000001 < 0"), 12000},
	{"a sphere", now("x[p]^2 + y[p]^2 + z[p]^2 + w[p]^2 == 1 && x[p]*y[p]*z[p]*w[p] > 0.063"), 26000},
	{"equal arguments", now("x[p] == x[q] && floor(1/x[p]) > floor(1/x[q])"), 1},
	{"contradictory bounds", now("x[p] >= 1 && y[p] >= x[p] && y[p] <= 0"), 0},
}

// prove returns the size of the tree, after a check of its stored form.
func prove(t testing.TB, system *model.System, cube []model.Constraint) (nodes int, used []int) {
	t.Helper()
	boxes, used, err := ProveEmpty(t.Context(), system, cube, plenty)
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(boxes)
	var stored proof.Boxes
	if err := errors.Join(err, json.Unmarshal(text, &stored)); err != nil {
		t.Fatal(err)
	}
	if err := stored.Check(t.Context(), system, (&conjunction{cube: cube}).pick(used)); err != nil {
		t.Fatal(err)
	}
	return len(boxes.Tree), used
}

func TestEmptySetsGetSmallTreesThatPassTheChecker(t *testing.T) {
	for _, c := range empty {
		t.Run(c.name, func(t *testing.T) {
			system, set := c.question.Compile(t)
			total := 0
			for _, cube := range cubes.Of(set) {
				nodes, _ := prove(t, system, cube)
				total += nodes
			}
			if total > c.most {
				t.Errorf("the trees have %d nodes, want at most %d", total, c.most)
			}
		})
	}
}

func TestOnlyTheConstraintsThatMatterAreUsed(t *testing.T) {
	cube := cubes.Parse(t, "v1^2 - 1 <= 0; v0 + 2 >= 0; v0 - 1 <= 0; v0 >= 0; v5 - v1^2 == 0; v4 - v0^3 + v0 == 0; v0^3 + v1^3 - 9 <= 0; v4 + 1 < 0")
	if _, used := prove(t, &cubes.Problem(4).System, cube); !slices.Equal(used, []int{2, 3, 5, 7}) {
		t.Errorf("used %v", used)
	}
}

func TestASolutionComesBackAsAPoint(t *testing.T) {
	system, set := cubes.Question{
		Dynamics: "x' = sin(2*x) - sin(x) + y; y' = 3*y + 1", Now: "x[p] in [-3, 3] && y[p] == 0 && x[q] >= 5", Next: "x[p] > 1.7601",
	}.Compile(t)
	_, _, err := ProveEmpty(t.Context(), system, cubes.Of(set)[0], 200)
	var solution *SolutionError
	if !errors.As(err, &solution) {
		t.Fatal(err)
	}
	x, y := system.State(0, 0), system.State(0, 1)
	at := solution.Point
	next := math.Sin(2*at[x]) - math.Sin(at[x])
	if next <= 1.7601 || math.Abs(at[system.Next(x)]-next) > 1e-12 || at[system.Next(y)] != 1 || at[system.State(1, 0)] < 5 {
		t.Errorf("got %v", at)
	}
}

func TestSetsWithSolutionsAreNeverProvedEmpty(t *testing.T) {
	for _, q := range []cubes.Question{
		levelSet("RK4(0.1)", "30"),
		now("x[p] in [-1, 2] && 1/x[p] > 1000000"),
		now("x[p] in [-1, 2] && x[p]*(1/x[p]) < 0.5"),
		now("x[p] in [-1, 2] && sqrt(x[p]) < -1"),
		now("x[p] in [1, 2] && tan(x[p]) < -1000"),
		now("x[p] in [0.3, 1.4] && x[p] - floor(x[p]) < 0.001"),
		now("x[p] in [0, 1] && x[p]^2 == 0.5"),
		now("x[p] == 1 && sin(x[p])^2 + cos(x[p])^2 >= 1"),
		now("x[p] == 1 && sin(x[p])^2 + cos(x[p])^2 <= 1"),
		now("x[p] == sin(x[p]) && x[p] in [-1, 2]"),
		now("x[p] in [0, 1] && sin(x[p]) >= x[p]"),
		now("exp(x[p]) > 1000000*x[p]^2 && x[p] > 1"),
	} {
		system, set := q.Compile(t)
		if _, _, err := ProveEmpty(t.Context(), system, cubes.Of(set)[0], 500); err == nil || strings.Contains(err.Error(), "500 boxes") {
			t.Errorf("%s: %v", q.Now, err)
		}
	}
}

// Every constraint holds at one point, and most only just. A constraint often repeats another's polynomial, a little changed.
func TestRandomSetsThroughAPointAreNeverProvedEmpty(t *testing.T) {
	vars := []poly.Var{0, 1, 2}
	monomials := poly.Monomials(vars, 3)
	property.Check(t, 200, 20_000, func(d property.Dice) {
		small := func() poly.Poly { return poly.Constant(big.NewRat(int64(d.IntN(9)-4), int64(1+d.IntN(3)))) }
		point := []poly.Poly{small(), small(), small()}
		cube := cubes.Parse(t, "v0^2 + v1^2 + v2^2 - 49 <= 0")
		var p poly.Poly
		for range 2 + d.IntN(4) {
			p = property.Pick(d, poly.Poly{}, p.Mul(poly.Int(-20)), poly.Variable(property.Pick(d, vars...)))
			for range 1 + d.IntN(3) {
				p = p.Add(poly.FromMonomial(property.Pick(d, monomials...)).Mul(small()))
			}
			p = p.Sub(p.Compose(func(v poly.Var) poly.Poly { return point[v] }))
			cube = append(cube, property.Pick(d,
				model.NewConstraint(p, model.Zero), model.NewConstraint(p, model.NonNegative),
				model.NewConstraint(p.Add(poly.Constant(big.NewRat(1, 1000))), model.Positive)))
		}
		if _, used, err := ProveEmpty(t.Context(), &cubes.Problem(3).System, cube, 300); err == nil {
			d.Fatalf("%v of %v hold at %v", used, cube, point)
		}
	})
}

func TestItSaysWhyItGaveUp(t *testing.T) {
	var many []string
	for v := range maxFreeVars + 1 {
		many = append(many, fmt.Sprintf("v%d^2", v))
	}
	for want, text := range map[string]string{
		"17 free variables": strings.Join(many, " + ") + " - 1 == 0",
		"has no bound":      "v0^4 - 2*v0^2*v1^2 + v1^4 + 1 < 0",
		"no margin":         "v0 >= 0; v0 - 1 <= 0; 9*v0^4 - 6*v0^2 + 1 < 0",
		"after 300 boxes":   "v0^2 + v1^2 + v2^2 - 1 <= 0; 100000000*v0^4 - 200000000*v0^2*v1^2 + 100000000*v1^4 + 1 < 0",
	} {
		_, _, err := ProveEmpty(t.Context(), &cubes.Problem(20).System, cubes.Parse(t, text), 300)
		if !errors.Is(err, ErrUndecided) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := ProveEmpty(ended, &cubes.Problem(1).System, cubes.Parse(t, "v0^2 + 1 < 0"), plenty); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkProveEmpty(b *testing.B) {
	for _, c := range empty {
		system, set := c.question.Compile(b)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				for _, cube := range cubes.Of(set) {
					prove(b, system, cube)
				}
			}
		})
	}
}
