package numeric

import (
	"math"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ellipses returns count thin, tilted ellipses over two variables each, whose first variable reaches just radius.
func ellipses(count int, radius float64) (constraints []Constraint) {
	for k := range count {
		x, y := poly.Variable(poly.Var(2*k)), poly.Variable(poly.Var(2*k+1))
		across := y.Sub(x).Scale(Exact(4))
		inside := poly.Constant(Exact(radius * radius)).Sub(x.Mul(x)).Sub(across.Mul(across))
		constraints = append(constraints, Constraint{Poly: Approximate(inside.Scale(Exact(1.0 / 32)))})
	}
	return constraints
}

func TestALinearObjectiveReachesTheEndOfAnEllipse(t *testing.T) {
	for _, count := range []int{1, 2, 4} {
		for _, radius := range []float64{0.01, 0.3, 1, 3} {
			objective := Linear([]poly.Var{0}, []float64{1})
			optimum, found := NewLocalProblem(ellipses(count, radius), objective).Improve(objective, make(Point, 2*count))
			if !found || math.Abs(optimum.Value-radius) > radius/100 {
				t.Errorf("beside %d others, got %g (%v), want %g", count-1, optimum.Value, found, radius)
			}
		}
	}
}
