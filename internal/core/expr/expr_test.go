package expr_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

type box = []interval.Float

var inf = math.Inf(1)

func span(low, high float64) interval.Float { return interval.Float{Low: low, High: high} }

func evaluator(t testing.TB, builder *expr.Builder) *expr.Evaluator {
	t.Helper()
	tape, err := builder.Tape()
	if err != nil {
		t.Fatal(err)
	}
	return tape.Evaluator()
}

// compile reads a function of x and y.
func compile(t testing.TB, text string) (*expr.Evaluator, expr.Node) {
	t.Helper()
	scope, err := model.Compile(model.Source{Dynamics: []string{"x' = " + text, "y' = y"}})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "forall p. G x[p] > 0"})
	if err != nil {
		t.Fatal(err)
	}
	builder := expr.NewBuilder(t.Context(), &problem.System, nil)
	builder.Variable(0)
	builder.Variable(1)
	node := builder.Function(problem.PlantOf(0).Dynamics[0])
	return evaluator(t, builder), node
}

// A sample is an expression with its meaning in Go's own floating point.
type sample struct {
	text string
	at   func(x, y float64) float64
}

// total gives a function an odd value outside its domain.
func total(value, argument float64) float64 {
	if math.IsNaN(value) {
		return 17 + math.Floor(3*argument)
	}
	return value
}

var unary = []struct {
	text string
	at   func(float64) float64
}{
	{"sin(%s)", math.Sin}, {"cos(%s)", math.Cos}, {"tan(%s)", math.Tan}, {"atan(%s)", math.Atan}, {"tanh(%s)", math.Tanh},
	{"exp(%s)", math.Exp}, {"log(%s)", math.Log}, {"sqrt(%s)", math.Sqrt}, {"floor(%s)", math.Floor}, {"abs(%s)", math.Abs},
	{"(%s)^3", func(a float64) float64 { return a * a * a }},
	{"min(max(%s, -1), 0.5)", func(a float64) float64 { return min(max(a, -1), 0.5) }},
}

var binary = []struct {
	text string
	at   func(a, b float64) float64
}{
	{"(%s + %s)", func(a, b float64) float64 { return a + b }},
	{"(%s - 0.7*%s)", func(a, b float64) float64 { return a - 0.7*b }},
	{"(%s * %s)", func(a, b float64) float64 { return a * b }},
	{"(%s / (0.3 + %s))", func(a, b float64) float64 { return a / (0.3 + b) }},
	{"max(%s, %s)", math.Max},
	{"(if %[1]s > 0.1 then %[1]s else %[2]s)", func(a, b float64) float64 { return either(a > 0.1, a, b) }},
	{"(if %[1]s < 0.4 || %[2]s > 0.6 then %[2]s else -1)", func(a, b float64) float64 { return either(a < 0.4 || b > 0.6, b, -1) }},
}

func either(condition bool, a, b float64) float64 {
	if condition {
		return a
	}
	return b
}

func draw(dice *rand.Rand, depth int) sample {
	switch kind := dice.IntN(5); {
	case depth == 0 && kind < 3:
		return sample{"x", func(x, _ float64) float64 { return x }}
	case depth == 0:
		return sample{"y", func(_, y float64) float64 { return y }}
	case kind < 2:
		f, a := unary[dice.IntN(len(unary))], draw(dice, depth-1)
		return sample{fmt.Sprintf(f.text, a.text), func(x, y float64) float64 { return total(f.at(a.at(x, y)), a.at(x, y)) }}
	}
	f, a, b := binary[dice.IntN(len(binary))], draw(dice, depth-1), draw(dice, dice.IntN(depth))
	return sample{fmt.Sprintf(f.text, a.text, b.text), func(x, y float64) float64 { return f.at(a.at(x, y), b.at(x, y)) }}
}

func drawBox(dice *rand.Rand) (sides box) {
	for range 2 {
		low := float64(dice.IntN(4000)-2500) / 1024
		sides = append(sides, span(low, low+math.Ldexp(3, -dice.IntN(8))))
	}
	return sides
}

