// Package reduce does the exact linear algebra of searches: it substitutes the equalities of a
// conjunction, splits it into independent parts, and finds linear dependencies among polynomials.
package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Limit reports whether a change may be made in a polynomial. An equality is substituted everywhere or not at all.
type Limit func(p poly.Poly, change proof.Change) bool

// maxDegree is the highest degree that a linear program over products or a local search can use.
const maxDegree = 8

// LowDegree refuses a nonlinear change that raises a power of its variable above maxDegree.
func LowDegree(p poly.Poly, change proof.Change) bool {
	degree := change.Value.Degree()
	if degree <= 1 {
		return true
	}
	power := p.DegreeIn(change.Var)
	return power <= 1 || power*degree <= maxDegree
}

// System is a conjunction in which each equality that defines a variable has been substituted. It is
// never changed once made.
type System struct {
	Cube []model.Constraint
	// G holds each oriented constraint after the changes.
	G []poly.Poly
	// Changes are in the order of their making.
	Changes []proof.Change
	// source gives the equality behind each change, and rests lists those that changed each constraint.
	source []int
	rests  [][]int
	limit  Limit
}

// New returns a system with no constraint.
func New(limit Limit) *System { return &System{limit: limit} }

// With adds constraints, and removes what variables it can.
func (s *System) With(constraints ...model.Constraint) *System {
	grown := &System{
		Cube:    slices.Concat(s.Cube, constraints),
		G:       slices.Clone(s.G),
		Changes: slices.Clip(s.Changes),
		source:  slices.Clip(s.source),
		rests:   slices.Clone(s.rests),
		limit:   s.limit,
	}
	for _, c := range constraints {
		grown.G = append(grown.G, c.Oriented())
		grown.rests = append(grown.rests, nil)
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

// solve takes the last variable that it can, so that a next state is written in the current ones, and a
// witness in what it reads. Any other choice would be as right, and give denser polynomials.
func (s *System) solve(equality int) {
	for _, v := range slices.Backward(s.G[equality].Vars()) {
		value, solved := s.G[equality].Solve(v)
		if !solved {
			continue
		}
		change := proof.Change{Var: v, Value: value}
		if slices.ContainsFunc(s.G, func(g poly.Poly) bool { return !s.limit(g, change) }) {
			continue
		}
		s.Changes = append(s.Changes, change)
		s.source = append(s.source, equality)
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

// Free lists the given variables that no equality defines.
func (s *System) Free(vars []poly.Var) []poly.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v poly.Var) bool {
		return slices.ContainsFunc(s.Changes, func(c proof.Change) bool { return c.Var == v })
	})
}

// IsTrue reports whether the changes have left of a constraint a number that satisfies it.
func (s *System) IsTrue(i int) bool {
	switch g, c := s.G[i], s.Cube[i]; {
	case g.IsZero():
		return !c.IsStrict()
	case g.Degree() > 0 || c.IsEquality():
		return false
	default:
		return g.Coefficient(poly.One).Sign() > 0
	}
}
