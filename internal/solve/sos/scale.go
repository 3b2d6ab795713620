package sos

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// bound is a member that limits one variable from one side. Without a value there is no such member.
type bound struct {
	member int
	value  *big.Rat
}

// span is the tightest bounds of a variable.
type span struct{ low, high bound }

func (r *region) spans() map[poly.Var]span {
	spans := map[poly.Var]span{}
	for i, m := range r.members {
		if m.IsEquality() || m.g.Degree() != 1 || len(m.g.Vars()) != 1 {
			continue
		}
		v := m.g.Vars()[0]
		root, _ := m.g.Solve(v)
		value := root.Coefficient(poly.One)
		side := m.g.Coefficient(poly.Power(v, 1)).Sign()
		own := spans[v]
		best := &own.low
		if side < 0 {
			best = &own.high
		}
		if best.value == nil || value.Cmp(best.value) == side || value.Cmp(best.value) == 0 && m.IsStrict() {
			*best = bound{i, value}
		}
		spans[v] = own
	}
	return spans
}

// scale brings every variable to about [-1, 1].
func (r *region) scale(ctx context.Context, scaling *numeric.Scaling) error {
	spans := r.spans()
	var changes []proof.Change
	for _, v := range r.vars {
		centre, radius := scaling.Fit(v, spans[v].low.value, spans[v].high.value)
		changes = append(changes, moving(v, centre, radius)...)
	}
	return r.apply(ctx, changes...)
}

// moving returns the change, if one is needed, that makes v the distance from a centre, in units of a radius.
func moving(v poly.Var, centre, radius *big.Rat) []proof.Change {
	value := poly.Variable(v).Scale(radius).Add(poly.Constant(centre))
	if value.Equal(poly.Variable(v)) {
		return nil
	}
	return []proof.Change{{Var: v, Value: value}}
}