func member(dice *rand.Rand, side interval.Float) float64 {
	return side.Low + (side.High-side.Low)*dice.Float64()
}

func TestValuesGradientsAndUpperBoundsHoldAtRandomPoints(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	rounds := 1000
	if property.Soaking() {
		rounds *= 40
	}
	for range rounds {
		f := draw(dice, 1+dice.IntN(3))
		e, node := compile(t, f.text)
		for range 8 {
			sides := drawBox(dice)
			e.Enclose(sides)
			gradient, _ := e.Gradient(node)
			bounds := span(-e.Greatest([]expr.Weighted{{Node: node, Weight: -1}}), e.Greatest([]expr.Weighted{{Node: node, Weight: 1}}))
			for range 8 {
				x, y, u, v := member(dice, sides[0]), member(dice, sides[1]), member(dice, sides[0]), member(dice, sides[1])
				value, other := f.at(x, y), f.at(u, v)
				roundoff := 1e-9 * (1 + math.Abs(value) + math.Abs(other))
				holds := func(in interval.Float, c float64) bool { return !(c < in.Low-roundoff || c > in.High+roundoff) }
				change := gradient[0].Times(interval.Point(x - u)).Plus(gradient[1].Times(interval.Point(y - v)))
				if !holds(e.Value(node), value) || !holds(bounds, value) || !holds(change, value-other) {
					t.Fatalf("%s on %v: %g is not in %v or %v, or the change %g not in %v", f.text, sides, value, e.Value(node), bounds, value-other, change)
				}
			}
		}
	}
}

func TestOnlyContinuousFunctionsHaveABoundedGradient(t *testing.T) {
	for text, want := range map[string]bool{
		"abs(x - y)":                          true,
		"x*abs(x)":                            true,
		"min(max(sin(3*x), -0.5), 0.5)":       true,
		"max(x, 0)*max(x + y, 0)*max(y, x^2)": true,
		"if x^2 > y then 3*x^2 else 3*y":      true,
		"floor(x/8 + 0.5)":                    true,
		"if x > 5 then 1 else x":              true,
		"if x > 0 then x else 0.000001":       false,
		"if x > 0 && y > 0 then x else 0":     false,
		"if x > 0 then (if y > 0 then x else 1) else (if y > 0.5 then x else 1)": false,
		"max(floor(x) + 0.5, 0)": false,
		"floor(x)":               false,
		"1/x":                    false,
		"sqrt(y)":                false,
		"tan(x)":                 false,
	} {
		e, node := compile(t, text)
		e.Enclose(box{span(-1, 2), span(-1, 1)})
		if gradient, bounded := e.Gradient(node); bounded != want {
			t.Errorf("%s has the gradient %v", text, gradient)
		}
	}
}

func TestEnclosuresAreTightWhereTheyCanBe(t *testing.T) {
	for _, c := range []struct {
		text    string
		x, want interval.Float
	}{
		{"abs(x)", span(-1, 2), span(0, 2)},
		{"max(3*x - 1, 0)", span(-1, 2), span(0, 5)},
		{"min(max(x, -1), 2)", interval.Entire(), span(-1, 2)},
		{"x - x^2", span(0.25, 0.75), span(0.125, 0.375)},
		{"if x > 1 then 1/y else 7", span(0, 1), span(7, 7)},
		{"sin(1/x)", span(0, 1), span(-1, 1)},
	} {
		e, node := compile(t, c.text)
		if e.Enclose(box{c.x, interval.Entire()}); e.Value(node) != c.want {
			t.Errorf("%s on %v is %v, want %v", c.text, c.x, e.Value(node), c.want)
		}
	}
}

