package interval

import (
	"math/big"
	"sync"
)

// Limits that bound the work of Enclose, and the length of its results.
const (
	maxPrecision = 1 << 13
	// A longer argument is rounded to a multiple of 2^-maxScale, and is unknown if it is above 2^maxScale.
	maxLength = 2 * maxScale
	maxScale  = 1 << 14
	// exp is unknown above this, and has the lower bound 0 below its negative.
	maxExponent = 1 << 13
	// An angle above 2^maxAngleBits is unknown.
	maxAngleBits = 1 << 11
	// guardBits absorb the errors of a series and of the steps after it.
	guardBits = 40
)

// precision is the number of bits that a computation carries.
type precision int

func working(bits int) precision { return precision(max(1, min(bits, maxPrecision)) + guardBits) }

// result drops the guard bits from all but an exact value.
func (p precision) result(x Interval) Interval {
	if x.IsExact() {
		return Exactly(x.Low)
	}
	const kept = 2 // so that rounding both ends stays within the width that was asked for
	return x.Rounded(int(p) - guardBits + kept)
}

// PiTo encloses pi to so many bits.
func PiTo(bits int) Interval {
	p := working(bits)
	return p.result(p.pi())
}

// Enclose holds the values of f on x, and is unknown unless all of x lies in the domain. For an exact x it has about
// so many bits, up to 8,192, and is exact if the value is rational.
func (f Function) Enclose(x Interval, bits int) Interval {
	p := working(bits)
	return p.result(p.enclose(f, shortened(x)))
}

func (p precision) enclose(f Function, x Interval) Interval {
	switch {
	case f == Sin:
		return p.wave(x, 0)
	case f == Cos:
		return p.wave(x, 1)
	case f == Tan:
		return p.tangent(x)
	case x.IsUnknown() && f == Atan:
		return p.pi().Times(symmetric(big.NewRat(1, 2)))
	case x.IsUnknown() && f == Tanh:
		return symmetric(integer(1))
	case x.IsUnknown():
		return x
	case f == Atan:
		return x.image(p.atan)
	case f == Exp && x.High.Cmp(integer(maxExponent)) <= 0:
		return x.image(p.exp)
	case f == Log && x.Low.Sign() > 0:
		return x.image(p.log)
	case f == Sqrt && x.Low.Sign() >= 0:
		return x.image(p.sqrt)
	case f == Tanh:
		return x.image(p.tanh)
	case f == Floor:
		return x.image(func(c *big.Rat) Interval { return Exactly(new(big.Rat).SetInt(floor(c))) })
	}
	return Unknown()
}

// image encloses a function that never falls, from its enclosures at points.
func (x Interval) image(at func(*big.Rat) Interval) Interval {
	if x.IsExact() {
		return at(x.Low)
	}
	return Interval{at(x.Low).Low, at(x.High).High}
}

func shortened(x Interval) Interval {
	switch {
	case x.Bits() <= maxLength:
		return x
	case x.exceeds(maxScale):
		return Unknown()
	}
	down := func(c *big.Rat) *big.Rat { return scaled(new(big.Rat).SetInt(fixed(c, maxScale)), -maxScale) }
	return Interval{down(x.Low), negative(down(negative(x.High)))}
}

// exceeds reports whether a member may be above 2^bits in size. If not, all are below twice that.
func (x Interval) exceeds(bits int) bool {
	return x.IsUnknown() || max(magnitude(x.Low), magnitude(x.High)) > bits
}

// series encloses the sum of t(n), where t(0) = 1 and t(n) = t(n-1) * w * a/b for a, b = ratio(n). It needs |w| <= 1,
// a < b and |w|*a/b <= 1/2. It counts in units of 2^-p. A term inherits half of the last one's error and gains at most
// 3 units, so it is off by at most 6. The terms after one that came out as 0 sum to at most 6.
func (p precision) series(w *big.Rat, ratio func(n int) (a, b int)) Interval {
	if w.Sign() == 0 {
		return exactly(1, 1)
	}
	numerator, denominator, shift := w.Num(), w.Denom(), uint(0)
	if !denominator.IsInt64() { // a shift is faster than a long division
		numerator, denominator, shift = fixed(w, int(p)), big.NewInt(1), uint(p)
	}
	term := new(big.Int).Lsh(big.NewInt(1), uint(p))
	sum := new(big.Int).Set(term)
	n := 1
	for factor := new(big.Int); term.Sign() != 0; n++ {
		a, b := ratio(n)
		term.Rsh(term.Mul(term, numerator), shift)
		term.Mul(term, factor.SetInt64(int64(a)))
		term.Quo(term, factor.Mul(factor.SetInt64(int64(b)), denominator))
		sum.Add(sum, term)
	}
	const errorPerTerm = 6
	units := Exactly(new(big.Rat).SetInt(sum)).Plus(symmetric(integer(errorPerTerm * n)))
	return Interval{scaled(units.Low, -int(p)), scaled(units.High, -int(p))}
}

// arc encloses atan(z) for the sign -1 and atanh(z) for 1, where |z| <= 1/2.
func (p precision) arc(z *big.Rat, sign int) Interval {
	w := new(big.Rat).Mul(z, z)
	return Exactly(z).Times(p.series(w.Mul(w, integer(sign)), arcRatio))
}

