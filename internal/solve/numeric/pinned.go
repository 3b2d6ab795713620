package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// The runs that show how far a pinned state strays.
	strayRuns, straySteps = 8, 256
	// A radius is corrected only if it is so many times too large, since few runs see less than there is.
	oversize = 10
)

// pinnedStates lists, by index, those that start at one value. Several plants share their extents, and have none listed.
func pinnedStates(problem *model.Problem) (pinned []int) {
	if len(problem.Plants) != 1 {
		return nil
	}
	plant := &problem.Plants[0]
	for j := range plant.Dynamics {
		pins := func(set model.Set) bool {
			c := set.Constraint()
			return set.Kind() == model.Basic && c.IsEquality() && slices.Equal(c.Poly().Vars(), []poly.Var{problem.State(0, j)})
		}
		if slices.ContainsFunc(plant.Initial.Conjuncts(), pins) {
			pinned = append(pinned, j)
		}
	}
	return pinned
}

// shrinkToRuns corrects the radii of some states that start at their centres. One step tells little of such a state: the
// speed that would change a position at once is far above any that a finely sampled loop reaches.
func (s *Scaling) shrinkToRuns(pinned []int) {
	if len(pinned) == 0 {
		return
	}
	strays := s.strays(pinned)
	for _, j := range pinned {
		if strays[j] > Tolerance && strays[j] < 1.0/oversize {
			radius := strays[j] * Float(s.radius[j])
			s.radius[j] = nil
			s.setRadius(j, radius)
		}
	}
	s.forget()
}

// strays returns the largest scaled size of each state, on runs from random corners of the scaled box.
func (s *Scaling) strays(pinned []int) []float64 {
	states := s.system.StateVars(0)
	var laws []*Function
	for _, v := range states {
		laws = append(laws, s.Function(v, s.system.Law(v)))
	}
	random := Seeded()
	strays, next := make([]float64, len(states)), make([]float64, len(states))
	for range strayRuns {
		x := s.Origin()
		for _, v := range slices.Concat(states, s.system.InputVars(0)) {
			if !slices.Contains(pinned, s.index(v)) {
				x[v] = math.Copysign(1, random.NormFloat64())
			}
		}
		for range straySteps {
			for j, law := range laws {
				next[j] = law.At(x)
			}
			for j, v := range states {
				x[v] = next[j]
				strays[j] = max(strays[j], math.Abs(next[j]))
			}
		}
	}
	return strays
}
