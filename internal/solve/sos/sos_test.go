package sos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/cubes"
)

// prove tries both kinds of identity, as a prover does.
func prove(ctx context.Context, cube []model.Constraint, scaling *numeric.Scaling) (*proof.Fact, error) {
	if fact, err := ProveSparse(ctx, cube, scaling); err == nil {
		return fact, nil
	}
	return ProveDense(ctx, cube, scaling, 3)
}

func mustProve(t testing.TB, constraints []model.Constraint, scaling *numeric.Scaling) {
	t.Helper()
	fact, err := prove(t.Context(), constraints, scaling)
	if err != nil {
		t.Fatal(err)
	}
	cubes.MustBeEmpty(t, constraints, fact)
}

const (
	roomStep = "v0 - 20 >= 0; v0 - 35 <= 0; 27/625000*v0^2 + 4739907/5000000*v0 + 1130343/1000000 - v1 == 0"
	square   = "v0 + 1 >= 0; v0 - 1 <= 0; v1 + 1 >= 0; v1 - 1 <= 0"
)

func TestEmptySetsGetACheckedFact(t *testing.T) {
	for name, text := range map[string]string{
		"room":               roomStep + "; v0 - 25 <= 0; v1 - 25 > 0",
		"room near its edge": roomStep + "; 100*v0 - 2214 <= 0; 100*v1 - 2214 > 0",
		"false constant":     "v0 - 2 == 0; v0^2 - 3 <= 0",
		"false equality":     "v0 - 2 == 0; v0^2 - 3 == 0",
		"zero is not above":  "v0 - v1 == 0; v0^2 - v1^2 > 0",
		"disc":               "v0^2 + v1^2 - 1 <= 0; v0 + v1 - 3/2 >= 0",
		"circle":             "v0^2 + v1^2 - 1 == 0; v0*v1 - 3/5 > 0",
		"cubic on a square":  square + "; v0^3 + v0*v1^2 - 21/10 > 0",
		"unbounded":          "v0^4 + v1^2 - v0 + 1 <= 0",
		"far from 0":         "v0 - 1000000 >= 0; v0 - 1000001 <= 0; v0^2 - 1000002000002 > 0",
		"apart from goal":    "v0^2 + 1 <= 0; v1 > 0",
		"perfect square":     "v0^2 - 2*v0*v1 + v1^2 < 0",
		"rotation":           "v0^2 + v1^2 - 1 <= 0; 3*v0 - 4*v1 - 5*v2 == 0; 4*v0 + 3*v1 - 5*v3 == 0; v2^2 + v3^2 - 1 > 0",
		"touching at an end": "v0 >= 0; v0 - 1 <= 0; v0^3 - 1 > 0",
		"logistic map":       "v0 >= 0; v0 - 1 <= 0; 4*v0 - 4*v0^2 - 1 > 0",
		"touching a corner":  square + "; v0*v1 - 1 > 0",
		"cone":               "v0 >= 0; v1 >= 0; v0*v1 < 0",
		"tangent":            "v0^2 + v1^2 - 1 <= 0; v0 - 1 > 0",
		"contraction":        square + "; 1/16*v0^4 - 1/8*v0^2*v1^2 + 1/16*v1^4 - v0^2 + 2*v0*v1 - v1^2 > 0",
	} {
		t.Run(name, func(t *testing.T) { mustProve(t, cubes.Parse(t, text), unscaled()) })
	}
}

func TestSetsWithAPointGetNoFact(t *testing.T) {
	for name, text := range map[string]string{
		"room":         roomStep + "; 100*v0 - 2213 <= 0; 100*v1 - 2213 > 0",
		"one point":    "v0^2 + v1^2 - 1 <= 0; v0 - 1 >= 0",
		"circle":       "v0^2 + v1^2 - 1 == 0; v0*v1 - 2/5 > 0",
		"irrational":   "v0^2 - 2 == 0; v0 > 0",
		"sliver":       square + "; v0*v1 - 999999999999/1000000000000 > 0",
		"far away":     "v0^2 - 1000000000 > 0",
		"only unequal": "v0 != 0",
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := prove(t.Context(), cubes.Parse(t, text), unscaled()); !errors.Is(err, ErrInfeasible) && !errors.Is(err, ErrRounding) {
				t.Fatalf("got %v, want no certificate", err)
			}
		})
	}
}

func TestFactIsSmallAndRepeats(t *testing.T) {
	constraints := cubes.Parse(t, "v5 >= 0; v6 - v5^2 == 0; v0 - v1 == 0; v0^2 - 1 <= 0; v1 - 2 > 0")
	first, err := prove(t.Context(), constraints, unscaled())
	if err != nil {
		t.Fatal(err)
	}
	if len(first.Constraints) != 3 {
		t.Errorf("the fact lists %v, want only the last three constraints", first.Constraints)
	}
	if second, _ := prove(t.Context(), constraints, unscaled()); !reflect.DeepEqual(first, second) {
		t.Error("two searches gave different facts")
	}
}