// commonPrecision is enough for most angles, so pi is computed to it only once.
const commonPrecision precision = 1 << 10

var commonPi = sync.OnceValue(commonPrecision.machin)

func (p precision) pi() Interval {
	if p > commonPrecision {
		return p.machin()
	}
	return commonPi().Rounded(int(p))
}

// machin encloses pi by Machin's formula.
func (p precision) machin() Interval {
	return p.arc(big.NewRat(1, 5), -1).Times(exactly(16, 1)).Plus(p.arc(big.NewRat(1, 239), -1).Times(exactly(-4, 1)))
}

// atan turns the angle back by 0, pi/4 or pi/2.
func (p precision) atan(x *big.Rat) Interval {
	switch {
	case x.Sign() < 0:
		return p.atan(negative(x)).neg()
	case x.Cmp(integer(2)) > 0:
		return p.pi().Times(exactly(1, 2)).Plus(p.arc(new(big.Rat).Inv(x), -1).neg())
	case x.Cmp(big.NewRat(1, 2)) > 0:
		return p.pi().Times(exactly(1, 4)).Plus(p.arc(cayley(x), -1))
	}
	return p.arc(x, -1)
}

// log uses log(m * 2^k) = 2*atanh((m - 1)/(m + 1)) + k*log(2), with m between 1/2 and 2.
// Such an x is its own m, so nothing cancels near 1.
func (p precision) log(x *big.Rat) Interval {
	if x.Cmp(big.NewRat(1, 2)) >= 0 && x.Cmp(integer(2)) <= 0 {
		return p.arc(cayley(x), 1).Times(exactly(2, 1))
	}
	k := magnitude(x)
	return p.log(scaled(x, -k)).Plus(p.log(integer(2)).Times(exactly(k, 1)))
}

// expm1 encloses exp(x) - 1 for x >= 0. Doubling x turns that value m into m*(m + 2).
func (p precision) expm1(x *big.Rat) Interval {
	if x.Cmp(integer(1)) <= 0 {
		return Exactly(x).Times(p.series(x, expRatio))
	}
	m := p.expm1(scaled(x, -1)).Rounded(int(p))
	return m.Times(m.Plus(exactly(2, 1)))
}

func (p precision) exp(x *big.Rat) Interval {
	switch least := integer(-maxExponent); {
	case x.Cmp(least) < 0:
		return Interval{new(big.Rat), scaled(integer(1), -maxExponent)}
	case x.Sign() < 0:
		return exactly(1, 1).Over(p.exp(negative(x)))
	}
	return p.expm1(x).Plus(exactly(1, 1))
}

// tanh is 1 - 2/(m + 2), where m = exp(2x) - 1. From x = p/2 on, that is within 2^-p of 1.
func (p precision) tanh(x *big.Rat) Interval {
	switch {
	case x.Sign() < 0:
		return p.tanh(negative(x)).neg()
	case x.Cmp(big.NewRat(int64(p), 2)) >= 0:
		return Interval{new(big.Rat).Sub(integer(1), scaled(integer(1), -int(p))), integer(1)}
	}
	return exactly(-2, 1).Over(p.expm1(scaled(x, 1)).Plus(exactly(2, 1))).Plus(exactly(1, 1))
}

// sqrt uses sqrt(a/b) = sqrt(a*b*4^p) / (b*2^p).
func (p precision) sqrt(x *big.Rat) Interval {
	square := new(big.Int).Mul(x.Num(), x.Denom())
	square.Lsh(square, 2*uint(p))
	root := new(big.Int).Sqrt(square)
	divisor := new(big.Int).Lsh(x.Denom(), uint(p))
	low := new(big.Rat).SetFrac(root, divisor)
	if new(big.Int).Mul(root, root).Cmp(square) == 0 {
		return Exactly(low)
	}
	return Interval{low, new(big.Rat).SetFrac(root.Add(root, big.NewInt(1)), divisor)}
}

func integer(n int) *big.Rat        { return big.NewRat(int64(n), 1) }
func exactly(a, b int) Interval     { return Exactly(big.NewRat(int64(a), int64(b))) }
func negative(c *big.Rat) *big.Rat  { return new(big.Rat).Neg(c) }
func symmetric(c *big.Rat) Interval { return Interval{negative(c), c} }
func floor(c *big.Rat) *big.Int     { return fixed(c, 0) }
func (x Interval) neg() Interval    { return Interval{negative(x.High), negative(x.Low)} }

// magnitude returns k such that |c| lies between 2^(k-1) and 2^(k+1), unless c is 0.
func magnitude(c *big.Rat) int { return c.Num().BitLen() - c.Denom().BitLen() }

// fixed returns the floor of c * 2^bits.
func fixed(c *big.Rat, bits int) *big.Int {
	n := new(big.Int).Lsh(c.Num(), uint(bits))
	return n.Div(n, c.Denom())
}

// scaled returns c * 2^k.
func scaled(c *big.Rat, k int) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).Lsh(c.Num(), uint(max(k, 0))), new(big.Int).Lsh(c.Denom(), uint(max(-k, 0))))
}

// cayley returns (x - 1)/(x + 1).
func cayley(x *big.Rat) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).Sub(x.Num(), x.Denom()), new(big.Int).Add(x.Num(), x.Denom()))
}
