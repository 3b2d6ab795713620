package simulate

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Word returns the literals that hold at each step of a run.
func (m *Machine) Word(s *Scenario, horizon int) []automaton.Cube {
	r := m.simulate(s, horizon, 0, nil)
	letters := make([]automaton.Cube, r.steps)
	for t := range letters {
		costs := m.costsAt(t)
		for atom := range m.Problem.Atoms {
			literal := costs.truth(atom)
			// On a boundary that it has only tended to, a run keeps the side that it came from.
			plain, negated := costs.of(atom)
			onBoundary := max(plain, negated) < numeric.Miss
			if onBoundary && t >= CommonPeriod {
				literal = letters[t-CommonPeriod][atom]
			}
			letters[t] = append(letters[t], literal)
		}
	}
	return letters
}

// Taken marks the edges of an automaton that some run of the scenarios can take. It follows a run only
// while its letters are beyond doubt.
func (m *Machine) Taken(scenarios []*Scenario, horizon int, a *automaton.Automaton) []bool {
	return m.TakenFrom(scenarios, 0, horizon, a)
}

// TakenFrom is Taken for the steps from a first one on.
func (m *Machine) TakenFrom(scenarios []*Scenario, first, horizon int, a *automaton.Automaton) []bool {
	isDoubtful := func(cost float64) bool { return cost > 0 && cost < numeric.Miss }
	taken := make([]bool, len(a.Edges))
	for _, s := range scenarios {
		r := m.simulate(s, horizon, 0, nil)
		at := make([]bool, a.States)
		at[automaton.Start] = true
		for t := range r.steps {
			costs := m.costsAt(t)
			if slices.ContainsFunc(costs, isDoubtful) {
				break
			}
			next := make([]bool, a.States)
			for i, edge := range a.Edges {
				if at[edge.From] && costs.enable(edge.Guard) {
					taken[i] = taken[i] || t >= first
					next[edge.To] = true
				}
			}
			at = next
		}
	}
	return taken
}
