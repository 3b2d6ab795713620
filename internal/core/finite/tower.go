package finite

import (
	"fmt"
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

// State is a state of a Buchi. They are numbered as they are first met.
type State = int32

// Top is the state from which every word is accepted.
const Top State = automaton.Done

// Arc is an edge of a Buchi.
type Arc struct {
	To        State
	Accepting bool
	// Letter has the labels that a product has chosen for its own traces.
	Letter Tuple
}

// Buchi is an automaton that reads the current labels of some first traces of a tower. It is built as it is read.
// What a method returns lasts until the next call.
type Buchi interface {
	Starts() []State
	Next(State) []Arc
	// IsSafe returns true only if every edge that can follow a state is accepting.
	IsSafe(State) bool
}

var stayAtTop = []Arc{{To: Top, Accepting: true}}

// Tower builds the automata of a formula over a graph for each trace.
type Tower struct {
	*Meter
	model  *Model
	Graphs []*Graph
	// formula is the body, less any premise that has been taken out.
	formula *automaton.Formula
	// labels has the current label of each trace.
	labels []int32
}

// Tower takes the graphs of the traces, and a meter for all that is built on them.
func (m *Model) Tower(meter *Meter, graphs []*Graph) *Tower {
	m.Meter, m.meter = meter, meter
	t := &Tower{Meter: meter, model: m, Graphs: graphs, formula: m.Problem.Body, labels: make([]int32, len(graphs))}
	letters := 1.0
	for _, seen := range m.views {
		letters *= float64(max(len(seen.labels), 1))
	}
	t.admit(letters)
	return t
}

func (t *Tower) admit(tuples float64) {
	if tuples > math.MaxInt64 {
		t.Fail(fmt.Errorf("%w: the traces have more than 2^63 combinations of states", ErrTooLarge))
	}
}

// letter numbers the current labels of some consecutive traces. The last trace is the lowest digit.
func (t *Tower) letter(first, end int) (letter Tuple) {
	for trace := first; trace < end; trace++ {
		letter = letter*Tuple(len(t.model.views[trace].labels)) + Tuple(t.labels[trace])
	}
	return letter
}

// BlockEnd returns the first trace, from a given one on, whose quantifier is not the given one.
func (t *Tower) BlockEnd(trace int, exists bool) int {
	for trace < len(t.Graphs) && t.model.Problem.Prefix[trace].Exists == exists {
		trace++
	}
	return trace
}

// Suffix accepts the labels of the traces before a given one under which the rest of the formula holds, or fails if it is negated.
func (t *Tower) Suffix(trace int, negated bool) Buchi {
	if trace == len(t.Graphs) && negated {
		return t.newBody(automaton.Not(t.formula), trace)
	} else if trace == len(t.Graphs) {
		return t.newBody(t.formula, trace)
	}
	exists := t.model.Problem.Prefix[trace].Exists
	block := t.Block(trace, t.BlockEnd(trace, exists))
	if exists != negated {
		return NewProduct(block, t.Suffix(block.End, negated))
	}
	noPremise := Premise{t.Block(trace, trace), t.newBody(automaton.Constant(true), 0)}
	return newComplement(noPremise, NewProduct(block, t.Suffix(block.End, !negated)))
}

// Violations is an automaton that guesses the first traces.
type Violations interface {
	Buchi
	Tuple(State) Tuple
}

// Violations accepts the runs of so many first traces under which the rest of the formula fails, and with a guide
// perhaps more. It uses up the tower.
func (t *Tower) Violations(traces int, guide *Guide) Violations {
	if traces == len(t.Graphs) {
		return NewProduct(t.Block(0, traces), t.Suffix(traces, true))
	}
	premise := t.Assume(traces)
	answers := t.Answers(traces)
	violations := newComplement(premise, answers)
	if guide != nil {
		violations.guide = &guided{Guide: guide, answers: answers, goalOf: map[State]int{}}
	}
	return violations
}

// Answers guesses the existential traces from a given one on, so that the rest of the formula holds.
func (t *Tower) Answers(trace int) *Product {
	block := t.Block(trace, t.BlockEnd(trace, true))
	return NewProduct(block, t.Suffix(block.End, false))
}
