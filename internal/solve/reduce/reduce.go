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
// never changed once made, but is not safe for concurrent use.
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
	guard  Guard
	// removedBy gives the change that removed a variable, for the changes that have been asked about so far.
	removedBy map[poly.Var]int
}

// Guard reports whether a change may be made in a system at all. It may read the system's changes, but not its G.
type Guard func(*System, proof.Change) bool

// New returns a system with no constraint.
func New(limit Limit) *System { return &System{limit: limit} }

// NewGuarded is New for a caller that knows of variables which may not be removed.
func NewGuarded(limit Limit, guard Guard) *System { return &System{limit: limit, guard: guard} }

// With adds constraints, and removes what variables it can.
func (s *System) With(constraints ...model.Constraint) *System {
	return s.extended(constraints).solved()
}

// Define adds the equality of v and a value without it, unless that is known. It removes v, whatever the guard says.
func (s *System) Define(v poly.Var, value poly.Poly) *System {
	difference := poly.Variable(v).Sub(value)
	equality := model.NewConstraint(difference, model.Zero)
	isKnown := func(c model.Constraint) bool { return c.IsEquality() && c.Key() == equality.Key() }
	if s.Substitute(difference).IsZero() || slices.ContainsFunc(s.Cube, isKnown) {
		return s
	}
	grown := s.extended([]model.Constraint{equality})
	if value, solved := grown.G[len(s.G)].Solve(v); solved {
		e := elimination{System: grown}
		e.change(proof.Change{Var: v, Value: value}, len(s.G))
		e.finish()
	}
	return grown.solved()
}

// Source returns the equality that removed a variable, if one did.
func (s *System) Source(v poly.Var) (equality int, removed bool) {
	k, removed := s.changeOf(v)
	if !removed {
		return 0, false
	}
	return s.source[k], true
}

func (s *System) changeOf(v poly.Var) (change int, removed bool) {
	const few = 16
	if len(s.Changes) <= few {
		change = slices.IndexFunc(s.Changes, func(c proof.Change) bool { return c.Var == v })
		return change, change >= 0
	}
	if s.removedBy == nil {
		s.removedBy = make(map[poly.Var]int, len(s.Changes))
	}
	for k := len(s.removedBy); k < len(s.Changes); k++ {
		s.removedBy[s.Changes[k].Var] = k
	}
	change, removed = s.removedBy[v]
	return change, removed
}

// reaching lists, in order, the changes of some variables and of those that their values bring in.
func (s *System) reaching(vars []poly.Var) (changes []int) {
	seen := map[int]bool{}
	for ; len(vars) > 0; vars = vars[1:] {
		if k, removed := s.changeOf(vars[0]); removed && !seen[k] {
			seen[k] = true
			changes = append(changes, k)
			vars = append(vars, s.Changes[k].Value.Vars()...)
		}
	}
	slices.Sort(changes)
	return changes
}

func sorted(indexes []int) []int { return slices.Compact(slices.Sorted(slices.Values(indexes))) }

// Substitute writes a polynomial in the variables that remain.
func (s *System) Substitute(p poly.Poly) poly.Poly {
	if len(s.Changes) == 0 {
		return p
	}
	rewriting := poly.NewRewriting([]poly.Poly{p})
	for _, k := range s.reaching(p.Vars()) {
		rewriting.Substitute(s.Changes[k].Var, s.Changes[k].Value)
	}
	return rewriting.Poly(0)
}

// Free lists the given variables that no equality defines.
func (s *System) Free(vars []poly.Var) []poly.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v poly.Var) bool {
		_, removed := s.changeOf(v)
		return removed
	})
}

// IsTrue reports whether the changes have left of a constraint a number that satisfies it.
func (s *System) IsTrue(i int) bool { return Satisfies(s.G[i], s.Cube[i]) }

// Satisfies reports whether g, which stands for the oriented polynomial of a constraint, is a number that satisfies it.
func Satisfies(g poly.Poly, c model.Constraint) bool {
	switch {
	case g.IsZero():
		return !c.IsStrict()
	case g.Degree() > 0 || c.IsEquality():
		return false
	default:
		return g.Coefficient(poly.One).Sign() > 0
	}
}
