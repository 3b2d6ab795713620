package witness

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// comparisons lists the expressions, other than numbers, that atoms compare a variable with and that it may read.
func comparisons(_ context.Context, t target, _ budget) ([]assignments, error) {
	var values []model.Piecewise
	for _, other := range t.comparedWith(t.vars[0]) {
		if other.Degree() > 0 && t.mayRead(t.vars[0], other.Vars()...) {
			values = append(values, model.Smooth(other))
		}
	}
	return t.eachValue(values), nil
}

// numbers lists a variable's limits and, where they lie between those, 0 and the numbers that atoms compare it with.
func numbers(_ context.Context, t target, _ budget) ([]assignments, error) {
	ends := t.limits(t.vars[0])
	marks := []*big.Rat{ends.low, new(big.Rat), ends.high}
	for _, other := range t.comparedWith(t.vars[0]) {
		if other.Degree() == 0 {
			marks = append(marks, other.Coefficient(poly.One))
		}
	}
	var values []model.Piecewise
	for _, c := range marks {
		if c != nil && ends.contain(c) {
			values = append(values, constant(c))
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
