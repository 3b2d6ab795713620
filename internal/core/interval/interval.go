// Package interval does arithmetic on closed intervals: Interval has rational ends, and Float has floating-point ones.
// Each result holds every value that the operation takes on its operands, and is the same on every machine.
// Stored proofs are checked with these results, so none of them may ever change.
package interval

import (
	"math/big"
	"slices"
)

// Interval holds a number between Low and High. Neither is ever changed. The zero value has no ends, and is Unknown.
type Interval struct{ Low, High *big.Rat }

// Exactly returns the interval that holds only c. Its ends are one value, so arithmetic on it is done once.
func Exactly(c *big.Rat) Interval { return Interval{c, c} }

// Unknown returns the interval that holds every real number.
func Unknown() Interval { return Interval{} }

// IsUnknown reports whether x holds every real number. Its ends are then nil.
func (x Interval) IsUnknown() bool { return x.Low == nil }

// Hull returns the least interval that holds the numbers, of which there must be one.
func Hull(numbers ...*big.Rat) Interval {
	return Interval{slices.MinFunc(numbers, (*big.Rat).Cmp), slices.MaxFunc(numbers, (*big.Rat).Cmp)}
}

// IsExact reports whether the interval has one member.
func (x Interval) IsExact() bool {
	return !x.IsUnknown() && (x.Low == x.High || x.Low.Cmp(x.High) == 0)
}

func (x Interval) isZero() bool { return x.IsExact() && x.Low.Sign() == 0 }

// Bits returns the length of the longest numerator or denominator of its ends.
func (x Interval) Bits() int {
	if x.IsUnknown() {
		return 0
	}
	return max(x.Low.Num().BitLen(), x.Low.Denom().BitLen(), x.High.Num().BitLen(), x.High.Denom().BitLen())
}

// Plus returns the sums of a member of x and one of y.
func (x Interval) Plus(y Interval) Interval {
	if x.IsUnknown() || y.IsUnknown() {
		return Unknown()
	}
	if x.Low == x.High && y.Low == y.High {
		return Exactly(sum(x.Low, y.Low))
	}
	return Interval{sum(x.Low, y.Low), sum(x.High, y.High)}
}

// Times returns the products of a member of x and one of y. The extremes are products of ends.
func (x Interval) Times(y Interval) Interval {
	if x.IsUnknown() || y.IsUnknown() {
		if x.isZero() || y.isZero() {
			return Exactly(new(big.Rat))
		}
		return Unknown()
	}
	if x.Low.Sign() > 0 && y.Low.Sign() > 0 && (x.Low != x.High || y.Low != y.High) {
		return Interval{product(x.Low, y.Low), product(x.High, y.High)}
	}
	var products []*big.Rat
	for _, a := range slices.Compact([]*big.Rat{x.Low, x.High}) {
		for _, b := range slices.Compact([]*big.Rat{y.Low, y.High}) {
			products = append(products, product(a, b))
		}
	}
	return Hull(products...)
}

// Over returns the quotients of a member of x by one of y. It is unknown if y holds 0.
func (x Interval) Over(y Interval) Interval {
	switch {
	case y.IsUnknown() || y.Low.Sign()*y.High.Sign() <= 0:
		return Unknown()
	case y.IsExact():
		return x.Times(Exactly(new(big.Rat).Inv(y.Low)))
	}
	return x.Times(Interval{new(big.Rat).Inv(y.High), new(big.Rat).Inv(y.Low)})
}

// Union returns the least interval that holds x and y.
func (x Interval) Union(y Interval) Interval {
	if x.IsUnknown() || y.IsUnknown() {
		return Unknown()
	}
	return Hull(x.Low, x.High, y.Low, y.High)
}

// Rounded returns x if it is short, and otherwise a wider interval whose ends have about so many bits.
func (x Interval) Rounded(bits int) Interval {
	if x.IsUnknown() || x.Bits() <= bits {
		return x
	}
	end := func(c *big.Rat, direction big.RoundingMode) *big.Rat {
		return dyadic(new(big.Float).SetPrec(uint(bits)).SetMode(direction).SetRat(c))
	}
	return Interval{end(x.Low, big.ToNegativeInf), end(x.High, big.ToPositiveInf)}
}
