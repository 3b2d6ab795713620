// Package reduce simplifies a conjunction of constraints by exact changes of variable, and keeps the
// record that a proof needs of them.
package reduce

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// maxDegree stops substitutions whose result no program of a practical size could use.
const maxDegree = 24

// invertible is the source of a change that needs no equality.
const invertible = -1

// System is a cube in which each equality that defines a variable has been substituted.
type System struct {
	Cube []model.Constraint
	// G holds each oriented constraint after the changes, and rests lists the equalities that changed it.
	G     []poly.Poly
	rests [][]int
	// changes are in the order of their making; change k comes from the equality source[k].
	changes []proof.Change
	source  []int
}

// New eliminates what variables it can.
func New(cube []model.Constraint) *System {
	s := &System{Cube: cube, G: make([]poly.Poly, len(cube)), rests: make([][]int, len(cube))}
	for i, c := range cube {
		s.G[i] = c.Oriented()
	}
	for i, c := range cube {
		if !c.IsEquality() {
			continue
		}
		// The next step's variables have the higher numbers, so the dynamics go first.
		for _, v := range slices.Backward(s.G[i].Vars()) {
			if value, solved := s.G[i].Solve(v); solved && s.staysSmall(v, value) {
				s.change(proof.Change{Var: v, Value: value}, i, append(slices.Clone(s.rests[i]), i))
				break
			}
		}
	}
	return s
}

func (s *System) staysSmall(v poly.Var, value poly.Poly) bool {
	return !slices.ContainsFunc(s.G, func(g poly.Poly) bool { return g.DegreeIn(v)*value.Degree() > maxDegree })
}

// Rescale applies a change that can be undone.
func (s *System) Rescale(change proof.Change) { s.change(change, invertible, nil) }

func (s *System) change(change proof.Change, source int, rests []int) {
	s.changes, s.source = append(s.changes, change), append(s.source, source)
	for i, g := range s.G {
		if g.DegreeIn(change.Var) > 0 {
			s.G[i] = g.Substitute(change.Var, change.Value)
			s.rests[i] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.rests[i], rests))))
		}
	}
}

// Apply makes the changes so far in another polynomial.
func (s *System) Apply(p poly.Poly) poly.Poly {
	for _, change := range s.changes {
		p = p.Substitute(change.Var, change.Value)
	}
	return p
}

// Groups lists the sets of constraints among which to look for a contradiction, the smaller first:
// those that read no variable beyond the first constraint's, and then all.
func (s *System) Groups() [][]int {
	near, all := s.Within(s.G[0].Vars()), s.where(func(poly.Poly) bool { return true })
	if len(near) == len(all) {
		return [][]int{all}
	}
	return [][]int{near, all}
}

// Within lists the constraints that read no other variables than the given ones.
func (s *System) Within(vars []poly.Var) []int {
	return s.where(func(g poly.Poly) bool {
		return !slices.ContainsFunc(g.Vars(), func(v poly.Var) bool { return !slices.Contains(vars, v) })
	})
}

// Linked extends a list of variables by all that a chain of constraints joins to one of them.
func (s *System) Linked(vars []poly.Var) []poly.Var {
	for count := -1; count != len(vars); {
		count = len(vars)
		for _, g := range s.G {
			if own := g.Vars(); slices.ContainsFunc(own, func(v poly.Var) bool { return slices.Contains(vars, v) }) {
				vars = slices.Compact(slices.Sorted(slices.Values(slices.Concat(vars, own))))
			}
		}
	}
	return vars
}

// where lists the constraints that pass the test, less those that have become 0 >= 0 or 0 == 0.
func (s *System) where(test func(poly.Poly) bool) []int {
	var chosen []int
	for i, g := range s.G {
		if (!g.IsZero() || s.Cube[i].IsStrict()) && test(g) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// Fact completes an identity that numbers its constraints as the cube does. The fact keeps just the
// constraints that the identity uses, and the equalities on which they rest.
func (s *System) Fact(identity proof.Fact) *proof.Fact {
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
	var kept []int
	for _, i := range references {
		kept = append(append(kept, *i), s.rests[*i]...)
	}
	kept = slices.Compact(slices.Sorted(slices.Values(kept)))
	for _, i := range references {
		*i = slices.Index(kept, *i)
	}
	for _, i := range kept {
		identity.Constraints = append(identity.Constraints, s.Cube[i])
	}
	for k, change := range s.changes {
		if s.source[k] == invertible || slices.Contains(kept, s.source[k]) {
			identity.Changes = append(identity.Changes, change)
		}
	}
	return &identity
}
