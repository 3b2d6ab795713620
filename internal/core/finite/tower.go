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
}

var stayAtTop = []Arc{{To: Top, Accepting: true}}

// Tower builds the automata of a formula over a graph for each trace.
type Tower struct {
	*Meter
	model  *Model
	Graphs []*Graph
	// labels has the current label of each trace.
	labels []int32
}

// Tower takes the graphs of the traces, and a meter for all that is built on them.
func (m *Model) Tower(meter *Meter, graphs []*Graph) *Tower {
	m.Meter, m.codec.meter = meter, meter
	t := &Tower{Meter: meter, model: m, Graphs: graphs, labels: make([]int32, len(graphs))}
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
	if trace == len(t.Graphs) {
		return t.newBody(negated)
	}
	exists := t.model.Problem.Prefix[trace].Exists
	block := t.Block(trace, t.BlockEnd(trace, exists))
	if exists != negated {
		return NewProduct(block, t.Suffix(block.End, negated))
	}
	return newComplement(t.Determinise(NewProduct(block, t.Suffix(block.End, !negated)), trace))
}

// body is the automaton of the formula's body.
type body struct {
	*Tower
	lazy *automaton.Lazy
	arcs []Arc
}

func (t *Tower) newBody(negated bool) *body {
	formula := t.model.Problem.Body
	if negated {
		formula = automaton.Not(formula)
	}
	lazy, err := automaton.NewLazy(t.ctx, formula)
	t.Fail(err)
	return &body{Tower: t, lazy: lazy}
}

func (b *body) Starts() []State { return []State{State(b.lazy.Start())} }

func (b *body) Next(from State) []Arc {
	m := b.model
	m.forget()
	for trace, seen := range m.views {
		for k, value := range seen.labels[b.labels[trace]] {
			m.pin(seen.parts[k], value)
		}
		b.Used.Work += int64(1 + len(seen.parts))
	}
	before := b.lazy.Work
	steps, err := b.lazy.Steps(int(from), b.holds)
	b.Fail(err)
	if built := b.lazy.Work - before; built > 0 {
		b.Spend(built)
		b.Store(entryBytes * (2 + len(steps)))
	}
	b.arcs = b.arcs[:0]
	for _, step := range steps {
		b.arcs = append(b.arcs, Arc{To: State(step.To), Accepting: step.Accepting})
	}
	return b.arcs
}

func (b *body) holds(atom int) bool {
	b.Used.Work++
	value := b.model.evaluate(b.model.atoms[atom])
	if !value.isExact() {
		b.Fail(fmt.Errorf("%.200s is %w", b.model.Problem.Atoms[atom].Text, ErrInexact))
	}
	return value == one
}
