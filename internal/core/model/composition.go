package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// IsAffine reports whether the dynamics are affine in the states and inputs.
func (s *System) IsAffine() bool {
	return !slices.ContainsFunc(s.Dynamics, func(f Piecewise) bool { return f.Split != nil || !isAffine(f.Value) })
}

// IsNonlinear reports whether some piece of the dynamics has a term, or a degree above 1.
func (s *System) IsNonlinear() bool {
	return slices.ContainsFunc(s.Dynamics, func(f Piecewise) bool {
		return slices.ContainsFunc(f.Pieces(), func(piece Piece) bool { return !isAffine(piece.Value) })
	})
}

func isAffine(p poly.Poly) bool { return p.Degree() <= 1 && !slices.ContainsFunc(p.Vars(), IsTerm) }

// Law returns the next value of a state, on that state's trace.
func (s *System) Law(state poly.Var) Piecewise {
	at := s.Coordinate(state)
	return s.Dynamics[at.Index].Rename(s.OnTrace(at.Trace))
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
