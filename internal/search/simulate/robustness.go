package simulate

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// CommonPeriod is a multiple of the short periods that runs tend to have.
	CommonPeriod = 12
	// Doubtful is above the cost of a run that only touches boundaries, and below that of any real miss.
	Doubtful = numeric.Miss / 2
	// A run is taken to repeat about its last quarter, in whole common periods, and at most maxRepeated of them.
	repeatedShare = 4
	maxRepeated   = 16
)

// future says how a finite run is taken to go on.
type future int

const (
	// repeating goes round the last steps for ever.
	repeating future = iota
	// helpful makes every later literal true, and hostile makes each one false.
	helpful
	hostile
)

// Shortfall says by how much a run fails the body, or fails to be made of traces. The first cost is of
// what no later step can mend, and the second takes the run to repeat its last steps. A point that lies
// less than margin inside a set costs a little.
func (m *Machine) Shortfall(s *Scenario, horizon int, margin float64) (definite, eventual float64) {
	r := m.simulate(s, horizon, margin, nil)
	if m.exit == ExitExcuses && r.cut {
		return r.illegal, 0
	}
	definite = r.illegal + r.cost(m.body, helpful)
	exited := r.cut && m.Problem.IsRestricted()
	if !m.finitary && !exited {
		eventual = r.cost(m.body, repeating)
	}
	return definite, eventual
}

// Robustness says how far a run is from violating the body, if it goes on to repeat its last steps. It is 0
// for a clear violation, and at most Doubtful for one that rests on a boundary.
func (m *Machine) Robustness(s *Scenario, horizon int) float64 {
	return m.robustness(s, horizon, repeating)
}

// PrefixRobustness says how far a run is from violating the body however it goes on.
func (m *Machine) PrefixRobustness(s *Scenario, horizon int) float64 {
	return m.robustness(s, horizon, hostile)
}

func (m *Machine) robustness(s *Scenario, horizon int, later future) float64 {
	r := m.simulate(s, horizon, 0, nil)
	if m.exit == ExitExcuses && r.cut {
		return numeric.Huge
	}
	exited := r.cut && m.Problem.IsRestricted() && m.exit == ExitEnds
	if m.finitary || exited {
		later = hostile
	}
	if m.exit == ExitCosts {
		return r.illegal + r.cost(m.violation, later)
	}
	return r.cost(m.violation, later)
}

// cost is 0 if the run satisfies the formula, and otherwise says by how much it misses: the costs of a
// conjunction add up, and a disjunction takes its cheapest.
func (r *run) cost(formula []automaton.Node, later future) float64 {
	literals := len(r.costs) / r.steps
	length, loop := r.lasso(later)
	size := len(formula) * length
	r.table = slices.Grow(r.table[:0], size)[:size]
	row := func(node int) []float64 { return r.table[node*length : (node+1)*length] }
	for k, n := range formula {
		own, left, right := row(k), row(n.Left), row(n.Right)
		switch n.Op {
		case automaton.OpAtom:
			own[length-1] = 0
			if later == hostile {
				own[length-1] = numeric.Huge
			}
			index := literalIndex(n.Literal)
			for t := range r.steps {
				own[t] = r.costs[t*literals+index]
			}
		case automaton.OpNext:
			copy(own, left[1:])
			own[length-1] = left[loop]
		case automaton.OpUntil, automaton.OpRelease:
			unroll(n.Op, own, left, right, loop)
		default:
			pointwise(n.Op, own, left, right)
		}
	}
	return row(len(formula) - 1)[0]
}

// lasso returns the number of positions of the run's infinite word, and the one that follows the last.
func (r *run) lasso(later future) (length, loop int) {
	if later != repeating {
		return r.steps + 1, r.steps // one more position stands for all later steps
	}
	periods := min(max(1, r.steps/(repeatedShare*CommonPeriod)), maxRepeated)
	return r.steps, max(0, r.steps-periods*CommonPeriod)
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
