package poly

import "math/big"

// Rename replaces each variable v by rename(v).
func (p Poly) Rename(rename func(Var) Var) Poly {
	var sum Sum
	for _, t := range p.terms {
		renamed := One
		for v, exponent := range t.monomial.Powers() {
			renamed = renamed.Mul(Power(rename(v), exponent))
		}
		sum.Add(Poly{[]term{{renamed, t.numerator}}, p.denominator})
	}
	return sum.Poly()
}

// Collect writes p as a polynomial in v: element k is the coefficient of v^k.
func (p Poly) Collect(v Var) []Poly {
	parts := make([][]term, p.DegreeIn(v)+1)
	for _, t := range p.terms {
		k := t.monomial.Exponent(v)
		parts[k] = append(parts[k], term{t.monomial.Without(v), t.numerator})
	}
	coefficients := make([]Poly, len(parts))
	for k, terms := range parts {
		// Dividing by one monomial keeps the order.
		coefficients[k] = reduced(terms, p.denominator)
	}
	return coefficients
}

// Substitute replaces v by value.
func (p Poly) Substitute(v Var, value Poly) Poly {
	if p.DegreeIn(v) == 0 {
		return p
	}
	var sum Sum
	parts := p.Collect(v)
	power := Int(1)
	for _, coefficient := range parts[1:] {
		power = power.Mul(value)
		sum.AddProduct(coefficient, power)
	}
	return parts[0].Add(sum.Poly())
}

// Compose replaces every variable v by value(v), all at once.
func (p Poly) Compose(value func(Var) Poly) Poly {
	powers := map[Monomial]Poly{}
	var sum Sum
	for _, t := range p.terms {
		product := Int(1)
		for v, exponent := range t.monomial.Powers() {
			key := Power(v, exponent)
			if _, known := powers[key]; !known {
				powers[key] = value(v).Pow(exponent)
			}
			product = product.Mul(powers[key])
		}
		sum.AddProduct(Poly{[]term{{One, t.numerator}}, p.denominator}, product)
	}
	return sum.Poly()
}

// Eval returns the value of p at a point.
func (p Poly) Eval(value func(Var) *big.Rat) *big.Rat {
	return p.Compose(func(v Var) Poly { return Constant(value(v)) }).Coefficient(One)
}

// Solve returns the value of v for which p is 0. It fails unless p is a nonzero constant times v
// plus terms without v.
func (p Poly) Solve(v Var) (Poly, bool) {
	parts := p.Collect(v)
	if len(parts) != 2 || parts[1].Degree() != 0 {
		return Poly{}, false
	}
	factor := parts[1].Coefficient(One)
	return parts[0].Scale(factor.Neg(factor.Inv(factor))), true
}
