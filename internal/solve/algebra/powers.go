package algebra

import (
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// signTrials is how many points must show a polynomial positive before it is taken for a sum of even powers.
const signTrials = 64

// Flats returns affine forms that a constraint seems to make 0, because it bounds a sum of their even powers by 0. For
// a quadratic that is certain. Above degree 2 it is a guess, which only a proof or an exact point may rest on.
func Flats(c model.Constraint) (forms []poly.Poly) {
	p := c.Poly()
	if p.Degree() == 2 {
		for _, square := range Vanishing(c) {
			forms = append(forms, square.Form)
		}
		return forms
	}
	if !boundsByZero(c) || !mayBeSumOfSquares(p) {
		return nil
	}
	// Each round takes off the highest terms, as they read about their own centre.
	for !p.IsZero() {
		top := Part(p, p.Degree(), p.Degree())
		if p.Degree() == 0 || !seemsDefinite(top) {
			return nil
		}
		own := centreForms(p, top)
		centre := Point{}
		for _, form := range slices.Backward(own) {
			value, _ := form.Solve(form.Vars()[0])
			centre[form.Vars()[0]] = value.Eval(centre.Value)
		}
		rest := p.Sub(top.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Sub(poly.Constant(centre.Value(v))) }))
		if rest.Len() >= p.Len() || rest.Bits() > 2*p.Bits() {
			return nil // a true summand leaves less behind
		}
		p = rest
		forms = append(forms, own...)
	}
	return forms
}

// centreForms returns, in echelon form, the derivatives of p of the last order but one. If its top terms are a form
// about some centre, they are 0 there.
func centreForms(p, top poly.Poly) (forms []poly.Poly) {
	for m := range top.Support() {
		for v := range m.Powers() {
			form := lastDerivative(p, m, v)
			for _, known := range forms {
				form = modulo(form, known)
			}
			if form.Degree() == 1 {
				forms = append(forms, form)
			}
		}
	}
	return forms
}

// lastDerivative differentiates p by each factor of a monomial but for one v.
func lastDerivative(p poly.Poly, m poly.Monomial, v poly.Var) poly.Poly {
	m, _ = m.Over(poly.Power(v, 1))
	for u, exponent := range m.Powers() {
		for range exponent {
			p = derivative(p, u)
		}
	}
	return p
}

// modulo removes from p the first variable of an affine form that is 0.
func modulo(p, form poly.Poly) poly.Poly {
	v := form.Vars()[0]
	value, _ := form.Solve(v)
	return p.Substitute(v, value)
}

// seemsDefinite reports whether a form seems positive off one linear space.
func seemsDefinite(p poly.Poly) bool {
	if factors := LinearFactors(p); len(factors) > 0 {
		power, cofactor := DivideOut(p, factors[0])
		return power%2 == 0 && cofactor.Degree() == 0 && cofactor.Coefficient(poly.One).Sign() > 0
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range signTrials {
		at := Point{}
		for _, v := range p.Vars() {
			at[v] = quo(whole(random.IntN(2*signTrials)-signTrials), whole(1+random.IntN(signTrials)))
		}
		if p.Eval(at.Value).Sign() < 0 {
			return false
		}
	}
	return true
}

// boundsByZero reports whether a constraint reads p <= 0 or p == 0, where the first coefficient of p is positive.
func boundsByZero(c model.Constraint) bool { return c.Signs() == model.NonPositive || c.IsEquality() }

// mayBeSumOfSquares looks along the axes alone, which rules out most polynomials cheaply.
func mayBeSumOfSquares(p poly.Poly) bool {
	mayFall := func(v poly.Var) bool {
		degree := p.DegreeIn(v)
		return degree%2 == 1 || p.Coefficient(poly.Power(v, degree)).Sign() <= 0
	}
	return p.Coefficient(poly.One).Sign() >= 0 && !slices.ContainsFunc(p.Vars(), mayFall)
}
