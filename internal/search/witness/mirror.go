package witness

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func mirrors(_ context.Context, t target, _ budget) (all []assignments, err error) {
	for source := range t.trace {
		all = append(all, assign(t.vars, func(v poly.Var) poly.Poly { return t.mirrored(t.Twin(v, source)) }))
	}
	return all, nil
}

// mirrored reflects a variable in the middle of its limits, or in 0 if it lacks one.
func (s *synthesis) mirrored(v poly.Var) poly.Poly {
	if own := s.limits(v); own.areFinite() {
		return poly.Constant(new(big.Rat).Add(own.low, own.high)).Sub(poly.Variable(v))
	}
	return poly.Variable(v).Neg()
}
