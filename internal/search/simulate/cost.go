package simulate

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// periods is a multiple of the short periods that runs tend to have.
const periods = 12

// ending says how a finite run is taken to go on.
type ending int

const (
	// repeating goes round the last steps for ever.
	repeating ending = iota
	// helpful makes every later literal true, and hostile makes each one false.
	helpful
	hostile
)

// cost is 0 if the run satisfies the formula, and otherwise says by how much it misses: the costs of a
// conjunction add up, and a disjunction takes its cheapest.
func (r *run) cost(formula []automaton.Node, end ending) float64 {
	width, length, loop := len(r.costs)/r.steps, r.steps+1, r.steps
	if end == repeating {
		length, loop = r.steps, max(0, r.steps-periods*min(max(1, r.steps/(4*periods)), 16))
	}
	r.table = slices.Grow(r.table[:0], len(formula)*length)[:len(formula)*length]
	for k, n := range formula {
		own, left, right := r.table[k*length:(k+1)*length], r.table[n.Left*length:], r.table[n.Right*length:]
		switch n.Op {
		case automaton.OpAtom:
			if own[length-1] = 0; end == hostile {
				own[length-1] = numeric.Huge
			}
			for t, index := 0, literalIndex(n.Literal); t < r.steps; t++ {
				own[t] = r.costs[t*width+index]
			}
		case automaton.OpNext:
			copy(own, left[1:length])
			own[length-1] = left[loop]
		case automaton.OpUntil, automaton.OpRelease:
			unroll(n.Op, own, left, right, loop)
		default:
			pointwise(n.Op, own, left, right)
		}
	}
	return r.table[(len(formula)-1)*length]
}

func pointwise(op automaton.Op, own, left, right []float64) {
	for t := range own {
		switch op {
		case automaton.OpAnd:
			own[t] = left[t] + right[t]
		case automaton.OpOr:
			own[t] = min(left[t], right[t])
		case automaton.OpFalse:
			own[t] = numeric.Huge
		default:
			own[t] = 0
		}
	}
}

// unroll solves the recurrence of U or R backwards, twice round the loop and then along the stem.
func unroll(op automaton.Op, own, left, right []float64, loop int) {
	later := 0.0
	if op == automaton.OpUntil {
		later = numeric.Huge
	}
	for _, lowest := range []int{loop, 0} {
		for t := len(own) - 1; t >= lowest; t-- {
			if op == automaton.OpUntil {
				later = min(right[t], left[t]+later)
			} else {
				later = right[t] + min(left[t], later)
			}
			own[t] = later
		}
	}
}

// Shortfall says by how much a run fails the body, or fails to be made of traces. The first cost is of
// what no later step can mend, and the second takes the run to repeat its last steps.
func (m *Machine) Shortfall(s *Scenario, horizon int, margin float64) (definite, eventual float64) {
	r := m.simulate(s, horizon, margin, nil)
	if m.exit == ExitExcuses && r.cut {
		return r.illegal, 0
	}
	definite = r.illegal + r.cost(m.body, helpful)
	if !m.finitary && (!r.cut || !m.Problem.Restrict) {
		eventual = r.cost(m.body, repeating)
	}
	return definite, eventual
}

// Violates reports whether a run seems to violate the body at least as clearly as a suspect's.
func (m *Machine) Violates(s *Scenario, like Suspect) bool {
	return m.innocence(s, like.Horizon, false) <= min(Doubtful, like.Cost*1e3)
}

// innocence says how far a run is from violating the body.
func (m *Machine) innocence(s *Scenario, horizon int, prefixOnly bool) float64 {
	r, end := m.simulate(s, horizon, 0, nil), repeating
	if m.exit == ExitExcuses && r.cut {
		return numeric.Huge
	}
	if m.finitary || prefixOnly || r.cut && m.Problem.Restrict && m.exit != ExitCosts {
		end = hostile
	}
	if m.exit == ExitCosts {
		return r.illegal + r.cost(m.violation, end)
	}
	return r.cost(m.violation, end)
}
