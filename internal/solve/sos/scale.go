package sos

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// shortBits is the length up to which a number is used as it is, which keeps exact zeros simple.
const shortBits = 24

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
		value, side, best := root.Coefficient(poly.One), m.g.Coefficient(poly.Power(v, 1)).Sign(), &low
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
		centre, radius := r.extent(v, scaling)
		value := poly.Variable(v).Scale(radius).Add(poly.Constant(centre))
		if value.Equal(poly.Variable(v)) {
			continue
		}
		if err := r.apply(ctx, step{Change: proof.Change{Var: v, Value: value}}); err != nil {
			return err
		}
	}
	return nil
}

// extent takes each end of v's interval from the region if it can, and otherwise from the ranges.
func (r *region) extent(v poly.Var, scaling *numeric.Scaling) (centre, radius *big.Rat) {
	lower, upper := r.bounds(v)
	low, high := lower.value, upper.value
	typicalLow, typicalHigh := new(big.Rat).SetFloat64(scaling.Value(v, -1)), new(big.Rat).SetFloat64(scaling.Value(v, 1))
	if typicalLow == nil || typicalHigh == nil || typicalLow.Cmp(typicalHigh) >= 0 {
		typicalLow, typicalHigh = big.NewRat(-1, 1), big.NewRat(1, 1)
	}
	typical := half(new(big.Rat).Sub(typicalHigh, typicalLow))
	switch {
	case low == nil && high == nil:
		low, high = typicalLow, typicalHigh
	case low == nil:
		low = slices.MinFunc([]*big.Rat{typicalLow, new(big.Rat).Sub(high, typical)}, (*big.Rat).Cmp)
	case high == nil:
		high = slices.MaxFunc([]*big.Rat{typicalHigh, new(big.Rat).Add(low, typical)}, (*big.Rat).Cmp)
	}
	centre, radius = half(new(big.Rat).Add(low, high)), half(new(big.Rat).Sub(high, low))
	if radius.Sign() <= 0 {
		radius = typical
	}
	grid := magnitude(radius) - 4
	return shortened(centre, grid), shortened(radius, grid)
}

func half(c *big.Rat) *big.Rat { return c.Mul(c, big.NewRat(1, 2)) }

func shortened(c *big.Rat, grid int) *big.Rat {
	if c.Num().BitLen()+c.Denom().BitLen() <= shortBits {
		return c
	}
	// A range such as 0.2 arrives as a float. With its own digits back, a face of the cone has simple fractions.
	slack := powerOfTwo(grid - 16)
	if decimal := numeric.Shortest(new(big.Rat).Sub(c, slack), new(big.Rat).Add(c, slack)); decimal.Num().BitLen()+decimal.Denom().BitLen() <= shortBits/2 {
		return decimal
	}
	return onGrid(c, grid)
}