func TestASetIsInsideOutsideOrOpen(t *testing.T) {
	system, set := cubes.Question{Now: "x[p] > 0 && (x[p] <= 1 || 10^400*x[p] >= 3*10^400 + 1)"}.Compile(t)
	builder := expr.NewBuilder(t.Context(), system, nil)
	node := builder.Set(set)
	e := evaluator(t, builder)
	for side, want := range map[interval.Float][2]bool{
		span(0.5, 1): {true, false}, span(4, inf): {true, false}, span(-1, 0): {false, true}, span(1.5, 2): {false, true},
		span(0, 1): {}, span(1, 2): {}, span(3, 3): {},
	} {
		e.Natural(box{side})
		if inside, outside := e.Sides(node); [2]bool{inside, outside} != want {
			t.Errorf("%v: inside %t, outside %t", side, inside, outside)
		}
	}
}

func definitions(t *testing.T, texts ...string) map[poly.Var]model.Piecewise {
	defined := map[poly.Var]model.Piecewise{}
	for k, text := range texts {
		defined[poly.Var(1+k)] = model.Smooth(cubes.Poly(t, text))
	}
	return defined
}

func TestOnlyEqualDefinitionsCancel(t *testing.T) {
	almostAThird := "1" + strings.Repeat("0", 40) + "/3" + strings.Repeat("0", 39) + "1"
	builder := expr.NewBuilder(t.Context(), &cubes.Problem(4).System, definitions(t, "1/3*v0^2", "1/3*v0^2", almostAThird+"*v0^2"))
	same, other := builder.Poly(cubes.Poly(t, "v1 - v2")), builder.Poly(cubes.Poly(t, "v1 - v3"))
	e := evaluator(t, builder)
	e.Enclose(box{span(1, 2)})
	if e.Value(same) != interval.Point(0) || e.Value(other).High <= 0 {
		t.Errorf("got %v and %v", e.Value(same), e.Value(other))
	}
}

