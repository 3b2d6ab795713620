package algebra

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// LinearFactors lists the different factors of degree 1, with rational coefficients, of a polynomial.
//
// Such a factor meets a line in a rational point. If no other factor passes through that point, the lowest terms
// about it are a power of this one.
func LinearFactors(p poly.Poly) (factors []poly.Poly) {
	for _, v := range p.Vars() {
		// Values with no simple relation, so that the line misses the points where factors meet.
		at := Point{}
		for k, u := range p.Vars() {
			if u != v {
				at[u] = whole(101 + 37*k*(k+3))
			}
		}
		for _, root := range rationalRoots(at.fix(p)) {
			at[v] = root
			factor, found := tangent(p, v, at)
			if !found {
				continue
			}
			if power, cofactor := DivideOut(p, factor); power > 0 {
				factors = append(factors, factor)
				p = cofactor
			}
		}
	}
	return factors
}

// tangent returns the tangent plane, at a zero of p, of the last derivative in v that is 0 there.
func tangent(p poly.Poly, v poly.Var, at Point) (plane poly.Poly, found bool) {
	for p.DegreeIn(v) > 0 && derivative(p, v).Eval(at.Value).Sign() == 0 {
		p = derivative(p, v)
	}
	for _, u := range p.Vars() {
		offset := poly.Variable(u).Sub(poly.Constant(at.Value(u)))
		plane = plane.Add(offset.Scale(derivative(p, u).Eval(at.Value)))
	}
	plane, _ = plane.Primitive()
	return plane, plane.Degree() == 1
}

// LeadingFactors lists the linear factors of the highest terms of a nonlinear polynomial, if those are few.
func LeadingFactors(p poly.Poly) []poly.Poly {
	// maxFactored bounds the terms, and so the cost of isolating roots.
	const maxFactored = 64
	var highest poly.Sum
	for m, c := range p.Terms() {
		if m.Degree() == p.Degree() {
			highest.Add(poly.Term(c, m))
		}
	}
	if p.Degree() < 2 || highest.Len() > maxFactored {
		return nil
	}
	return LinearFactors(highest.Poly())
}
