package branch

import (
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

const (
	// Each sum is enclosed on every box, so they are few and short.
	maxSums, maxSumTerms, maxSumDegree = 4, 2000, 64
	// Two curvatures cancel if the cosine of the angle between them is below this. Under half of either is then left.
	cancellingCosine = -0.87
	// sumBits is the length of a sum's weight. The leaves can add what is missing.
	sumBits = 16
)

// A curvature is the nonlinear part of an inequality, with the definitions put in.
type curvature struct {
	part         proof.Weight
	monomials    []poly.Monomial
	coefficients map[poly.Monomial]float64
}

// cancellingSums pairs inequalities whose curvatures nearly cancel, as those of V(x) <= 1 and V(x') > 1 do. On a box
// each would be overestimated by its whole curvature, and their sum only by what is left.
func (c *conjunction) cancellingSums(constraints []model.Constraint, definitions []proof.Elimination) (sums []proof.Combination) {
	var earlier []curvature
	for i, constraint := range constraints {
		if constraint.IsEquality() || constraint.Signs() == model.NonZero {
			continue
		}
		g := c.curvature(i, constraint, definitions)
		for _, f := range earlier {
			if overlap := f.dot(g); len(sums) < maxSums && overlap < cancellingCosine*math.Sqrt(f.dot(f)*g.dot(g)) {
				by := short(-overlap/f.dot(f), sumBits)
				sums = append(sums, proof.Combination{{Of: f.part.Of, By: by * f.part.By}, g.part})
			}
		}
		earlier = append(earlier, g)
	}
	return sums
}

// curvature is empty if the polynomial might get too long.
func (c *conjunction) curvature(i int, constraint model.Constraint, definitions []proof.Elimination) curvature {
	f := curvature{part: proof.Weight{Of: i, By: 1}, coefficients: map[poly.Monomial]float64{}}
	if constraint.Signs()&model.Negative != 0 {
		f.part.By = -1
	}
	p := expr.Normalised(constraint.Poly())
	for _, d := range definitions {
		value := c.definitions[d.Var].value
		terms := 0.0
		for monomial := range p.Support() {
			terms += termsOfPower(value.Len(), monomial.Exponent(d.Var))
		}
		if terms > maxSumTerms || p.Degree()*value.Degree() > maxSumDegree {
			return f
		}
		p = p.Substitute(d.Var, value)
	}
	for monomial, coefficient := range p.Terms() {
		if monomial.Degree() > 1 {
			nearest, _ := coefficient.Float64()
			f.monomials = append(f.monomials, monomial)
			f.coefficients[monomial] = f.part.By * nearest
		}
	}
	return f
}

// termsOfPower is the most terms that a power of a polynomial can have.
func termsOfPower(terms, exponent int) float64 {
	count, _ := new(big.Int).Binomial(int64(max(terms, 1)+exponent-1), int64(exponent)).Float64()
	return count
}

func (f curvature) dot(g curvature) (total float64) {
	for _, monomial := range f.monomials {
		total += float64(f.coefficients[monomial] * g.coefficients[monomial])
	}
	return total
}
