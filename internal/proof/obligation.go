package proof

import (
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
)

// ErrScope says that a set reads a variable that it may not.
var ErrScope = errors.New("a set reads more than the current states")

// Obligation claims that no point of Given lies in Bad. The two are joined only on demand, because
// many obligations share one large Given.
type Obligation struct {
	Name       string
	Bad, Given model.Set
}

// Empty returns the set that is claimed to be empty.
func (o Obligation) Empty() model.Set { return model.And(o.Bad, o.Given) }

// Composition is what may be assumed about some traces of a system that run side by side.
type Composition struct {
	system *model.System
	traces int
	// Start holds at the first step, Letter at every step, and Step from each step to the next.
	Start, Letter, Step model.Set
}

// Compose describes the given number of traces, none of which leaves reach.
func Compose(system *model.System, traces int, reach model.Set) *Composition {
	letter, step := model.And(reach, system.InputSet), system.Step()
	if system.Restrict {
		letter = model.And(letter, system.Domain)
		step = model.And(step, system.Domain.Rename(system.Next))
	}
	onAll := func(set model.Set) model.Set {
		copies := make([]model.Set, traces)
		for i := range copies {
			copies[i] = set.Rename(system.OnTrace(i))
		}
		return model.And(copies...)
	}
	return &Composition{system, traces, onAll(system.Starts()), onAll(letter), onAll(step)}
}

// CheckScope returns nil if the set reads only the traces' current states. An input in it would
// carry a constraint over to a step whose input is free.
func (c *Composition) CheckScope(set model.Set) error {
	foreign := func(v poly.Var) bool { return int(v) >= c.system.VarCount(c.traces) || !c.system.IsState(v) }
	if slices.ContainsFunc(set.Vars(), foreign) {
		return ErrScope
	}
	return nil
}

// Never claims that no step satisfies given.
func (c *Composition) Never(name string, given model.Set) Obligation {
	return Obligation{name, given, c.Letter}
}

// LeadsInto claims that each step that satisfies given ends in target.
func (c *Composition) LeadsInto(name string, given, target model.Set) []Obligation {
	return implies(name, model.And(given, c.Letter, c.Step), target.Rename(c.system.Next))
}

// implies gives one obligation for each conjunct of the goal, whose negation comes first.
func implies(name string, given, goal model.Set) []Obligation {
	var obligations []Obligation
	for _, conjunct := range goal.Conjuncts() {
		obligations = append(obligations, Obligation{name, conjunct.Not(), given})
	}
	return obligations
}

// StaysIn claims, by induction, that a trace is always in goal, given that it was in reach one step
// before. With goal equal to reach, no trace leaves reach.
func StaysIn(system *model.System, reach, goal model.Set) ([]Obligation, error) {
	one := Compose(system, 1, reach)
	if err := one.CheckScope(model.And(reach, goal)); err != nil {
		return nil, fmt.Errorf("the reachable set: %w", err)
	}
	return slices.Concat(
		implies("runs start in the reachable set", one.Start, goal),
		one.LeadsInto("runs stay in the reachable set", model.Everything(), goal),
	), nil
}
