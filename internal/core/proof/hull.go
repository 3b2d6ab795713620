package proof

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxValuations is the most combinations of listed values that Hull leaves.
const maxValuations = 16

// Hull returns a superset with fewer cases, and whether it differs. Of the conjuncts that list the values of one
// linear form, it keeps the shortest, and takes the range of each other one.
func Hull(set model.Set) (hull model.Set, differs bool) {
	conjuncts := slices.Clone(set.Conjuncts())
	var lists []int
	for k, conjunct := range conjuncts {
		if _, _, isList := rangeOf(conjunct); isList {
			lists = append(lists, k)
		}
	}
	length := func(k int) int { return len(conjuncts[k].Parts()) }
	slices.SortStableFunc(lists, func(j, k int) int { return length(j) - length(k) })
	valuations := 1
	for _, k := range lists {
		if valuations*length(k) <= maxValuations {
			valuations *= length(k)
			continue
		}
		form, within, _ := rangeOf(conjuncts[k])
		from := func(end *big.Rat) poly.Poly { return form.Sub(poly.Constant(end)) }
		conjuncts[k] = model.And(model.Where(from(within.Low), model.NonNegative), model.Where(from(within.High), model.NonPositive))
		differs = true
	}
	return model.And(conjuncts...), differs
}

// rangeOf reads a union of values of one linear form.
func rangeOf(set model.Set) (form poly.Poly, within interval.Interval, isList bool) {
	if set.Kind() != model.Union || set.IsNothing() {
		return form, within, false
	}
	var values []*big.Rat
	for k, part := range set.Parts() {
		if part.Kind() != model.Basic {
			return form, within, false
		}
		own, isLinear := formOf(part.Constraint())
		if !isLinear || k > 0 && !own.Equal(form) {
			return form, within, false
		}
		form = own
		first := form.Vars()[0]
		value, _ := part.Constraint().Poly().Solve(first)
		values = append(values, value.Coefficient(poly.One))
	}
	return form, interval.Hull(values...), true
}
