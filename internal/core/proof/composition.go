package proof

import "hyperbarrier.dev/hyperbarrier/internal/core/model"

// Composition is what may be assumed about some traces that run side by side, each in its own plant.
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
func Compose(system *model.System, traces int, reach Reach, witnesses Witnesses) *Composition {
	step := func(k int) model.Set {
		plant := &system.Plants[k]
		return model.And(system.Graph(plant), plant.Confines().Rename(system.Next))
	}
	witnesses = witnesses.between(0, traces)
	c := &Composition{
		System: system, Traces: traces,
		Start: model.And(system.Starts(0, traces), witnesses.starts(system)),
		Step:  system.OnTraces(0, traces, step),
	}
	states := reach.Visited(system, 0, traces)
	inputs := system.LegalInputs(0, traces)
	for mode := range witnesses.Modes() {
		choice := model.And(inputs, witnesses.inputs(system, mode))
		c.choices = append(c.choices, choice)
		c.letters = append(c.letters, model.And(states, witnesses.keeps(mode), choice))
	}
	return c
}

// Letter holds at every step at which the automaton is in the given state.
func (c *Composition) Letter(state int) model.Set { return c.letters[state%len(c.letters)] }

// Choice is the part of Letter that says which inputs are taken.
func (c *Composition) Choice(state int) model.Set { return c.choices[state%len(c.choices)] }

// Clauses returns clauses over the traces, with no transition or query yet.
func (c *Composition) Clauses(locations int) *Clauses {
	return &Clauses{System: c.System, Traces: c.Traces, Locations: locations}
}
