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
// variable, it keeps the shortest, and takes the range of each other one.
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
		v, within, _ := rangeOf(conjuncts[k])
		from := func(end *big.Rat) poly.Poly { return poly.Variable(v).Sub(poly.Constant(end)) }
		conjuncts[k] = model.And(model.Where(from(within.Low), model.NonNegative), model.Where(from(within.High), model.NonPositive))
		differs = true
	}
	return model.And(conjuncts...), differs
}

// rangeOf reads a union of values of one variable.
func rangeOf(set model.Set) (v poly.Var, within interval.Interval, isList bool) {
	if set.Kind() != model.Union || set.IsNothing() {
		return v, within, false
	}
	var values []*big.Rat
	for k, part := range set.Parts() {
		if part.Kind() != model.Basic || !pinsAlone(part.Constraint()) {
			return v, within, false
		}
		own := part.Constraint().Poly().Vars()[0]
		if k > 0 && own != v {
			return v, within, false
		}
		v = own
		value, _ := part.Constraint().Poly().Solve(v)
		values = append(values, value.Coefficient(poly.One))
	}
	return v, interval.Hull(values...), true
}
