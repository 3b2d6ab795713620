package farkas

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// maxDegree stops substitutions whose result no linear program of products could use.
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
				s.substitute(i, proof.Change{Var: v, Value: value})
				break
			}
		}
	}
	return s
}

func (s *system) staysSmall(v poly.Var, value poly.Poly) bool {
	return !slices.ContainsFunc(s.g, func(g poly.Poly) bool { return g.DegreeIn(v)*value.Degree() > maxDegree })
}

func (s *system) substitute(equality int, change proof.Change) {
	s.changes, s.source = append(s.changes, change), append(s.source, equality)
	rests := append(slices.Clone(s.rests[equality]), equality)
	for i, g := range s.g {
		if g.DegreeIn(change.Var) > 0 {
			s.g[i] = g.Substitute(change.Var, change.Value)
			s.rests[i] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.rests[i], rests))))
		}
	}
}

// near lists the constraints that read no variable beyond those of the first.
func (s *system) near() []int {
	own := s.g[0].Vars()
	return s.where(func(g poly.Poly) bool {
		return !slices.ContainsFunc(g.Vars(), func(v poly.Var) bool { return !slices.Contains(own, v) })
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

// restrict starts a fact with just the given constraints and the equalities on which they rest. It
// also returns where each constraint of the cube went.
func (s *system) restrict(used []int) (*proof.Fact, []int) {
	kept := make([]bool, len(s.cube))
	for _, i := range used {
		kept[i] = true
		for _, equality := range s.rests[i] {
			kept[equality] = true
		}
	}
	fact, place := &proof.Fact{}, make([]int, len(s.cube))
	for i, c := range s.cube {
		if kept[i] {
			place[i], fact.Constraints = len(fact.Constraints), append(fact.Constraints, c)
		}
	}
	for k, change := range s.changes {
		if kept[s.source[k]] {
			fact.Changes = append(fact.Changes, change)
		}
	}
	return fact, place
}
