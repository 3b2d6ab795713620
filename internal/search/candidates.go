package search

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
)

// candidates lists the pieces of the sets that could be part of an invariant: their conjuncts, the
// constraints in them, and both halves of each equality. Each reads only states, and is listed once.
func candidates(system *model.System, sets ...model.Set) []model.Set {
	var all []model.Set
	seen := map[string]bool{}
	add := func(set model.Set) {
		readsInput := slices.ContainsFunc(set.Vars(), func(v poly.Var) bool { return !system.IsState(v) })
		if key := set.String(); !readsInput && !seen[key] {
			seen[key], all = true, append(all, set)
		}
	}
	for _, set := range sets {
		for _, conjunct := range set.Conjuncts() {
			add(conjunct)
		}
		for c := range set.Constraints() {
			if add(c.Set()); c.IsEquality() {
				add(c.WithSigns(model.NonNegative).Set())
				add(c.WithSigns(model.NonPositive).Set())
			}
		}
	}
	return all
}

// inductiveSubset drops each candidate that the others do not keep, until all that remain keep one
// another. The result is the largest such subset (the Houdini algorithm).
func inductiveSubset(sets []model.Set, keeps func(all, one model.Set) bool) []model.Set {
	for {
		all, before := model.And(sets...), len(sets)
		sets = slices.DeleteFunc(slices.Clone(sets), func(one model.Set) bool { return !keeps(all, one) })
		if len(sets) == before {
			return sets
		}
	}
}
