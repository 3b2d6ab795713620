// Package interval does arithmetic on closed intervals with rational ends. Each result holds every value that the
// operation takes on its operands. Only Rounded is inexact, and it rounds outwards in the same way on every machine.
package interval

import (
	"math/big"
	"slices"
)

// Interval holds a number between Low and High. Neither is ever changed.
type Interval struct{ Low, High *big.Rat }

// Exactly returns the interval that holds only c. Its ends are one value, so arithmetic on it is done once.
func Exactly(c *big.Rat) Interval { return Interval{c, c} }

// Hull returns the least interval that holds the numbers, of which there must be one.
func Hull(numbers ...*big.Rat) Interval {
	return Interval{slices.MinFunc(numbers, (*big.Rat).Cmp), slices.MaxFunc(numbers, (*big.Rat).Cmp)}
}

// IsExact reports whether the interval has one member.
func (x Interval) IsExact() bool { return x.Low == x.High || x.Low.Cmp(x.High) == 0 }

// Bits returns the length of the longest numerator or denominator of its ends.
func (x Interval) Bits() int {
	return max(x.Low.Num().BitLen(), x.Low.Denom().BitLen(), x.High.Num().BitLen(), x.High.Denom().BitLen())
}

// Plus returns the sums of a member of x and one of y.
func (x Interval) Plus(y Interval) Interval {
	if x.Low == x.High && y.Low == y.High {
		return Exactly(new(big.Rat).Add(x.Low, y.Low))
	}
	return Interval{new(big.Rat).Add(x.Low, y.Low), new(big.Rat).Add(x.High, y.High)}
}

// Times returns the products of a member of x and one of y. The extremes are products of ends.
func (x Interval) Times(y Interval) Interval {
	var products []*big.Rat
	for _, a := range slices.Compact([]*big.Rat{x.Low, x.High}) {
		for _, b := range slices.Compact([]*big.Rat{y.Low, y.High}) {
			products = append(products, new(big.Rat).Mul(a, b))
		}
	}
	return Hull(products...)
}

// Rounded returns x if it is short, and otherwise a wider interval whose ends have about so many bits.
func (x Interval) Rounded(bits int) Interval {
	if x.Bits() <= bits {
		return x
	}
	end := func(c *big.Rat, direction big.RoundingMode) *big.Rat {
		rounded, _ := new(big.Float).SetPrec(uint(bits)).SetMode(direction).SetRat(c).Rat(nil)
		return rounded
	}
	return Interval{end(x.Low, big.ToNegativeInf), end(x.High, big.ToPositiveInf)}
}
