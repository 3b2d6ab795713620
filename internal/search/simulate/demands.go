package simulate

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Demand asks that a literal hold at a step.
type Demand struct {
	Step    int
	Literal automaton.Literal
}

// Demands lists the literals on which the cheapest way to satisfy the body rests, given what each costs at each step of
// a run. A whole run is taken to repeat its last steps, and any other to go on as the body would like.
func (m *Machine) Demands(steps int, isWhole bool, cost func(Demand) float64) (demands []Demand) {
	r := m.run
	*r = run{costs: r.costs[:0], table: r.table, steps: steps}
	for step := range steps {
		for atom := range m.Problem.Atoms {
			r.costs = append(r.costs, cost(Demand{step, automaton.Literal{Atom: atom}}), cost(Demand{step, automaton.Literal{Atom: atom, Negated: true}}))
		}
	}
	later := helpful
	if isWhole && !m.finitary {
		later = repeating
	}
	if r.cost(m.body, later) == 0 {
		return nil
	}
	length, loop := r.lasso(later)
	seen := make([]bool, len(r.table))
	at := func(node, step int) float64 { return r.table[node*length+step] }
	var demand func(node, step int)
	demand = func(node, step int) {
		if seen[node*length+step] || step >= steps {
			return
		}
		seen[node*length+step] = true
		n, next := m.body[node], step+1
		if next == length {
			next = loop
		}
		switch {
		case n.Op == automaton.OpAtom && at(node, step) < numeric.Huge:
			demands = append(demands, Demand{step, n.Literal})
		case n.Op == automaton.OpNext:
			demand(n.Left, next)
		case n.Op == automaton.OpOr && at(n.Left, step) <= at(n.Right, step):
			demand(n.Left, step)
		case n.Op == automaton.OpOr, n.Op == automaton.OpUntil && at(n.Right, step) <= at(node, step):
			demand(n.Right, step)
		case n.Op == automaton.OpAnd, n.Op == automaton.OpRelease && at(n.Left, step) <= at(node, next):
			demand(n.Left, step)
			demand(n.Right, step)
		case n.Op == automaton.OpUntil:
			demand(n.Left, step)
			demand(node, next)
		case n.Op == automaton.OpRelease:
			demand(n.Right, step)
			demand(node, next)
		}
	}
	demand(len(m.body)-1, 0)
	return demands
}
