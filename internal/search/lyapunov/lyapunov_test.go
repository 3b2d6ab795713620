package lyapunov

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func scalingOf(t *testing.T, dynamics string) *numeric.Scaling {
	t.Helper()
	return numeric.NewScaling(fixture.Problem{Dynamics: dynamics, Initial: "0 <= x <= 1 && 0 <= y <= 1", Formula: "forall p. G x[p] <= 1"}.Compile(t))
}

func TestACommonFormFallsUnderEachJacobian(t *testing.T) {
	scaling := scalingOf(t, "x' = x; y' = y")
	z := []poly.Poly{poly.Variable(0), poly.Variable(1)}
	shear := mat.NewDense(2, 2, []float64{0.5, 2, 0, 0.5})
	jacobians := []*mat.Dense{shear, mat.NewDense(2, 2, []float64{0.9, 0, 0.01, 0.9})}
	form, err := Common(t.Context(), scaling, jacobians, z)
	if err != nil {
		t.Fatal(err)
	}
	value := numeric.Approximate(form)
	for _, a := range jacobians {
		for angle := 0.0; angle < math.Pi; angle += 0.01 {
			before := mat.NewVecDense(2, []float64{math.Cos(angle), math.Sin(angle)})
			var after mat.VecDense
			after.MulVec(a, before)
			if old, next := value.At(before.RawVector().Data), value.At(after.RawVector().Data); next < 0 || next >= old {
				t.Fatalf("%v goes from %g to %g", form, old, next)
			}
		}
	}
	// Each of these is stable, and their product is not.
	if form, err := Common(t.Context(), scaling, []*mat.Dense{shear, mat.DenseCopyOf(shear.T())}, z); !errors.Is(err, ErrNone) {
		t.Errorf("got %v, %v", form, err)
	}
}

func TestAFixedPointIsFoundOnlyWhereThereIsOne(t *testing.T) {
	scaling := scalingOf(t, "x' = cos(y); y' = x")
	states := scaling.System().StateVars(0)
	at, found := NewLinearisation(scaling, states).FixedPoint(scaling.Origin())
	if x := scaling.Value(0, at[0]); !found || math.Abs(x-math.Cos(x)) > 1e-9 {
		t.Errorf("got %v, %v", x, found)
	}
	drifting := scalingOf(t, "x' = x + 1; y' = y/2")
	if at, found := NewLinearisation(drifting, states).FixedPoint(drifting.Origin()); found {
		t.Errorf("got %v", at)
	}
}
