package witness

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxCoefficients bounds a template, since a step of its fit costs their square for each residual.
const maxCoefficients = 400

// template is a policy whose values read parameters of the scaling, one for each coefficient.
type template struct {
	policy
	coefficients []coefficient
}

// coefficient stands for the unknown weight of a scaled quantity in the scaled value of a variable.
type coefficient struct {
	v        poly.Var
	quantity poly.Poly
}

// unit is what a weight of 1 is in the user's units.
type unit struct {
	size *big.Rat
	// isOffset says that the weight multiplies no variable.
	isOffset bool
}

func (t template) units(s *synthesis) (units []unit) {
	for _, c := range t.coefficients {
		_, size := s.scaling.Extent(c.v)
		for _, u := range c.quantity.Vars() {
			_, radius := s.scaling.Extent(u)
			size = new(big.Rat).Quo(size, radius)
		}
		units = append(units, unit{size, c.quantity.Degree() == 0})
	}
	return units
}

// affine lists the quantities of an affine function of some variables.
func (s *synthesis) affine(vars []poly.Var) []poly.Poly {
	quantities := []poly.Poly{poly.Int(1)}
	for _, u := range vars {
		quantities = append(quantities, s.scaling.ScaledVariable(u))
	}
	return quantities
}

// loosen adds to a law of v an unknown multiple of each quantity.
func (t *template) loosen(s *synthesis, v poly.Var, law poly.Poly, quantities []poly.Poly) poly.Poly {
	_, radius := s.scaling.Extent(v)
	for _, quantity := range quantities {
		law = law.Add(poly.Variable(s.scaling.Parameter(len(t.coefficients))).Mul(quantity).Scale(radius))
		t.coefficients = append(t.coefficients, coefficient{v, quantity})
	}
	return law
}

// member gives the coefficients exact weights.
func (t template) member(s *synthesis, weights []*big.Rat) policy {
	first := s.scaling.Parameter(0)
	fix := func(v poly.Var) poly.Poly {
		if v < first || model.IsTerm(v) {
			return poly.Variable(v)
		}
		return poly.Constant(weights[v-first])
	}
	member := t.policy
	member.values = slices.Clone(member.values)
	for k, own := range member.values {
		member.values[k].Value = own.Value.Map(func(p poly.Poly) poly.Poly { return p.Compose(fix) })
	}
	return member
}
