package numeric

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func TestADescentTellsAThinRegionFromAnEmptyOne(t *testing.T) {
	const count = 200
	for least, want := range map[float64]bool{0.5: true, 0.99: true, 1.01: false} {
		// The ellipses reach 1, and each is cut off at least.
		constraints := ellipses(count, 1)
		for k := range count {
			constraints = append(constraints, Constraint{Poly: Linear([]poly.Var{poly.Var(2 * k)}, []float64{1}).Affine(1, -least)})
		}
		at, found := descend(constraints, varsOf(nil, constraints), make(Point, 2*count))
		isInside := !slices.ContainsFunc(constraints, func(g Constraint) bool { return g.At(at) <= 0 })
		if found != want || isInside != want {
			t.Errorf("beyond %g, found is %v and the point is inside: %v", least, found, isInside)
		}
	}
}
