package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Coordinate says what a variable of the self-composition stands for. Only this file knows how they are numbered.
type Coordinate struct {
	Trace int
	// Step is 0 for the current step, and 1 for the next.
	Step int
	// Index counts the states, then the inputs, and then the terms.
	Index int
}

// The first two steps are numbered trace by trace, as stored proofs have them. Later steps follow those of the
// last trace that a formula may have, step by step. So no number depends on how many traces or steps are in use.
const (
	storedSteps = 2
	storedRows  = storedSteps * MaxTraces
)

// Terms follow all states and inputs, each with a block of numbers: one for each trace at each of the first steps, and
// the last for a ground term. So the number of a term depends only on its place in the table.
const (
	firstTerm = 1 << 21
	termBlock = 64
	termSteps = 3
	groundRow = termBlock - 1
	maxTerms  = 1 << 14
)

// IsTerm reports whether a variable has the number of a term.
func IsTerm(v poly.Var) bool { return v >= firstTerm }

// IsGround reports whether a variable has the number of a term that reads no state and no input.
func IsGround(v poly.Var) bool { return IsTerm(v) && v%termBlock == groundRow }

// Width returns the number of states and inputs of one trace at one step.
func (s *System) Width() int { return len(s.States) + len(s.Inputs) }

// Var returns the variable at a coordinate.
func (s *System) Var(c Coordinate) poly.Var {
	if k := c.Index - s.Width(); k >= 0 {
		return poly.Var(firstTerm + k*termBlock + s.termRow(k, c))
	}
	row := c.Trace*storedSteps + c.Step
	if c.Step >= storedSteps {
		row = c.Step*MaxTraces + c.Trace
	}
	return poly.Var(row*s.Width() + c.Index)
}

func (s *System) termRow(k int, c Coordinate) int {
	switch {
	case k < len(s.Terms) && s.Terms[k].span == ground:
		return groundRow
	case c.Step >= termSteps || c.Trace >= MaxTraces:
		// Wrapping round would name another term. No obligation looks so far.
		panic("model: a term is out of range")
	case k < len(s.Terms) && s.Terms[k].span == relational:
		return c.Step * MaxTraces
	}
	return c.Step*MaxTraces + c.Trace
}

// Coordinate is the inverse of Var.
func (s *System) Coordinate(v poly.Var) Coordinate {
	if IsTerm(v) {
		row := int(v) % termBlock % groundRow
		return Coordinate{Trace: row % MaxTraces, Step: row / MaxTraces, Index: s.Width() + int(v-firstTerm)/termBlock}
	}
	row, index := int(v)/s.Width(), int(v)%s.Width()
	if row >= storedRows {
		return Coordinate{Trace: row % MaxTraces, Step: row / MaxTraces, Index: index}
	}
	return Coordinate{Trace: row / storedSteps, Step: row % storedSteps, Index: index}
}

// VarCount is above every state and input that the first traces have at the current and the next step.
func (s *System) VarCount(traces int) int { return storedSteps * traces * s.Width() }

// State returns state i of a trace at the current step.
func (s *System) State(trace, i int) poly.Var { return s.Var(Coordinate{Trace: trace, Index: i}) }

// Input returns input i of a trace at the current step.
func (s *System) Input(trace, i int) poly.Var {
	return s.Var(Coordinate{Trace: trace, Index: len(s.States) + i})
}

// Next returns the variable that holds v one step later.
func (s *System) Next(v poly.Var) poly.Var {
	c := s.Coordinate(v)
	c.Step++
	return s.Var(c)
}

// Twin returns the variable that stands for the same thing as v, at the same step, on another trace. A term that
// reads no trace, or several, is its own twin.
func (s *System) Twin(v poly.Var, trace int) poly.Var {
	c := s.Coordinate(v)
	c.Trace = trace
	return s.Var(c)
}

// OnTrace returns the renaming that moves variables of trace 0 to the given trace. Those of other traces move as far.
func (s *System) OnTrace(trace int) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var { return s.Twin(v, s.TraceOf(v)+trace) }
}

// Swap returns the renaming under which two traces change places.
func (s *System) Swap(a, b int) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var {
		switch s.TraceOf(v) {
		case a:
			return s.Twin(v, b)
		case b:
			return s.Twin(v, a)
		}
		return v
	}
}

// TraceOf returns the trace to which v belongs.
func (s *System) TraceOf(v poly.Var) int { return s.Coordinate(v).Trace }

// IsNext reports whether v belongs to a step after the current one.
func (s *System) IsNext(v poly.Var) bool { return s.Coordinate(v).Step > 0 }

// IsState reports whether v is a state at the current step.
func (s *System) IsState(v poly.Var) bool {
	c := s.Coordinate(v)
	return c.Step == 0 && c.Index < len(s.States)
}

// Sees reports whether the input of an existential trace may depend on v: that is, on its own states,
// and on the states and inputs of earlier traces, all at the current step. A term is judged by all that it reads.
func (s *System) Sees(trace int, v poly.Var) bool {
	return !slices.ContainsFunc(s.Leaves([]poly.Var{v}), func(leaf poly.Var) bool {
		c := s.Coordinate(leaf)
		return IsTerm(leaf) || c.Step != 0 || c.Trace > trace || c.Trace == trace && !s.IsState(leaf)
	})
}

// ReadsStates reports whether all that the variables read, inside terms too, are current states of the first traces.
func (s *System) ReadsStates(traces int, vars []poly.Var) bool {
	return !slices.ContainsFunc(s.Leaves(vars), func(v poly.Var) bool { return s.TraceOf(v) >= traces || !s.IsState(v) })
}

// StateVars lists the states of a trace at the current step.
func (s *System) StateVars(trace int) []poly.Var {
	vars := make([]poly.Var, len(s.States))
	for i := range vars {
		vars[i] = s.State(trace, i)
	}
	return vars
}

// InputVars lists the inputs of a trace at the current step.
func (s *System) InputVars(trace int) []poly.Var {
	vars := make([]poly.Var, len(s.Inputs))
	for i := range vars {
		vars[i] = s.Input(trace, i)
	}
	return vars
}

// AllStates lists the current states of the first traces.
func (s *System) AllStates(traces int) (states []poly.Var) {
	for trace := range traces {
		states = append(states, s.StateVars(trace)...)
	}
	return states
}

// Name returns the user's name for v without its trace, with a prime for each step after the current one.
func (s *System) Name(v poly.Var) string {
	if term, found := s.Term(v); found {
		return term.format(s.Name)
	}
	c := s.Coordinate(v)
	primes := strings.Repeat("'", c.Step)
	if c.Index < len(s.States) {
		return s.States[c.Index] + primes
	}
	return s.Inputs[c.Index-len(s.States)] + primes
}
