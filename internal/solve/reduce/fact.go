package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Support lists the given constraints and the equalities on which they rest, in order.
func (s *System) Support(constraints []int) []int {
	all := slices.Clone(constraints)
	for _, i := range constraints {
		all = append(all, s.rests[i]...)
	}
	return sorted(all)
}

// Complete makes a fact of an identity over G. The identity may have changes of its own, which must be invertible.
// The fact keeps just the support of what the identity uses, and the changes that touch it.
func (s *System) Complete(identity proof.Fact) *proof.Fact {
	used := slices.Clone(identity.Positive)
	for _, term := range identity.Terms {
		used = append(used, term.Factors...)
	}
	for _, multiple := range identity.Multiples {
		used = append(used, multiple.Of)
	}
	kept := s.Support(used)
	fact := Renumber(identity, func(i int) int {
		place, _ := slices.BinarySearch(kept, i)
		return place
	})
	for _, i := range kept {
		fact.Constraints = append(fact.Constraints, s.Cube[i])
	}
	fact.Changes = nil
	for k, change := range s.Changes {
		if _, isKept := slices.BinarySearch(kept, s.source[k]); isKept {
			fact.Changes = append(fact.Changes, change)
		}
	}
	fact.Changes = append(fact.Changes, s.touching(used, identity.Changes)...)
	return &fact
}

// touching returns those of some further changes that reach the given constraints.
func (s *System) touching(constraints []int, changes []proof.Change) (needed []proof.Change) {
	if len(changes) == 0 {
		return nil
	}
	isRead := map[poly.Var]bool{}
	read := func(p poly.Poly) {
		for _, v := range p.Vars() {
			isRead[v] = true
		}
	}
	for _, i := range sorted(constraints) {
		read(s.G[i])
	}
	for _, change := range changes {
		if isRead[change.Var] {
			needed = append(needed, change)
			read(change.Value)
		}
	}
	return needed
}

// Renumber returns an identity that refers to constraint number(i) wherever the given one refers to i.
func Renumber(identity proof.Fact, number func(i int) int) proof.Fact {
	each := func(indexes []int) (numbers []int) {
		for _, i := range indexes {
			numbers = append(numbers, number(i))
		}
		return numbers
	}
	identity.Positive = each(identity.Positive)
	identity.Terms = slices.Clone(identity.Terms)
	for k, term := range identity.Terms {
		identity.Terms[k].Factors = each(term.Factors)
	}
	identity.Multiples = slices.Clone(identity.Multiples)
	for k, multiple := range identity.Multiples {
		identity.Multiples[k].Of = number(multiple.Of)
	}
	return identity
}
