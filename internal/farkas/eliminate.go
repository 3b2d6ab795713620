package farkas

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// maxDegree stops substitutions whose result no program of a practical size could use.
const maxDegree = 8

// system is a cube in which each equality that defines a variable has been substituted.
type system struct {
	cube []model.Constraint
	// g holds each oriented constraint after the changes, and rests lists the equalities that changed it.
	g     []poly.Poly
	rests [][]int
	// changes are in the order of their making; change k comes from the equality source[k].
	changes []proof.Change
	source  []int
}

// eliminate removes what variables it can.
func eliminate(cube []model.Constraint) *system {
	s := &system{cube: cube, g: make([]poly.Poly, len(cube)), rests: make([][]int, len(cube))}
	for i, c := range cube {
		s.g[i] = c.Oriented()
	}
	for i, c := range cube {
		if !c.IsEquality() {
			continue
		}
		// The next step's variables have the higher numbers, so the dynamics go first.
		for _, v := range slices.Backward(s.g[i].Vars()) {
			if value, solved := s.g[i].Solve(v); solved && s.staysSmall(v, value) {
				s.change(proof.Change{Var: v, Value: value}, i)
				break
			}
		}
	}
	return s
}

func (s *system) staysSmall(v poly.Var, value poly.Poly) bool {
	return !slices.ContainsFunc(s.g, func(g poly.Poly) bool { return g.DegreeIn(v)*value.Degree() > maxDegree })
}

func (s *system) change(change proof.Change, source int) {
	rests := append(slices.Clone(s.rests[source]), source)
	s.changes, s.source = append(s.changes, change), append(s.source, source)
	for i, g := range s.g {
		if g.DegreeIn(change.Var) > 0 {
			s.g[i] = g.Substitute(change.Var, change.Value)
			s.rests[i] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.rests[i], rests))))
		}
	}
}

// groups lists the sets of constraints among which to look for a contradiction, the smaller first:
// those that read no variable beyond the first constraint's, and then all.
func (s *system) groups() [][]int {
	near, all := s.within(s.g[0].Vars()), s.where(func(poly.Poly) bool { return true })
	if len(near) == len(all) {
		return [][]int{all}
	}
	return [][]int{near, all}
}

// within lists the constraints that read no other variables than the given ones.
func (s *system) within(vars []poly.Var) []int {
	return s.where(func(g poly.Poly) bool {
		return !slices.ContainsFunc(g.Vars(), func(v poly.Var) bool { return !slices.Contains(vars, v) })
	})
}

// where lists the constraints that pass the test, less those that have become 0 >= 0 or 0 == 0.
func (s *system) where(test func(poly.Poly) bool) []int {
	var chosen []int
	for i, g := range s.g {
		if (!g.IsZero() || s.cube[i].IsStrict()) && test(g) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// complete finishes an identity that numbers its constraints as the cube does. The fact keeps just the
// constraints that the identity uses, and the equalities on which they rest.
func (s *system) complete(identity proof.Fact) *proof.Fact {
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
		identity.Constraints = append(identity.Constraints, s.cube[i])
	}
	for k, change := range s.changes {
		if slices.Contains(kept, s.source[k]) {
			identity.Changes = append(identity.Changes, change)
		}
	}
	return &identity
}
