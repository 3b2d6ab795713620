package sos

import (
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// floatPoly is a polynomial with rounded coefficients.
type floatPoly []floatTerm

type floatTerm struct {
	monomial poly.Monomial
	value    float64
}

func approximate(p poly.Poly) floatPoly {
	terms := make(floatPoly, 0, p.Len())
	for m, c := range p.Terms() {
		terms = append(terms, floatTerm{m, toFloat(c)})
	}
	return terms
}

func toFloat(c *big.Rat) float64 {
	value, _ := c.Float64()
	return value
}

func powerOfTwo(exponent int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(exponent, -exponent))))
	if exponent < 0 {
		power.Inv(power)
	}
	return power
}

// magnitude is the binary logarithm of |c|, to within 1.
func magnitude(c *big.Rat) int { return c.Num().BitLen() - c.Denom().BitLen() }

// largestTerm returns the term of a nonzero polynomial whose coefficient is about the largest.
func largestTerm(p poly.Poly) (monomial poly.Monomial, coefficient *big.Rat) {
	for m, c := range p.Terms() {
		if coefficient == nil || magnitude(c) > magnitude(coefficient) {
			monomial, coefficient = m, c
		}
	}
	return monomial, coefficient
}

// onGrid cuts c to a multiple of 2^exponent.
func onGrid(c *big.Rat, exponent int) *big.Rat {
	step := powerOfTwo(exponent)
	steps := new(big.Rat).Quo(c, step)
	return step.Mul(step, new(big.Rat).SetInt(new(big.Int).Quo(steps.Num(), steps.Denom())))
}

// simpleFraction returns the first convergent of x's continued fraction that lies within the tolerance.
func simpleFraction(x, tolerance float64) *big.Rat {
	top, bottom, lastTop, lastBottom := math.Round(x), 1.0, 1.0, 0.0
	for rest := x - top; math.Abs(top/bottom-x) > tolerance; {
		digit := math.Round(1 / rest)
		rest = 1/rest - digit
		top, bottom, lastTop, lastBottom = digit*top+lastTop, digit*bottom+lastBottom, top, bottom
	}
	return big.NewRat(int64(top), int64(bottom))
}
