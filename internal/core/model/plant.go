package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Plant is one discrete-time system of a manifest. Its sets and functions are written over the variables of trace 0
// at the current step, whichever traces range over it.
type Plant struct {
	// Name is empty for spec.system.
	Name string `json:",omitempty"`
	// Dynamics holds the next value of each state.
	Dynamics []Piecewise
	// InputSet reads only inputs. Domain and Initial read only states.
	InputSet, Domain, Initial Set
	// Restrict says that only the runs that stay in the domain for ever are traces.
	Restrict bool
	// Lacking lists, by Coordinate.Index, the states and inputs that only other plants have. The members above hold them at 0.
	Lacking []int `json:",omitempty"`
	// Sampling is nil unless there are differential equations. Dynamics already holds its meaning.
	Sampling *Sampling `json:"-"`
	// Free lists the inputs that the manifest says to be in Real, and so means to have no bound.
	Free []poly.Var `json:"-"`
	// Outputs are shown beside the states of a run.
	Outputs []Output `json:"-"`
}

// Field returns the plant's path in the manifest.
func (p *Plant) Field() string {
	if p.Name == "" {
		return "spec.system"
	}
	return "spec.systems." + p.Name
}

// Starts returns the set in which runs start.
func (p *Plant) Starts() Set { return And(p.Initial, p.Domain) }

// Confines returns the set in which a run must stay to be a trace.
func (p *Plant) Confines() Set {
	if p.Restrict {
		return p.Domain
	}
	return Everything()
}

// PlantIndex returns the place in Plants of the one that a trace ranges over. Of several there is no default, so
// it panics for a trace that no quantifier binds.
func (s *System) PlantIndex(trace int) int {
	if len(s.Plants) == 1 {
		return 0
	}
	return s.plantOf[trace]
}

// PlantOf returns the plant that a trace ranges over.
func (s *System) PlantOf(trace int) *Plant { return &s.Plants[s.PlantIndex(trace)] }

// Over returns the system whose traces are those of a prefix.
func (s *System) Over(prefix []Trace) System {
	bound := *s
	bound.plantOf = nil
	for _, trace := range prefix {
		bound.plantOf = append(bound.plantOf, s.plantNamed(trace.Plant))
	}
	return bound
}

func (s *System) plantNamed(name string) int {
	return slices.IndexFunc(s.Plants, func(p Plant) bool { return p.Name == name })
}

// Alone returns the system in which every trace ranges over the plant at one place.
func (s *System) Alone(plant int) *System {
	alone := *s
	alone.plantOf = slices.Repeat([]int{plant}, MaxTraces)
	return &alone
}

// InUse yields the plants that some trace ranges over, with their places. With no prefix, it yields all.
func (s *System) InUse(yield func(int, *Plant) bool) {
	for k := range s.Plants {
		if (s.plantOf == nil || slices.Contains(s.plantOf, k)) && !yield(k, &s.Plants[k]) {
			return
		}
	}
}

// AnyPlant reports whether some plant in use passes a test.
func (s *System) AnyPlant(test func(*Plant) bool) bool {
	for _, plant := range s.InUse {
		if test(plant) {
			return true
		}
	}
	return false
}

// IsRestricted reports whether some plant in use has the policy Restrict.
func (s *System) IsRestricted() bool { return s.AnyPlant(func(p *Plant) bool { return p.Restrict }) }

// Lacks reports whether v is a state or an input that the plant of its trace does not have.
func (s *System) Lacks(v poly.Var) bool {
	if len(s.Plants) < 2 || IsTerm(v) {
		return false
	}
	at := s.Coordinate(v)
	return slices.Contains(s.PlantOf(at.Trace).Lacking, at.Index)
}
