package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// The self-composition numbers its variables trace by trace. Each trace has its states and inputs
// at the current step, and then the same at the next step. So the numbers of a trace do not depend
// on how many traces follow it.

// Width returns the number of states and inputs of one trace at one step.
func (s *System) Width() int { return len(s.States) + len(s.Inputs) }

// VarCount returns how many variables the first traces have, both steps included.
func (s *System) VarCount(traces int) int { return 2 * traces * s.Width() }

// State returns state i of a trace at the current step.
func (s *System) State(trace, i int) poly.Var { return poly.Var(s.VarCount(trace) + i) }

// Input returns input i of a trace at the current step.
func (s *System) Input(trace, i int) poly.Var { return s.State(trace, len(s.States)+i) }

// Next returns the variable that holds v at the next step.
func (s *System) Next(v poly.Var) poly.Var { return v + poly.Var(s.Width()) }

// OnTrace returns the renaming that moves variables of trace 0 to the given trace.
func (s *System) OnTrace(trace int) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var { return v + poly.Var(s.VarCount(trace)) }
}

// Swap returns the renaming under which two traces change places.
func (s *System) Swap(a, b int) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var {
		switch s.TraceOf(v) {
		case a:
			return s.OnTrace(b - a)(v)
		case b:
			return s.OnTrace(a - b)(v)
		}
		return v
	}
}

// TraceOf returns the trace to which v belongs.
func (s *System) TraceOf(v poly.Var) int { return int(v) / s.VarCount(1) }

// IsNext reports whether v belongs to the next step.
func (s *System) IsNext(v poly.Var) bool { return int(v)/s.Width()%2 == 1 }

// IsState reports whether v is a state at the current step.
func (s *System) IsState(v poly.Var) bool { return int(v)%s.VarCount(1) < len(s.States) }

// StateVars lists the states of a trace at the current step.
func (s *System) StateVars(trace int) []poly.Var { return span(s.State(trace, 0), len(s.States)) }

// InputVars lists the inputs of a trace at the current step.
func (s *System) InputVars(trace int) []poly.Var { return span(s.Input(trace, 0), len(s.Inputs)) }

func span(first poly.Var, count int) []poly.Var {
	vars := make([]poly.Var, count)
	for i := range vars {
		vars[i] = first + poly.Var(i)
	}
	return vars
}

// Name returns the user's name for v without its trace, primed at the next step.
func (s *System) Name(v poly.Var) string {
	var name string
	if i := int(v) % s.Width(); i < len(s.States) {
		name = s.States[i]
	} else {
		name = s.Inputs[i-len(s.States)]
	}
	if s.IsNext(v) {
		name += "'"
	}
	return name
}

// IsAffine reports whether the dynamics are affine in the states and inputs.
func (s *System) IsAffine() bool {
	return !slices.ContainsFunc(s.Dynamics, func(f Piecewise) bool { return f.Split != nil || f.Value.Degree() > 1 })
}

// IsNonlinear reports whether some piece of the dynamics has a degree above 1.
func (s *System) IsNonlinear() bool {
	return slices.ContainsFunc(s.Dynamics, func(f Piecewise) bool {
		return slices.ContainsFunc(f.Pieces(), func(piece Piece) bool { return piece.Value.Degree() > 1 })
	})
}

// Law returns the next value of a state, on that state's trace.
func (s *System) Law(state poly.Var) Piecewise {
	return s.Dynamics[int(state)%s.Width()].Rename(s.OnTrace(s.TraceOf(state)))
}

// Before returns the states and inputs from which affine dynamics step into a set of states.
func (s *System) Before(set Set) Set {
	return set.Map(func(p poly.Poly) poly.Poly { return p.Compose(func(v poly.Var) poly.Poly { return s.Law(v).Value }) })
}

// Starts returns the set in which runs of trace 0 start.
func (s *System) Starts() Set { return And(s.Initial, s.Domain) }

// Step returns the graph of the dynamics of trace 0.
func (s *System) Step() Set {
	equations := make([]Set, len(s.Dynamics))
	for i, f := range s.Dynamics {
		equations[i] = f.Defines(s.Next(s.State(0, i)))
	}
	return And(equations...)
}

// OnTraces returns the set on which a set about trace 0 holds for each trace from first up to end.
func (s *System) OnTraces(first, end int, set Set) Set {
	var copies []Set
	for trace := first; trace < end; trace++ {
		copies = append(copies, set.Rename(s.OnTrace(trace)))
	}
	return And(copies...)
}

// AllStates lists the current states of the first traces.
func (s *System) AllStates(traces int) (states []poly.Var) {
	for trace := range traces {
		states = append(states, s.StateVars(trace)...)
	}
	return states
}

// Sees reports whether the input of an existential trace may depend on v: that is, on its own states,
// and on the states and inputs of earlier traces.
func (s *System) Sees(trace int, v poly.Var) bool { return v < s.Input(trace, 0) && !s.IsNext(v) }
