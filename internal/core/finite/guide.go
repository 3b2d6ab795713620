package finite

import (
	"fmt"
	"slices"
)

// Guide is a transducer that reads the steps of the leading universal traces, and says which runs of the existential
// ones after them are worth following. Dropping runs can only lose answers, so any guide is sound. One that keeps a
// single tuple is a strategy, and one for safety is a closed family of subsets.
type Guide struct {
	// Goals lists sets of subformulas of the body that are left to satisfy. With none, a place keeps tuples whatever is left.
	Goals [][]int `json:"goals,omitempty"`
	// Starts has a place for each tuple of universal starts.
	Starts []int32 `json:"starts"`
	Places []Place `json:"places"`
}

// Place is a state of a guide.
type Place struct {
	// Keep lists tuples of the existential traces, in rising order. With goals, each is tuple*len(Goals) + goal.
	Keep []Tuple `json:"keep,omitempty"`
	// Next has a place for each step of the universal traces: by move, then by edge of the premise, then by target.
	Next []int32 `json:"next,omitempty"`
}

// guided applies a guide to the automaton that guesses the existential traces.
type guided struct {
	*Guide
	answers *Product
	// goalOf gives each state of the body its place in Goals, or -1.
	goalOf map[State]int
}

// Goal returns the subformulas that a state has yet to satisfy. It is nil if more quantifiers follow.
func (p *Product) Goal(state State) []int {
	if b, isBody := p.inner.(*body); isBody {
		return b.lazy.Formulas(int(p.list[state].state))
	}
	return nil
}

// keeps returns the test of a place.
func (g *guided) keeps(place int32) func(State) bool {
	return func(state State) bool {
		at := g.answers.list[state]
		code := at.tuple
		if goals := g.Goals; len(goals) > 0 {
			goal, known := g.goalOf[at.state]
			if !known && g.answers.meter.Spend(len(goals)) {
				goal = slices.IndexFunc(goals, func(formulas []int) bool { return slices.Equal(formulas, g.answers.Goal(state)) })
				g.goalOf[at.state] = goal
			}
			if goal < 0 {
				return false
			}
			code = code*Tuple(len(goals)) + Tuple(goal)
		}
		_, found := slices.BinarySearch(g.Places[place].Keep, code)
		return found
	}
}

// placeAt returns an entry of a list of places. There must be a place 0, which stands in for a wrong one.
func (g *guided) placeAt(places []int32, k int) int32 {
	if k >= len(places) || places[k] < 0 || int(places[k]) >= len(g.Places) {
		g.answers.meter.Fail(fmt.Errorf("%w: its guide has no place for some start or step", ErrMalformed))
		return 0
	}
	return places[k]
}
