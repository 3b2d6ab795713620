package poly

import "math/big"

// Sum accumulates a long sum without building the partial results. The zero value is 0.
type Sum struct {
	numerators  map[Monomial]*big.Int
	denominator big.Int
}

// Add adds p.
func (s *Sum) Add(p Poly) { s.AddProduct(FromMonomial(One), p) }

// AddProduct adds p times q, and reports whether that took a larger common denominator.
func (s *Sum) AddProduct(p, q Poly) (rescaled bool) {
	if p.IsZero() || q.IsZero() {
		return false
	}
	factor, rescaled := s.admit(new(big.Int).Mul(p.denominator, q.denominator))
	var scaled, product big.Int
	for _, a := range p.terms {
		scaled.Mul(a.numerator, factor)
		for _, b := range q.terms {
			monomial := a.monomial.Mul(b.monomial)
			if numerator, found := s.numerators[monomial]; found {
				numerator.Add(numerator, product.Mul(&scaled, b.numerator))
			} else {
				s.numerators[monomial] = new(big.Int).Mul(&scaled, b.numerator)
			}
		}
	}
	return rescaled
}

// admit makes the sum's denominator a multiple of d, and returns their quotient.
func (s *Sum) admit(d *big.Int) (quotient *big.Int, rescaled bool) {
	if s.numerators == nil {
		s.numerators = map[Monomial]*big.Int{}
		s.denominator.Set(d)
	}
	quotient, remainder := new(big.Int).QuoRem(&s.denominator, d, new(big.Int))
	if remainder.Sign() == 0 {
		return quotient, false
	}
	common := new(big.Int).GCD(nil, nil, remainder, d)
	missing := new(big.Int).Quo(d, common)
	for _, numerator := range s.numerators {
		numerator.Mul(numerator, missing)
	}
	quotient.Quo(&s.denominator, common)
	s.denominator.Mul(&s.denominator, missing)
	return quotient, true
}

// Len returns the number of monomials met so far.
func (s *Sum) Len() int { return len(s.numerators) }

// Bits returns the length of the common denominator so far.
func (s *Sum) Bits() int { return s.denominator.BitLen() }

// Poly returns the sum and resets s to 0.
func (s *Sum) Poly() Poly {
	terms := make([]term, 0, len(s.numerators))
	for monomial, numerator := range s.numerators {
		if numerator.Sign() != 0 {
			terms = append(terms, term{monomial, numerator})
		}
	}
	s.numerators = nil
	sortTerms(terms)
	return reduced(terms, &s.denominator)
}

// Add returns p + q. It merges the terms, which are in order already.
func (p Poly) Add(q Poly) Poly {
	switch {
	case p.IsZero():
		return q
	case q.IsZero():
		return p
	}
	common := new(big.Int).GCD(nil, nil, p.denominator, q.denominator)
	pFactor, qFactor := new(big.Int).Quo(q.denominator, common), new(big.Int).Quo(p.denominator, common)
	left, right := multiplied(p.terms, pFactor), multiplied(q.terms, qFactor)
	terms := make([]term, 0, len(left)+len(right))
	for len(left) > 0 && len(right) > 0 {
		switch order := left[0].monomial.Compare(right[0].monomial); {
		case order < 0:
			terms = append(terms, left[0])
			left = left[1:]
		case order > 0:
			terms = append(terms, right[0])
			right = right[1:]
		default:
			if sum := new(big.Int).Add(left[0].numerator, right[0].numerator); sum.Sign() != 0 {
				terms = append(terms, term{left[0].monomial, sum})
			}
			left, right = left[1:], right[1:]
		}
	}
	return reduced(append(append(terms, left...), right...), pFactor.Mul(pFactor, p.denominator))
}

func multiplied(terms []term, factor *big.Int) []term {
	if factor.Cmp(unit) == 0 {
		return terms
	}
	products := make([]term, len(terms))
	for i, t := range terms {
		products[i] = term{t.monomial, new(big.Int).Mul(t.numerator, factor)}
	}
	return products
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Poly) Neg() Poly { return Poly{multiplied(p.terms, big.NewInt(-1)), p.denominator} }

// Scale returns c times p.
func (p Poly) Scale(c *big.Rat) Poly {
	if p.IsZero() || c.Sign() == 0 {
		return Poly{}
	}
	return reduced(multiplied(p.terms, c.Num()), new(big.Int).Mul(p.denominator, c.Denom()))
}

// Mul returns p times q.
func (p Poly) Mul(q Poly) Poly {
	var sum Sum
	sum.AddProduct(p, q)
	return sum.Poly()
}

// Pow returns p to a natural exponent.
func (p Poly) Pow(exponent int) Poly {
	power := Int(1)
	for range exponent {
		power = power.Mul(p)
	}
	return power
}
