// Package reduce does the exact linear algebra of searches: it substitutes the equalities of a
// conjunction, and finds linear dependencies among polynomials.
package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxDegree stops substitutions whose result no program of a practical size could use.
const maxDegree = 8

// System is a conjunction in which each equality that defines a variable has been substituted. It is
// never changed once made. The zero value has no constraint.
type System struct {
	Cube []model.Constraint
	// G holds each oriented constraint after the changes.
	G []poly.Poly
	// Changes are in the order of their making.
	Changes []proof.Change
	// source gives the equality behind each change, and rests lists those that changed each constraint.
	source []int
	rests  [][]int
}

// With adds constraints, and removes what variables it can.
func (s *System) With(constraints ...model.Constraint) *System {
	grown := &System{
		Cube: slices.Concat(s.Cube, constraints), G: slices.Clone(s.G), rests: slices.Clone(s.rests),
		Changes: slices.Clip(s.Changes), source: slices.Clip(s.source),
	}
	for _, c := range constraints {
		grown.G, grown.rests = append(grown.G, c.Oriented()), append(grown.rests, nil)
		for k := range s.Changes {
			grown.apply(k, len(grown.G)-1)
		}
	}
	for before := -1; before < len(grown.Changes); {
		before = len(grown.Changes)
		for i, c := range grown.Cube {
			if c.IsEquality() && !grown.G[i].IsZero() {
				grown.solve(i)
			}
		}
	}
	return grown
}

// solve takes the highest variable that it can: the next step comes after the current one, and a
// witness after what it reads.
func (s *System) solve(equality int) {
	for _, v := range slices.Backward(s.G[equality].Vars()) {
		value, solved := s.G[equality].Solve(v)
		if !solved || value.Degree() > 1 && slices.ContainsFunc(s.G, func(g poly.Poly) bool { return g.DegreeIn(v) > 1 && g.DegreeIn(v)*value.Degree() > maxDegree }) {
			continue
		}
		s.Changes, s.source = append(s.Changes, proof.Change{Var: v, Value: value}), append(s.source, equality)
		for i := range s.G {
			s.apply(len(s.Changes)-1, i)
		}
		return
	}
}

func (s *System) apply(change, i int) {
	if c := s.Changes[change]; s.G[i].DegreeIn(c.Var) > 0 {
		s.G[i] = s.G[i].Substitute(c.Var, c.Value)
		s.rests[i] = sorted(slices.Concat(s.rests[i], s.rests[s.source[change]], s.source[change:change+1]))
	}
}

func sorted(indexes []int) []int { return slices.Compact(slices.Sorted(slices.Values(indexes))) }

// Substitute writes a polynomial in the variables that remain.
func (s *System) Substitute(p poly.Poly) poly.Poly {
	for _, c := range s.Changes {
		p = p.Substitute(c.Var, c.Value)
	}
	return p
}

// Support lists the given constraints and the equalities on which they rest, in order.
func (s *System) Support(constraints []int) []int {
	all := slices.Clone(constraints)
	for _, i := range constraints {
		all = append(all, s.rests[i]...)
	}
	return sorted(all)
}

// Complete finishes an identity over G. The fact keeps just the support of what the identity uses.
func (s *System) Complete(identity proof.Fact) *proof.Fact {
	identity.Positive, identity.Terms = slices.Clone(identity.Positive), slices.Clone(identity.Terms)
	var references []*int
	refer := func(indexes []int) {
		for k := range indexes {
			references = append(references, &indexes[k])
		}
	}
	refer(identity.Positive)
	for k := range identity.Terms {
		identity.Terms[k].Factors = slices.Clone(identity.Terms[k].Factors)
		refer(identity.Terms[k].Factors)
	}
	for k := range identity.Multiples {
		references = append(references, &identity.Multiples[k].Of)
	}
	var used []int
	for _, i := range references {
		used = append(used, *i)
	}
	kept := s.Support(used)
	for _, i := range references {
		*i = slices.Index(kept, *i)
	}
	for _, i := range kept {
		identity.Constraints = append(identity.Constraints, s.Cube[i])
	}
	var changes []proof.Change
	for k, change := range s.Changes {
		if slices.Contains(kept, s.source[k]) {
			changes = append(changes, change)
		}
	}
	identity.Changes = append(changes, identity.Changes...)
	return &identity
}
