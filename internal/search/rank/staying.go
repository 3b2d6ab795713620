package rank

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// staying says what Product.Staying does, in fewer cases. That lists each way in which the next step stays in the loop,
// and most of those differ in nothing that a rank can use.
func (l *loop) staying(i int) []model.Set {
	edges := l.automaton().Edges
	var onward automaton.Guard
	for _, k := range l.edges {
		if edges[k].From == edges[i].To {
			onward = append(onward, edges[k].Guard...)
		}
	}
	system := l.product.System
	next := model.And(l.product.Problem.Guard(merged(onward)), l.product.Choice(edges[i].To)).Conjuncts()
	readsState := func(set model.Set) bool { return slices.ContainsFunc(system.Leaves(set.Vars()), system.IsState) }
	readsBoth := func(set model.Set) bool {
		return readsState(set) && slices.ContainsFunc(system.Leaves(set.Vars()), func(v poly.Var) bool { return !system.IsState(v) })
	}
	if !slices.ContainsFunc(next, readsBoth) {
		next = slices.DeleteFunc(slices.Clone(next), func(set model.Set) bool { return !readsState(set) })
	}
	return append(l.product.Taken(i), l.product.Step, model.And(next...).Rename(system.Next))
}

// merged drops each literal whose opposite the guard allows too, and then each cube that implies another.
func merged(guard automaton.Guard) (simple automaton.Guard) {
	implies := func(cube, other automaton.Cube) bool {
		return !slices.ContainsFunc(other, func(l automaton.Literal) bool { return !slices.Contains(cube, l) })
	}
	guard = slices.Clone(guard)
	for i := range guard {
		for k := range slices.Backward(guard[i]) {
			flipped := slices.Clone(guard[i])
			flipped[k].Negated = !flipped[k].Negated
			if slices.ContainsFunc(guard, func(other automaton.Cube) bool { return implies(flipped, other) }) {
				guard[i] = slices.Delete(flipped, k, k+1)
			}
		}
	}
	slices.SortStableFunc(guard, func(a, b automaton.Cube) int { return len(a) - len(b) })
	for _, cube := range guard {
		if !slices.ContainsFunc(simple, func(other automaton.Cube) bool { return implies(cube, other) }) {
			simple = append(simple, cube)
		}
	}
	return simple
}
