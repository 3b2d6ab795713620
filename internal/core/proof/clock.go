package proof

import (
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// ErrClock says that the automaton does not count the steps as the clock claims.
var ErrClock = errors.New("the automaton does not keep to the clock")

// Clock makes the mode of the witnesses count the steps: it is 0 at the start and rises by 1, and after the last mode
// comes Loop. That depends on no trace, so it is allowed under any prefix and with any automaton.
type Clock struct {
	Loop int `json:"loop"`
	// Modes gives the mode in each state of the automaton.
	Modes []int `json:"modes"`
}

// after gives the mode that follows one, of so many.
func (c *Clock) after(mode, modes int) int {
	if mode+1 == modes {
		return c.Loop
	}
	return mode + 1
}

func (c *Clock) check(a *automaton.Automaton, modes int) error {
	isForeign := func(mode int) bool { return mode < 0 || mode >= modes }
	if len(c.Modes) != a.States || slices.ContainsFunc(c.Modes, isForeign) || isForeign(c.Loop) {
		return fmt.Errorf("%w: its clock needs a mode of the witnesses for its loop, and for each state of the automaton", ErrMalformed)
	}
	// In the first mode, a witness is shown to be legal only at its start.
	if c.Loop == 0 {
		return fmt.Errorf("%w: its clock comes back to the first mode", ErrMalformed)
	}
	skips := func(e automaton.Edge) bool { return c.Modes[e.To] != c.after(c.Modes[e.From], modes) }
	if c.Modes[automaton.Start] != 0 || slices.ContainsFunc(a.Edges, skips) {
		return ErrClock
	}
	return nil
}

// Switching returns the automaton whose state is the mode, if the witnesses have several.
func (a *Argument) Switching() *automaton.Automaton {
	if a.Clock == nil {
		return a.Automaton
	}
	counter := &automaton.Automaton{States: a.Witnesses.Modes()}
	for mode := range counter.States {
		counter.Add(automaton.Edge{From: mode, To: a.Clock.after(mode, counter.States), Guard: automaton.Guard{{}}}, false)
	}
	return counter
}

// Letter holds at every step at which the automaton is in the given state.
func (p *Product) Letter(state int) model.Set { return p.Composition.Letter(p.Mode(state)) }

// Choice is the part of Letter that says which inputs are taken.
func (p *Product) Choice(state int) model.Set { return p.Composition.Choice(p.Mode(state)) }

// Mode gives that of the witnesses in a state of the automaton, if they have several.
func (p *Product) Mode(state int) int {
	if clock := p.Argument.Clock; clock != nil {
		return clock.Modes[state]
	}
	return state
}
