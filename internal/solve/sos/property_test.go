package sos

import (
	"errors"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// A sum of squares that is 0 at a known point is never below -1/10, and is somewhere below 1/10,
// wherever the box lies and whatever its units.
func TestKnownMinimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		vars := []poly.Var{0, 1, 2}[:rapid.IntRange(1, 3).Draw(t, "variables")]
		var box []model.Constraint
		var scaled []poly.Poly
		for _, v := range vars {
			centre := poly.Int(rapid.Int64Range(-1e6, 1e6).Draw(t, "centre"))
			unit := big.NewRat(rapid.Int64Range(1, 1e6).Draw(t, "top"), rapid.Int64Range(1, 1e6).Draw(t, "bottom"))
			x := poly.Variable(v).Sub(centre).Scale(unit)
			scaled = append(scaled, x)
			box = append(box, model.NewConstraint(x.Add(poly.Int(1)), model.NonNegative), model.NewConstraint(x.Sub(poly.Int(1)), model.NonPositive))
		}
		var sum poly.Poly
		for range 2 {
			var root poly.Sum
			for _, m := range monomialBasis(vars, 2)[1:] {
				root.AddProduct(m, poly.Int(rapid.Int64Range(-5, 5).Draw(t, "coefficient")))
			}
			sum = sum.Add(root.Poly().Pow(2))
		}
		sum = sum.Compose(func(v poly.Var) poly.Poly { return scaled[v] })
		below := func(tenths int64) error {
			goal := model.NewConstraint(sum.Sub(poly.Constant(big.NewRat(tenths, 10))), model.Negative)
			_, err := prove(t.Context(), append(box, goal), unscaled())
			return err
		}
		if err := below(-1); err != nil {
			t.Fatalf("true claim: %v", err)
		}
		if err := below(1); !errors.Is(err, ErrInfeasible) {
			t.Fatalf("false claim: got %v, want ErrInfeasible", err)
		}
	})
}
