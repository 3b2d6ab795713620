package proof

import "hyperbarrier.dev/hyperbarrier/internal/core/model"

// Composition is what may be assumed about some traces of a system that run side by side.
type Composition struct {
	System *model.System
	Traces int
	// Start holds at the first step, and Step from each step to the next.
	Start, Step model.Set
	// choices and letters have one set for each mode of the witnesses.
	choices, letters []model.Set
}

// Compose describes the first traces, none of which leaves reach. Those that have a witness follow it,
// and the witnesses must be legal.
func Compose(system *model.System, traces int, reach model.Set, witnesses Witnesses) *Composition {
	step := system.Step()
	if system.Restrict {
		step = model.And(step, system.Domain.Rename(system.Next))
	}
	witnesses = witnesses.between(0, traces)
	c := &Composition{
		System: system, Traces: traces,
		Start: model.And(system.OnTraces(0, traces, system.Starts()), witnesses.starts(system)),
		Step:  system.OnTraces(0, traces, step),
	}
	states := system.OnTraces(0, traces, visited(system, reach))
	inputs := system.OnTraces(0, traces, system.InputSet)
	for mode := range witnesses.Modes() {
		choice := model.And(inputs, witnesses.inputs(system, mode))
		c.choices = append(c.choices, choice)
		c.letters = append(c.letters, model.And(states, witnesses.keeps(mode), choice))
	}
	return c
}

// visited is a set that holds the state of every trace.
func visited(system *model.System, reach model.Set) model.Set {
	if system.Restrict {
		return model.And(reach, system.Domain)
	}
	return reach
}

// Letter holds at every step at which the automaton is in the given state.
func (c *Composition) Letter(state int) model.Set { return c.letters[state%len(c.letters)] }

// Choice is the part of Letter that says which inputs are taken.
func (c *Composition) Choice(state int) model.Set { return c.choices[state%len(c.choices)] }

// Clauses returns clauses over the traces, with no transition or query yet.
func (c *Composition) Clauses(locations int) *Clauses {
	return &Clauses{System: c.System, Traces: c.Traces, Locations: locations}
}

// StaysIn is the induction that no trace leaves reach, and that reach lies within bounds.
func StaysIn(system *model.System, reach, bounds model.Set) Induction {
	one := Compose(system, 1, model.Everything(), nil)
	clauses := one.Clauses(1)
	clauses.Transitions = []Transition{
		{Name: "runs start in the reachable set", From: Outside, Given: []model.Set{one.Start}, Instant: true},
		{Name: "runs stay in the reachable set", Given: []model.Set{one.Letter(0), one.Step}},
	}
	clauses.Queries = outside("runs stay in the domain", 0, bounds)
	return Induction{"the reachable set", clauses, []model.Set{reach}}
}