func TestCyclesAndHugeExpressionsAreRefused(t *testing.T) {
	var chain []string
	for v := range 20_000 {
		chain = append(chain, fmt.Sprintf("v%d + 1", v+2))
	}
	var wide []string
	for v := range 2100 {
		wide = append(wide, fmt.Sprintf("v%d", v+2))
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx   context.Context
		texts []string
		want  error
	}{
		{t.Context(), []string{"v2^2", "v0 + v1"}, expr.ErrCycle},
		{t.Context(), chain, expr.ErrTooLarge},
		{t.Context(), []string{strings.Join(wide, " + ")}, expr.ErrTooLarge},
		{ended, []string{"v0"}, context.Canceled},
	} {
		builder := expr.NewBuilder(c.ctx, &cubes.Problem(4).System, definitions(t, c.texts...))
		builder.Variable(1)
		if _, err := builder.Tape(); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}

func TestBoundsFollowFromTheConstraints(t *testing.T) {
	entire := interval.Entire()
	for text, want := range map[string]box{
		"v0 - 2 <= 0; v1 - v0 < 0; v1 + 1 >= 0":   {span(-1, 2), span(-1, 2)},
		"v0^2 - 2*v0 + 4*v1^2 - 3 <= 0":           {span(-1, 3), span(-1, 1)},
		"2*v0^2 - 2*v0*v1 + v1^2 - 4 == 0":        {span(-2, 2), span(-math.Sqrt(8), math.Sqrt(8))},
		"v0*v1 - 4 <= 0; v1 - 2 >= 0":             {span(-inf, 2), span(2, inf)},
		"v0^2 + v1^4 - 9 <= 0":                    {span(-3, 3), entire},
		"v0^2 - 2*v0*v1 + v1^2 - 1 <= 0":          {entire, entire},
		"v0^2 - v1^2 - 1 <= 0; v0 != 0":           {entire, entire},
		"v0^2 - 1 >= 0; v0*v1 - 1 <= 0":           {entire, entire},
		"v0^2 + v0*v1 + v1^2 + 1 <= 0":            nil,
		"v0 - v1 - 1 >= 0; v1 >= 0; 2*v0 - 1 < 0": nil,
	} {
		got, empty, err := expr.Bounds(t.Context(), &cubes.Problem(2).System, cubes.Parse(t, text), []poly.Var{0, 1})
		if err != nil || empty != (want == nil) || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

// Each constraint is made to hold at one point, often only just.
func TestBoundsKeepEverySolution(t *testing.T) {
	vars := []poly.Var{0, 1, 2}
	monomials := poly.Monomials(vars, 3)
	property.Check(t, 500, 50_000, func(d property.Dice) {
		point := []int64{int64(d.IntN(7) - 3), int64(d.IntN(7) - 3), int64(d.IntN(7) - 3)}
		var constraints []model.Constraint
		for range 1 + d.IntN(6) {
			var p poly.Poly
			for range 1 + d.IntN(4) {
				term := poly.FromMonomial(property.Pick(d, monomials...)).Mul(poly.Int(int64(d.IntN(7) - 3)))
				linear := poly.Variable(property.Pick(d, vars...)).Sub(poly.Variable(property.Pick(d, vars...)).Mul(poly.Int(int64(d.IntN(3)))))
				p = p.Add(property.Pick(d, term, linear, linear.Pow(2), linear.Pow(2)))
			}
			p = p.Sub(p.Compose(func(v poly.Var) poly.Poly { return poly.Int(point[v]) }))
			constraints = append(constraints, model.NewConstraint(p, property.Pick(d, model.Zero, model.NonPositive, model.NonPositive, model.NonNegative)))
		}
		sides, empty, err := expr.Bounds(t.Context(), &cubes.Problem(3).System, constraints, vars)
		for v, c := range point {
			if err != nil || empty || !sides[v].Holds(float64(c)) {
				d.Fatalf("%v hold at %v, but gave %v, %v", constraints, point, sides, err)
			}
		}
	})
}

const mixed = "max(x - y/3, 0)*sin(x*y) - x^3/(2 + cos(y)) + (if x > y then exp(x)/7 else sqrt(1 + y^2))"

// Stored proofs are checked with these bits. If this fails, some of them may no longer be accepted.
func TestEnclosuresNeverChange(t *testing.T) {
	dice := rand.New(rand.NewPCG(3, 4))
	digest := sha256.New()
	e, node := compile(t, mixed)
	for range 200 {
		e.Enclose(drawBox(dice))
		gradient, _ := e.Gradient(node)
		for _, x := range append(box{e.Value(node), interval.Point(e.Greatest([]expr.Weighted{{Node: node, Weight: 3}}))}, gradient...) {
			fmt.Fprintf(digest, "%x %x\n", x.Low+0, x.High+0) // the sign of a zero decides nothing
		}
	}
	cube := cubes.Parse(t, "3*v0^2 + v0*v1 + 7*v1^2 - v1 - 10 <= 0; 3*v2 - v0 - 7*v1 == 0; 10*v0 + 1 > 0")
	root, _, _ := expr.Bounds(t.Context(), &cubes.Problem(3).System, cube, []poly.Var{0, 1, 2})
	fmt.Fprintln(digest, root)
	if got, want := fmt.Sprintf("%x", digest.Sum(nil)[:12]), "a5aad631f4c96eba0c42d196"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

func TestEnclosingAllocatesNothing(t *testing.T) {
	e, node := compile(t, mixed)
	sides, parts := box{span(0, 1), span(0.5, 2)}, []expr.Weighted{{Node: node, Weight: 1}}
	if count := testing.AllocsPerRun(10, func() { e.Natural(sides); e.Enclose(sides); e.Greatest(parts) }); count > 0 {
		t.Errorf("%g allocations", count)
	}
}

func BenchmarkPendulumStep(b *testing.B) {
	system, _ := cubes.Question{Dynamics: "dx/dt = y; dy/dt = -sin(x) - y", Sampling: "RK4(0.1)", Now: "x[p] > 0"}.Compile(b)
	builder := expr.NewBuilder(b.Context(), system, nil)
	for _, f := range system.PlantOf(0).Dynamics {
		builder.Function(f)
	}
	e := evaluator(b, builder)
	sides := box{span(0.3, 0.4), span(-0.2, -0.1)}
	for name, run := range map[string]func(box){"natural": e.Natural, "mean value": e.Enclose} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(sides)
			}
		})
	}
}
