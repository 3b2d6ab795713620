package simulate

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// runaway is the scaled size at which a run is given up.
const runaway = 1e12

// run is what one simulation leaves behind. Its storage is used again by the next.
type run struct {
	// costs holds the cost of each literal, step by step.
	costs []float64
	steps int
	// cut says that the run ended early, because a universal trace left the domain or a state ran away.
	cut bool
	// crept says that the run has come very near a boundary, so that it may only be tending to one that it is on.
	crept bool
	// illegal is the cost of the starts, inputs and states that make a run no trace.
	illegal float64
	// table is room for the cost of each subformula at each step.
	table []float64
}

// literalCosts gives the cost of each literal at one step, by literalIndex.
type literalCosts []float64

func literalIndex(l automaton.Literal) int {
	if l.Negated {
		return 2*l.Atom + 1
	}
	return 2 * l.Atom
}

// of returns the costs of an atom and of its negation.
func (c literalCosts) of(atom int) (plain, negated float64) {
	return c[literalIndex(automaton.Literal{Atom: atom})], c[literalIndex(automaton.Literal{Atom: atom, Negated: true})]
}

// truth returns the literal of an atom that holds, which is the cheaper one.
func (c literalCosts) truth(atom int) automaton.Literal {
	plain, negated := c.of(atom)
	return automaton.Literal{Atom: atom, Negated: plain > negated}
}

func (c literalCosts) enable(guard automaton.Guard) bool {
	return slices.ContainsFunc(guard, func(cube automaton.Cube) bool {
		return !slices.ContainsFunc(cube, func(l automaton.Literal) bool { return c.truth(l.Atom) != l })
	})
}

func (m *Machine) costsAt(step int) literalCosts {
	count := len(m.literals)
	return m.run.costs[step*count : (step+1)*count]
}

// Visit runs a scenario, and calls visit on the point of each step. That point is then used again.
func (m *Machine) Visit(s *Scenario, horizon int, visit func(x numeric.Point)) {
	m.simulate(s, horizon, 0, func(x numeric.Point, _ int) { visit(x) })
}

// simulate runs a scenario. It calls visit, which may be nil, on each step; the point is then used again.
func (m *Machine) simulate(s *Scenario, horizon int, margin float64, visit func(x numeric.Point, mode int)) *run {
	r := m.run
	*r = run{costs: r.costs[:0], table: r.table}
	atoms := numeric.Judge{Margin: margin, Crept: &r.crept}
	legality := numeric.Judge{Margin: margin}
	x := m.Scaling.Origin()
	for k, value := range m.parameters {
		x[m.Scaling.Parameter(k)] = value
	}
	m.choose(x, s.Response, s.Start.At, m.states, m.guide.starts)
	for _, trace := range m.Problem.Existential() {
		r.illegal += m.traces[trace].start.Cost(x, legality)
	}
	next := make([]float64, len(m.states))
	for mode := 0; r.steps < horizon && !r.cut; r.steps++ {
		m.choose(x, s.Response, s.Input(r.steps).At, m.inputs, m.guide.inputs[mode])
		for k := range m.literals {
			r.costs = append(r.costs, m.literals[k].Cost(x, atoms))
		}
		if visit != nil {
			visit(x, mode)
		}
		mode = m.nextMode(mode, m.costsAt(r.steps))
		m.advance(x, next)
		m.judgeStep(x, legality)
	}
	return r
}

// advance takes the states of a point one step on, by way of next.
func (m *Machine) advance(x numeric.Point, next []float64) {
	for k, law := range m.dynamics {
		next[k] = law.value.At(x)
	}
	for k, v := range m.states {
		x[v] = next[k]
		if !(math.Abs(next[k]) < runaway) { // also for NaN
			m.run.cut = true
		}
	}
}

// judgeStep looks at the inputs that were taken and the states that they led to. A witness need stay in the
// domain only while the traces before it do.
func (m *Machine) judgeStep(x numeric.Point, judge numeric.Judge) {
	r := m.run
	inside := true
	for trace := range m.traces {
		sets := &m.traces[trace]
		switch {
		case m.Problem.Prefix[trace].Exists:
			r.illegal += sets.input.Cost(x, judge)
			if inside {
				r.illegal += sets.domain.Cost(x, judge)
			}
		case m.exit == ExitCosts:
			r.illegal += sets.domain.Cost(x, judge)
		case !sets.domain.Contains(x):
			inside = false
			r.cut = true
		}
	}
}

func (m *Machine) nextMode(mode int, costs literalCosts) int {
	if m.guide.modes == nil {
		return mode
	}
	for _, edge := range m.guide.modes.Edges {
		if edge.From == mode && costs.enable(edge.Guard) {
			return edge.To
		}
	}
	return mode
}