func TestLimitsAndCancellationEndASearch(t *testing.T) {
	// Few terms make a small program, whatever the degree.
	mustProve(t, cubes.Parse(t, "v0^20 + v1^20 + v2^20 + v3^20 + v4^20 + 1 < 0"), unscaled())
	// The squares keep a difference of two variables from standing for both.
	power := cubes.Parse(t, "v0 + v1 + v2 + v3 + v4 + 1 < 0")[0].Poly().Pow(12)
	squares := cubes.Parse(t, "v0^2 + v1^2 + v2^2 + v3^2 + v4^2 + 1 < 0")[0].Poly()
	huge := []model.Constraint{model.NewConstraint(power.Add(squares), model.Negative)}
	if _, err := prove(t.Context(), huge, unscaled()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("prove: got %v, want ErrTooLarge", err)
	}
	conditions := []Condition{{Terms: []poly.Poly{huge[0].Poly()}}}
	if _, err := Synthesise(t.Context(), 1, conditions, unscaled()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("Synthesise: got %v, want ErrTooLarge", err)
	}
	if _, err := Synthesise(t.Context(), 2, conditions, unscaled()); err == nil || !strings.Contains(err.Error(), "1 terms for 2") {
		t.Errorf("got %v, want a complaint about the number of terms", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := prove(ctx, cubes.Parse(t, "v0^2 + 1 < 0"), unscaled()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// unscaled leaves every variable as it is.
func unscaled() *numeric.Scaling { return numeric.NewScaling(cubes.Problem(1)) }

type interval struct{ Low, High float64 }

// system is a safety problem whose next-step variables follow its states.
type system struct {
	states, degree  int
	lambda          *big.Rat
	typical         interval
	initial, unsafe string
	steps           []string
}

func (s system) conditions(t testing.TB) (conditions []Condition, scaling *numeric.Scaling) {
	t.Helper()
	var box []model.Set
	var vars []poly.Var
	for v := range poly.Var(s.states) {
		vars = append(vars, v)
		box = append(box, model.Where(poly.Variable(v).Sub(poly.Constant(numeric.Exact(s.typical.Low))), model.NonNegative),
			model.Where(poly.Variable(v).Sub(poly.Constant(numeric.Exact(s.typical.High))), model.NonPositive))
	}
	scaling = numeric.NewScaling(&model.Problem{System: model.System{States: make([]string, s.states), Plants: []model.Plant{{Initial: model.And(box...)}}}})
	centre := poly.Constant(new(big.Rat).SetFloat64((s.typical.Low + s.typical.High) / 2))
	inverse := new(big.Rat).Inv(new(big.Rat).SetFloat64((s.typical.High - s.typical.Low) / 2))
	var above, below, falling []poly.Poly
	for _, m := range monomialBasis(vars, s.degree) {
		b := m.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Sub(centre).Scale(inverse) })
		next := b.Rename(func(v poly.Var) poly.Var { return v + poly.Var(s.states) })
		above, below, falling = append(above, b), append(below, b.Neg()), append(falling, b.Scale(s.lambda).Sub(next))
	}
	conditions = []Condition{{Given: cubes.Parse(t, s.unsafe), Terms: above}, {Given: cubes.Parse(t, s.initial), Terms: below}}
	for _, step := range s.steps {
		conditions = append(conditions, Condition{Given: cubes.Parse(t, step), Terms: falling})
	}
	return conditions, scaling
}

func halving(degree int) system {
	return system{
		1, degree, big.NewRat(1, 2), interval{0, 3}, "v0 - 2 >= 0; 10*v0 - 23 <= 0", "10*v0 - 16 >= 0; 10*v0 - 19 <= 0",
		[]string{"v0 >= 0; v0 - 3 <= 0; v0 - 2*v1 == 0"},
	}
}

func TestSynthesisedBarriersCanBeCertified(t *testing.T) {
	const box = "v0 + 2 >= 0; v0 - 2 <= 0; v1 + 2 >= 0; v1 - 2 <= 0; "
	slow := big.NewRat(19, 20)
	room := func(degree int, unsafe string) system {
		return system{1, degree, slow, interval{20, 35}, "2*v0 - 41 >= 0; 2*v0 - 43 <= 0", unsafe + "; v0 - 35 <= 0", []string{roomStep}}
	}
	for name, s := range map[string]system{
		"room, linear":    room(1, "v0 - 25 > 0"),
		"room, quadratic": room(2, "v0 - 25 > 0"),
		"room, sextic":    room(6, "v0 - 25 > 0"),
		"room, edge":      room(4, "100*v0 - 2214 > 0"),
		"two rooms": {
			2, 2, slow, interval{10, 30}, "v0 - 18 >= 0; 4*v0 - 79 <= 0; v1 - 18 >= 0; 4*v1 - 79 <= 0",
			"v0 - 22 >= 0; v0 - 23 <= 0; v1 - 22 >= 0; v1 - 23 <= 0",
			[]string{"v0 - 10 >= 0; v0 - 30 <= 0; v1 - 10 >= 0; v1 - 30 <= 0; 29*v0 + 10*v1 + 15 - 40*v2 == 0; 25*v0 + 71*v1 + 60 - 100*v3 == 0"},
		},
		"switched": {2, 4, slow, interval{-2, 2}, square, "v0 - 2 > 0", []string{
			box + "v0 - v1 >= 0; 6870*v0 + 5580*v1 - v0*v1 - 10000*v2 == 0; -292*v0 + 773*v1 - 1000*v3 == 0",
			box + "v0 - v1 < 0; 3690*v0 + 5320*v1 - v0^2 - 10000*v2 == 0; -12700*v0 + 1200*v1 - v0*v1 - 10000*v3 == 0",
		}},
		"halving": halving(6),
	} {
		t.Run(name, func(t *testing.T) {
			conditions, scaling := s.conditions(t)
			c, err := Synthesise(t.Context(), len(conditions[0].Terms), conditions, scaling)
			if err != nil {
				t.Fatal(err)
			}
			for _, condition := range conditions {
				var sum poly.Sum
				for k, term := range condition.Terms {
					sum.AddProduct(poly.Int(int64(math.Round(c[k]*1e8))), term)
				}
				mustProve(t, append(condition.Given, model.NewConstraint(sum.Poly(), model.NonPositive)), scaling)
			}
		})
	}
}

func TestNoLinearBarrierCrossesAGap(t *testing.T) {
	conditions, scaling := halving(1).conditions(t)
	if c, err := Synthesise(t.Context(), 2, conditions, scaling); !errors.Is(err, ErrInfeasible) {
		t.Fatalf("got %v, %v, want ErrInfeasible", c, err)
	}
}

// ring says that one step takes two runs of a ring of rooms from within distance 1 to beyond it.
func ring(rooms int) []model.Constraint {
	number := func(top, bottom int64) poly.Poly { return poly.Constant(big.NewRat(top, bottom)) }
	var constraints []model.Constraint
	room := func(run, i int) poly.Poly { return poly.Variable(poly.Var(run*rooms + i%rooms)) }
	before, after := poly.Int(-1), poly.Int(-1)
	for i := range rooms {
		for run := range 2 {
			x := room(run, i)
			next := x.Mul(number(86, 100)).Add(room(run, i+1).Add(room(run, i+rooms-1)).Mul(number(5, 100))).Add(number(6, 10)).
				Add(poly.Int(55).Sub(x).Mul(number(5357, 10000).Sub(x.Mul(number(24, 10000)))).Mul(number(18, 1000)))
			constraints = append(constraints, model.NewConstraint(x.Sub(poly.Int(20)), model.NonNegative),
				model.NewConstraint(x.Sub(poly.Int(35)), model.NonPositive), model.NewConstraint(room(run+2, i).Sub(next), model.Zero))
		}
		before, after = before.Add(room(0, i).Sub(room(1, i)).Pow(2)), after.Add(room(2, i).Sub(room(3, i)).Pow(2))
	}
	return append(constraints, model.NewConstraint(before, model.NonPositive), model.NewConstraint(after, model.Positive))
}

func TestRingContracts(t *testing.T) { mustProve(t, ring(3), unscaled()) }

func BenchmarkRing(b *testing.B) {
	constraints := ring(4)
	for b.Loop() {
		mustProve(b, constraints, unscaled())
	}
}

func TestProgramsAndRoundingLeaveSpans(t *testing.T) {
	recorder := trace.NewRecorder()
	// A perfect square has no margin until the program has moved to a face of the cone.
	if _, err := prove(recorder.Attach(t.Context(), "test"), cubes.Parse(t, "v0^2 - 2*v0*v1 + v1^2 < 0"), unscaled()); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, event := range recorder.Events() {
		got = append(got, fmt.Sprintf("%s %s: %s", event.Kind, event.Details[0].Key, event.Outcome))
	}
	want := []string{"program rows: no margin", "program rows: ok", "rounding blocks: ok", "check constraints: ok"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
