// Package algebra answers, in rational arithmetic alone, the questions about polynomials that floating point gets
// wrong: where the roots of one variable lie, which squares make up a quadratic, which linear factors a polynomial
// has, and which rational points lie on a curve or in a sliver.
package algebra

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Point gives some variables their values.
type Point map[poly.Var]*big.Rat

// Value returns the value of v, which is 0 if it has none.
func (at Point) Value(v poly.Var) *big.Rat {
	if value, known := at[v]; known {
		return value
	}
	return new(big.Rat)
}

// fix replaces the variables that have values.
func (at Point) fix(p poly.Poly) poly.Poly {
	return p.Compose(func(v poly.Var) poly.Poly {
		if value, known := at[v]; known {
			return poly.Constant(value)
		}
		return poly.Variable(v)
	})
}

func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }
func neg(a *big.Rat) *big.Rat    { return new(big.Rat).Neg(a) }
func whole(n int) *big.Rat       { return big.NewRat(int64(n), 1) }

// between returns the number that lies a share of the way from low to high.
func between(low, high, share *big.Rat) *big.Rat { return add(low, mul(share, sub(high, low))) }

func floor(c *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(c.Num(), c.Denom())) }

// Simplest returns the fraction with the least denominator from low to high, by their continued fractions.
func Simplest(low, high *big.Rat) *big.Rat {
	switch {
	case low.Sign() <= 0 && high.Sign() >= 0:
		return new(big.Rat)
	case high.Sign() < 0:
		return neg(Simplest(neg(high), neg(low)))
	case low.IsInt():
		return low
	}
	digit := floor(low)
	if next := add(digit, whole(1)); next.Cmp(high) <= 0 {
		return next
	}
	rest := Simplest(quo(whole(1), sub(high, digit)), quo(whole(1), sub(low, digit)))
	return add(digit, quo(whole(1), rest))
}

// Central returns the simplest fraction in the middle half of an interval.
func Central(low, high *big.Rat) *big.Rat {
	return Simplest(between(low, high, big.NewRat(1, 4)), between(low, high, big.NewRat(3, 4)))
}

// leading returns the first term of a polynomial, whose coefficient is 0 only if the polynomial is.
func leading(p poly.Poly) (poly.Monomial, *big.Rat) {
	for m, c := range p.Terms() {
		return m, c
	}
	return poly.One, new(big.Rat)
}

// Divide returns a quotient and a remainder with p = quotient*divisor + remainder. The remainder is 0 if the divisor
// is a factor, and in one variable it has a lower degree than the divisor.
func Divide(p, divisor poly.Poly) (quotient, remainder poly.Poly) {
	first, size := leading(divisor)
	for !p.IsZero() {
		m, c := leading(p)
		rest, divides := m.Over(first)
		if !divides {
			break
		}
		term := poly.Term(quo(c, size), rest)
		quotient = quotient.Add(term)
		p = p.Sub(term.Mul(divisor))
	}
	return quotient, p
}

// DivideOut writes a nonzero p as factor^power * cofactor, with the highest power. The factor must not be constant.
func DivideOut(p, factor poly.Poly) (power int, cofactor poly.Poly) {
	for ; ; power++ {
		quotient, remainder := Divide(p, factor)
		if !remainder.IsZero() {
			return power, p
		}
		p = quotient
	}
}

func derivative(p poly.Poly, v poly.Var) poly.Poly {
	var sum poly.Sum
	for m, c := range p.Terms() {
		if rest, divides := m.Over(poly.Power(v, 1)); divides {
			sum.Add(poly.Term(mul(c, whole(m.Exponent(v))), rest))
		}
	}
	return sum.Poly()
}

// Part returns the terms of p whose degrees lie from low to high.
func Part(p poly.Poly, low, high int) poly.Poly {
	var sum poly.Sum
	for m, c := range p.Terms() {
		if low <= m.Degree() && m.Degree() <= high {
			sum.Add(poly.Term(c, m))
		}
	}
	return sum.Poly()
}
