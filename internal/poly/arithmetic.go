package poly

import "math/big"

// Sum accumulates a long sum without building the partial results. The zero value is 0.
type Sum struct {
	numerators  map[Monomial]*big.Int
	denominator big.Int
}

// Add adds p.
func (s *Sum) Add(p Poly) { s.AddProduct(FromMonomial(One), p) }

// AddProduct adds p times q.
func (s *Sum) AddProduct(p, q Poly) {
	if p.IsZero() || q.IsZero() {
		return
	}
	factor := s.admit(new(big.Int).Mul(p.denominator, q.denominator))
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
}

// admit makes the sum's denominator a multiple of d, and returns their quotient.
func (s *Sum) admit(d *big.Int) *big.Int {
	if s.numerators == nil {
		s.numerators = map[Monomial]*big.Int{}
		s.denominator.Set(d)
	}
	quotient, remainder := new(big.Int).QuoRem(&s.denominator, d, new(big.Int))
	if remainder.Sign() == 0 {
		return quotient
	}
	common := new(big.Int).GCD(nil, nil, remainder, d)
	missing := new(big.Int).Quo(d, common)
	for _, numerator := range s.numerators {
		numerator.Mul(numerator, missing)
	}
	quotient.Quo(&s.denominator, common)
	s.denominator.Mul(&s.denominator, missing)
	return quotient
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

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	var sum Sum
	sum.Add(p)
	sum.Add(q)
	return sum.Poly()
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Poly) Neg() Poly { return Poly{divided(p.terms, big.NewInt(-1)), p.denominator} }

// Scale returns c times p.
func (p Poly) Scale(c *big.Rat) Poly {
	if p.IsZero() || c.Sign() == 0 {
		return Poly{}
	}
	terms := make([]term, len(p.terms))
	for i, t := range p.terms {
		terms[i] = term{t.monomial, new(big.Int).Mul(t.numerator, c.Num())}
	}
	return reduced(terms, new(big.Int).Mul(p.denominator, c.Denom()))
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
