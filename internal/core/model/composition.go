package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// AnyLaw reports whether the next value of some state, in some plant in use, passes a test.
func (s *System) AnyLaw(test func(Piecewise) bool) bool {
	return s.AnyPlant(func(p *Plant) bool { return slices.ContainsFunc(p.Dynamics, test) })
}

// IsAffine reports whether the dynamics are affine in the states and inputs.
func (s *System) IsAffine() bool {
	return !s.AnyLaw(func(f Piecewise) bool { return f.Split != nil || !isAffine(f.Value) })
}

// IsNonlinear reports whether some piece of the dynamics has a term, or a degree above 1.
func (s *System) IsNonlinear() bool {
	return s.AnyLaw(func(f Piecewise) bool {
		return slices.ContainsFunc(f.Pieces(), func(piece Piece) bool { return !isAffine(piece.Value) })
	})
}

func isAffine(p poly.Poly) bool { return p.Degree() <= 1 && !slices.ContainsFunc(p.Vars(), IsTerm) }

// Law returns the next value of a state, on that state's trace.
func (s *System) Law(state poly.Var) Piecewise {
	at := s.Coordinate(state)
	return s.PlantOf(at.Trace).Dynamics[at.Index].Rename(s.OnTrace(at.Trace))
}

// Before returns the states and inputs from which affine dynamics step into a set of states.
func (s *System) Before(set Set) Set {
	return set.Map(func(p poly.Poly) poly.Poly { return p.Compose(func(v poly.Var) poly.Poly { return s.Law(v).Value }) })
}

// Graph returns that of a plant's dynamics, on trace 0.
func (s *System) Graph(plant *Plant) Set {
	equations := make([]Set, len(plant.Dynamics))
	for i, f := range plant.Dynamics {
		equations[i] = f.Defines(s.Next(s.State(0, i)))
	}
	return And(equations...)
}

// OnTraces returns the set on which each trace from first up to end lies in a set of its own plant. That is given
// the plant's place, and is about trace 0.
func (s *System) OnTraces(first, end int, of func(plant int) Set) Set {
	var copies []Set
	for trace := first; trace < end; trace++ {
		copies = append(copies, of(s.PlantIndex(trace)).Rename(s.OnTrace(trace)))
	}
	return And(copies...)
}

// Starts returns the set in which the traces from first up to end start.
func (s *System) Starts(first, end int) Set {
	return s.OnTraces(first, end, func(k int) Set { return s.Plants[k].Starts() })
}

// LegalInputs returns the set from which those traces take their inputs.
func (s *System) LegalInputs(first, end int) Set {
	return s.OnTraces(first, end, func(k int) Set { return s.Plants[k].InputSet })
}

// Confines returns the set in which those traces lie in their restricted domains.
func (s *System) Confines(first, end int) Set {
	return s.OnTraces(first, end, func(k int) Set { return s.Plants[k].Confines() })
}

// Step returns the graph of the dynamics of those traces.
func (s *System) Step(first, end int) Set {
	return s.OnTraces(first, end, func(k int) Set { return s.Graph(&s.Plants[k]) })
}
