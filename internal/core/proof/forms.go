package proof

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// formOf returns the form to which a linear equality gives a value. Its first weight is 1.
func formOf(c model.Constraint) (form poly.Poly, isLinear bool) {
	if !c.IsEquality() || c.Poly().Degree() != 1 {
		return form, false
	}
	form = c.Poly().Sub(poly.Constant(c.Poly().Coefficient(poly.One)))
	weight := form.Coefficient(poly.Power(form.Vars()[0], 1))
	return form.Scale(weight.Inv(weight)), true
}

// listsAForm reports whether each case of a union gives a value to the same linear form, as to a counter that is a
// mixture of states.
func listsAForm(union model.Set) bool {
	if len(union.Parts()) < 3 {
		return false
	}
	for _, part := range union.Parts()[0].Conjuncts() {
		if part.Kind() != model.Basic {
			continue
		}
		form, isLinear := formOf(part.Constraint())
		fixesIt := func(c model.Constraint) bool {
			own, isLinear := formOf(c)
			return isLinear && own.Equal(form)
		}
		if isLinear && eachCaseHas(union, fixesIt) {
			return true
		}
	}
	return false
}
