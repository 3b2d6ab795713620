package numeric

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// shortBits is the length up to which a number is used as it is, which keeps exact zeros simple.
	shortBits = 24
	// gridBits is how many binary places of the radius a longer number keeps.
	gridBits = 4
	// snapBits is how far below that grid a very short number must lie to be taken as the one that was meant.
	snapBits = 16
)

// Fit returns a short centre and radius for v where it is known to lie between two bounds. For a bound that
// is nil, it goes by v's usual extent.
func (s *Scaling) Fit(v poly.Var, low, high *big.Rat) (centre, radius *big.Rat) {
	usualCentre, usualRadius := s.Extent(v)
	usualLow := new(big.Rat).Sub(usualCentre, usualRadius)
	usualHigh := new(big.Rat).Add(usualCentre, usualRadius)
	switch {
	case low == nil && high == nil:
		low, high = usualLow, usualHigh
	case low == nil:
		low = slices.MinFunc([]*big.Rat{usualLow, new(big.Rat).Sub(high, usualRadius)}, (*big.Rat).Cmp)
	case high == nil:
		high = slices.MaxFunc([]*big.Rat{usualHigh, new(big.Rat).Add(low, usualRadius)}, (*big.Rat).Cmp)
	}
	centre = Half(new(big.Rat).Add(low, high))
	radius = Half(new(big.Rat).Sub(high, low))
	if radius.Sign() <= 0 {
		radius.Set(usualRadius)
	}
	grid := Magnitude(radius) - gridBits
	return shortened(centre, grid), shortened(radius, grid)
}

func shortened(c *big.Rat, grid int) *big.Rat {
	length := func(c *big.Rat) int { return c.Num().BitLen() + c.Denom().BitLen() }
	if length(c) <= shortBits {
		return c
	}
	// With the digits that were meant, a face of a semidefinite cone has simple fractions.
	slack := PowerOfTwo(grid - snapBits)
	if meant := Shortest(new(big.Rat).Sub(c, slack), new(big.Rat).Add(c, slack)); length(meant) <= shortBits/2 {
		return meant
	}
	return OnGrid(c, grid)
}
