package proof

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrScope says that a set or function reads a variable that it may not.
var ErrScope = errors.New("it reads more than it may")

// Obligation claims that no point of all the sets in Given lies in Bad. They are joined only on demand,
// because many obligations share the same large sets.
type Obligation struct {
	Name  string
	Bad   model.Set
	Given []model.Set
}

// Empty returns the set that is claimed to be empty.
func (o Obligation) Empty() model.Set { return model.And(append([]model.Set{o.Bad}, o.Given...)...) }

// Outside is the place about which nothing is claimed.
const Outside = -1

// Flow is the shape of every induction in a proof. Each place has a set of states. Moves lead from set
// to set, and no banned step starts in its place's set.
type Flow struct {
	System *model.System
	// Traces is the number of traces whose states the sets may read.
	Traces, Places int
	Moves          []Move
	Bans           []Ban
}

// Move is the steps that satisfy Given.
type Move struct {
	Name     string
	From, To int
	Given    []model.Set
	// Still says that no time passes: the current states must lie in the set of To.
	Still bool
}

// Ban says that no point of Given lies in Bad, at one place.
type Ban struct {
	Obligation
	At int
}

// Arrival renames the states of a move's target to those that the move ends in.
func (f *Flow) Arrival(m Move) func(poly.Var) poly.Var {
	if m.Still {
		return func(v poly.Var) poly.Var { return v }
	}
	return f.System.Next
}

// Keeps claims that the move leads from one set into the other.
func (f *Flow) Keeps(m Move, from, into model.Set) Obligation {
	return Obligation{m.Name, into.Not().Rename(f.Arrival(m)), append([]model.Set{from}, m.Given...)}
}

// Within claims the ban for the states of a set.
func (b Ban) Within(set model.Set) Obligation {
	return Obligation{b.Name, b.Bad, append([]model.Set{set}, b.Given...)}
}

// At returns the set of a place. One that has none is everything.
func At(sets []model.Set, place int) model.Set {
	if place == Outside || place >= len(sets) {
		return model.Everything()
	}
	return sets[place]
}

// Induction is a flow with a set for each of its places.
type Induction struct {
	Name string
	Flow *Flow
	Sets []model.Set
}

// Obligations yields what makes the induction valid. It fails if a set reads anything but current
// states: an input would carry a constraint over to a step whose input is free.
func (in Induction) Obligations(yield func(Obligation, error) bool) {
	for _, set := range in.Sets {
		if !readsStates(in.Flow.System, in.Flow.Traces, set.Vars()) {
			yield(Obligation{}, fmt.Errorf("%s: %w", in.Name, ErrScope))
			return
		}
	}
	for _, m := range in.Flow.Moves {
		for _, conjunct := range At(in.Sets, m.To).Conjuncts() {
			if !yield(in.Flow.Keeps(m, At(in.Sets, m.From), conjunct), nil) {
				return
			}
		}
	}
	for _, ban := range in.Flow.Bans {
		if !yield(ban.Within(At(in.Sets, ban.At)), nil) {
			return
		}
	}
}

// readsStates reports whether every variable is a current state of one of the first traces.
func readsStates(system *model.System, traces int, vars []poly.Var) bool {
	return !slices.ContainsFunc(vars, func(v poly.Var) bool { return system.TraceOf(v) >= traces || !system.IsState(v) })
}

// Obligations is a stream of obligations, which ends at its first error. A small proof can have more of
// them than would fit in memory.
type Obligations = iter.Seq2[Obligation, error]

// Chain yields one stream after another.
func Chain(streams ...Obligations) Obligations {
	return func(yield func(Obligation, error) bool) {
		for _, stream := range streams {
			for obligation, err := range stream {
				if !yield(obligation, err) || err != nil {
					return
				}
			}
		}
	}
}

// Failing is the stream that has only an error.
func Failing(err error) Obligations {
	return func(yield func(Obligation, error) bool) { yield(Obligation{}, err) }
}

// outside bans the complement of each conjunct of a goal.
func outside(name string, at int, goal model.Set, given ...model.Set) (bans []Ban) {
	for _, conjunct := range goal.Conjuncts() {
		bans = append(bans, Ban{Obligation{name, conjunct.Not(), given}, at})
	}
	return bans
}
