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
	// Next has a place for each target of each move of the universal traces.
	Next []int32 `json:"next,omitempty"`
}

// Guided accepts the runs of the universal traces to which a guide has no answer.
type Guided struct {
	Block *Block
	pairs
	guide      *Guide
	answers    *Product
	complement *complement
	// goalOf gives each state of the body its place in Goals, or -1.
	goalOf map[State]int
	arcs   []Arc
}

// NewGuided takes the block of the universal traces, and the automaton that guesses the existential ones.
func NewGuided(block *Block, answers *Product, guide *Guide) *Guided {
	return &Guided{
		Block: block, pairs: newPairs(block), guide: guide, answers: answers, goalOf: map[State]int{},
		complement: newComplement(block.Determinise(answers, block.End)),
	}
}

// Goal returns the subformulas that a state has yet to satisfy. It is nil if more quantifiers follow.
func (p *Product) Goal(state State) []int {
	if b, isBody := p.inner.(*body); isBody {
		return b.lazy.Formulas(int(p.list[state].state))
	}
	return nil
}

// keeps returns the test of a place.
func (g *Guided) keeps(place int32) func(State) bool {
	return func(state State) bool {
		at := g.answers.list[state]
		code := at.tuple
		if goals := g.guide.Goals; len(goals) > 0 {
			goal, known := g.goalOf[at.state]
			if !known && g.meter.Spend(len(goals)) {
				goal = slices.IndexFunc(goals, func(formulas []int) bool { return slices.Equal(formulas, g.answers.Goal(state)) })
				g.goalOf[at.state] = goal
			}
			if goal < 0 {
				return false
			}
			code = code*Tuple(len(goals)) + Tuple(goal)
		}
		_, found := slices.BinarySearch(g.guide.Places[place].Keep, code)
		return found
	}
}

// placeAt reports whether a list of places has a valid one at a position.
func (g *Guided) placeAt(places []int32, k int) bool {
	if k >= len(places) || places[k] < 0 || int(places[k]) >= len(g.guide.Places) {
		g.meter.Fail(fmt.Errorf("%w: its guide has no place for some start or step", ErrMalformed))
	}
	return g.meter.err == nil
}

// Starts implements Buchi.
func (g *Guided) Starts() (starts []State) {
	for k, tuple := range g.Block.Starts() {
		if !g.placeAt(g.guide.Starts, k) {
			break
		}
		place := g.guide.Starts[k]
		for _, state := range g.complement.startsAt(g.complement.parity.Start(g.keeps(place)), place) {
			starts = append(starts, g.number(tuple, state))
		}
	}
	return starts
}

// Next implements Buchi.
func (g *Guided) Next(from State) []Arc {
	if from == Top {
		return stayAtTop
	}
	at := g.complement.list[g.list[from].state]
	places := g.guide.Places[at.place].Next
	g.arcs = g.arcs[:0]
	k := 0
	g.Block.Moves(g.Tuple(from), func() {
		letter := g.Block.Letter()
		for _, tuple := range g.Block.Targets() {
			if !g.placeAt(places, k) {
				return
			}
			to, priority := g.complement.parity.nextKeeping(at.tree, g.keeps(places[k]))
			for _, arc := range g.complement.follow(at.least, priority, to, places[k]) {
				g.arcs = g.appendArc(g.arcs, Arc{g.number(tuple, arc.To), arc.Accepting, letter})
			}
			k++
		}
	})
	return g.arcs
}
