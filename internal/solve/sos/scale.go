package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// bound is a member that limits one variable from one side. Without a value there is no such member.
type bound struct {
	member int
	value  *big.Rat
}

// bounds returns the tightest bounds of v.
func (r *region) bounds(v poly.Var) (low, high bound) {
	for i, m := range r.members {
		if m.IsEquality() || m.g.Degree() != 1 || !slices.Equal(m.g.Vars(), []poly.Var{v}) {
			continue
		}
		root, _ := m.g.Solve(v)
		value := root.Coefficient(poly.One)
		side := m.g.Coefficient(poly.Power(v, 1)).Sign()
		best := &low
		if side < 0 {
			best = &high
		}
		if best.value == nil || value.Cmp(best.value) == side || value.Cmp(best.value) == 0 && m.IsStrict() {
			*best = bound{i, value}
		}
	}
	return low, high
}

// scale brings every variable to about [-1, 1].
func (r *region) scale(ctx context.Context, scaling *numeric.Scaling) error {
	for _, v := range r.vars {
		low, high := r.bounds(v)
		centre, radius := scaling.Fit(v, low.value, high.value)
		if err := r.move(ctx, v, centre, radius); err != nil {
			return err
		}
	}
	return nil
}

// move makes v the distance from a centre, in units of a radius.
func (r *region) move(ctx context.Context, v poly.Var, centre, radius *big.Rat) error {
	value := poly.Variable(v).Scale(radius).Add(poly.Constant(centre))
	if value.Equal(poly.Variable(v)) {
		return nil
	}
	return r.apply(ctx, proof.Change{Var: v, Value: value})
}
