package finite

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// mostEnds bounds the ends of a variable's range from which values are tried.
const mostEnds = 4

// narrowed gives one value to each of some states or inputs that cannot matter, so that it need not be finite. That
// value must meet each conjunct that reads it whatever the others are, so that those keep all their values.
func (m *Model) narrowed(plant *model.Plant, set model.Set, vars []poly.Var) model.Set {
	conjuncts := set.Conjuncts()
	readers := map[int][]model.Set{}
	for _, conjunct := range conjuncts {
		for _, i := range m.Indices(0, conjunct.Vars()) {
			readers[i] = append(readers[i], conjunct)
		}
	}
	matters := m.influence(plant)
	for _, v := range vars {
		i := m.system.Coordinate(v).Index
		if matters[i] {
			continue
		}
		own := model.And(readers[i]...)
		for _, value := range likelyValues(own, v) {
			left := own.Map(func(p poly.Poly) poly.Poly { return p.Substitute(v, poly.Constant(value)) })
			if left.IsEverything() {
				conjuncts = append(slices.Clip(conjuncts), model.Smooth(poly.Constant(value)).Defines(v))
				break
			}
		}
	}
	return model.And(conjuncts...)
}

// influence marks the states and inputs on which the atoms or a plant's domain can ever depend.
func (m *Model) influence(plant *model.Plant) []bool {
	queue := m.Indices(0, plant.Domain.Vars())
	for trace := range m.Problem.Prefix {
		queue = append(queue, m.Reads(trace)...)
	}
	matters := make([]bool, m.system.Width())
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		if !matters[i] && i < len(plant.Dynamics) {
			queue = append(queue, m.Indices(0, plant.Dynamics[i].Vars())...)
		}
		matters[i] = true
	}
	return matters
}

// likelyValues lists 0, the first ends that a set gives a variable, and numbers between and beside those.
func likelyValues(set model.Set, v poly.Var) []*big.Rat {
	var ends []*big.Rat
	for c := range set.Constraints() {
		if end, isLinear := c.Poly().Solve(v); isLinear && end.Degree() == 0 && len(ends) < mostEnds {
			ends = append(ends, end.Coefficient(poly.One))
		}
	}
	values := append([]*big.Rat{new(big.Rat)}, ends...)
	for k, end := range ends {
		middle := new(big.Rat).Add(end, ends[(k+1)%len(ends)])
		middle.Mul(middle, big.NewRat(1, 2))
		values = append(values, middle, new(big.Rat).Add(end, big.NewRat(1, 1)), new(big.Rat).Sub(end, big.NewRat(1, 1)))
	}
	return values
}
