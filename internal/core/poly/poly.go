// Package poly does exact arithmetic on polynomials with rational coefficients.
package poly

import (
	"iter"
	"math/big"
	"slices"
)

// Poly is an immutable polynomial. The zero value is 0.
//
// The coefficients share one denominator, so that arithmetic runs on integers and takes a greatest
// common divisor once for each result and not once for each step.
type Poly struct {
	terms       []term   // in the order of Monomial.Compare, none zero
	denominator *big.Int // positive, and shares no factor with all the numerators
}

type term struct {
	monomial  Monomial
	numerator *big.Int
}

var unit = big.NewInt(1)

// Int returns the constant n.
func Int(n int64) Poly { return Constant(new(big.Rat).SetInt64(n)) }

// Constant returns the constant c.
func Constant(c *big.Rat) Poly { return Term(c, One) }

// Variable returns the polynomial v.
func Variable(v Var) Poly { return FromMonomial(Power(v, 1)) }

// FromMonomial returns the polynomial m.
func FromMonomial(m Monomial) Poly { return Poly{[]term{{m, unit}}, unit} }

// Term returns c times m.
func Term(c *big.Rat, m Monomial) Poly {
	if c.Sign() == 0 {
		return Poly{}
	}
	return Poly{[]term{{m, new(big.Int).Set(c.Num())}}, new(big.Int).Set(c.Denom())}
}

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// Len returns the number of terms.
func (p Poly) Len() int { return len(p.terms) }

// Degree returns the total degree, which is 0 for every constant.
func (p Poly) Degree() int {
	if p.IsZero() {
		return 0
	}
	return p.terms[0].monomial.Degree()
}

// DegreeIn returns the highest exponent of v.
func (p Poly) DegreeIn(v Var) int {
	degree := 0
	for _, t := range p.terms {
		degree = max(degree, t.monomial.Exponent(v))
	}
	return degree
}

// Bits returns the length of the longest number that p stores.
func (p Poly) Bits() int {
	bits := 0
	for _, t := range p.terms {
		bits = max(bits, t.numerator.BitLen(), p.denominator.BitLen())
	}
	return bits
}

// Terms yields each monomial with a fresh copy of its coefficient, highest degree first.
func (p Poly) Terms() iter.Seq2[Monomial, *big.Rat] {
	return func(yield func(Monomial, *big.Rat) bool) {
		for _, t := range p.terms {
			if !yield(t.monomial, new(big.Rat).SetFrac(t.numerator, p.denominator)) {
				return
			}
		}
	}
}

// Support yields the monomials, highest degree first.
func (p Poly) Support() iter.Seq[Monomial] {
	return func(yield func(Monomial) bool) {
		for _, t := range p.terms {
			if !yield(t.monomial) {
				return
			}
		}
	}
}

// Coefficient returns a fresh copy of the coefficient of m.
func (p Poly) Coefficient(m Monomial) *big.Rat {
	i, found := slices.BinarySearchFunc(p.terms, m, func(t term, m Monomial) int { return t.monomial.Compare(m) })
	if !found {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(p.terms[i].numerator, p.denominator)
}

// Vars lists the variables that occur, in rising order.
func (p Poly) Vars() []Var {
	var vars []Var
	for _, t := range p.terms {
		for v := range t.monomial.Powers() {
			vars = append(vars, v)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	same := func(s, t term) bool { return s.monomial == t.monomial && s.numerator.Cmp(t.numerator) == 0 }
	return slices.EqualFunc(p.terms, q.terms, same) && (p.IsZero() || p.denominator.Cmp(q.denominator) == 0)
}

// Primitive returns the multiple of p whose coefficients are coprime integers, the first of them
// positive, and the sign of the factor. For 0 the sign is 0.
func (p Poly) Primitive() (Poly, int) {
	if p.IsZero() {
		return p, 0
	}
	sign := p.terms[0].numerator.Sign()
	divisor := content(p.terms, new(big.Int))
	if sign < 0 {
		divisor.Neg(divisor)
	}
	return Poly{divided(p.terms, divisor), unit}, sign
}

// content replaces divisor by its greatest common divisor with all the numerators.
func content(terms []term, divisor *big.Int) *big.Int {
	for _, t := range terms {
		if divisor.Cmp(unit) == 0 {
			break
		}
		divisor.GCD(nil, nil, divisor, t.numerator)
	}
	return divisor
}

func divided(terms []term, divisor *big.Int) []term {
	if divisor.Cmp(unit) == 0 {
		return terms
	}
	quotients := make([]term, len(terms))
	for i, t := range terms {
		quotients[i] = term{t.monomial, new(big.Int).Quo(t.numerator, divisor)}
	}
	return quotients
}

// Denominator returns the least positive number that makes every coefficient whole.
func (p Poly) Denominator() *big.Int {
	if p.IsZero() {
		return big.NewInt(1)
	}
	return new(big.Int).Set(p.denominator)
}

// reduced brings sorted, nonzero terms over a positive denominator to lowest terms.
func reduced(terms []term, denominator *big.Int) Poly {
	if len(terms) == 0 {
		return Poly{}
	}
	divisor := content(terms, new(big.Int).Set(denominator))
	return Poly{divided(terms, divisor), new(big.Int).Quo(denominator, divisor)}
}

func sortTerms(terms []term) {
	slices.SortFunc(terms, func(s, t term) int { return s.monomial.Compare(t.monomial) })
}
