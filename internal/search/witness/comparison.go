package witness

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// comparisons lists the expressions, other than numbers, that atoms compare a variable with and that it may read.
func comparisons(_ context.Context, t target, _ budget) ([]assignments, error) {
	v := t.vars[0]
	var values []model.Piecewise
	for _, other := range t.comparedWith(v) {
		if other.Degree() > 0 && t.mayRead(v, other.Vars()...) {
			values = append(values, model.Smooth(other))
		}
	}
	return t.eachValue(values), nil
}

// comparedWith solves the boundary of each constraint of the atoms for a variable, where it can.
func (s *synthesis) comparedWith(v poly.Var) (all []poly.Poly) {
	for _, atom := range s.Atoms {
		for c := range atom.Set.Constraints() {
			if value, solved := c.Poly().Solve(v); solved {
				all = append(all, value)
			}
		}
	}
	return all
}

// thresholds lists the numbers that atoms compare a variable with.
func (s *synthesis) thresholds(v poly.Var) (all []*big.Rat) {
	for _, other := range s.comparedWith(v) {
		if other.Degree() == 0 {
			all = append(all, other.Coefficient(poly.One))
		}
	}
	return all
}
