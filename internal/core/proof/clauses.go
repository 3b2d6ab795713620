package proof

import (
	"errors"
	"fmt"
	"iter"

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

// Outside is the location about which nothing is claimed.
const Outside = -1

// Clauses are the Horn clauses that every induction in a proof solves. Each location has a set of states.
// Transitions lead from set to set, and no query has a solution in its location's set.
type Clauses struct {
	System *model.System
	// Traces is the number of traces whose states the sets may read.
	Traces, Locations int
	Transitions       []Transition
	Queries           []Query
}

// Transition is the steps that satisfy Given.
type Transition struct {
	Name     string
	From, To int
	Given    []model.Set
	// Instant says that no time passes: the current states must lie in the set of To.
	Instant bool
}

// Query says that no point of Given lies in Bad, at one location.
type Query struct {
	Obligation
	At int
}

// Arrival renames the states of a transition's target to those that the transition ends in.
func (c *Clauses) Arrival(t Transition) func(poly.Var) poly.Var {
	if t.Instant {
		return func(v poly.Var) poly.Var { return v }
	}
	return c.System.Next
}

// Keeps claims that the transition leads from one set into the other.
func (c *Clauses) Keeps(t Transition, from, into model.Set) Obligation {
	return Obligation{t.Name, into.Not().Rename(c.Arrival(t)), append([]model.Set{from}, t.Given...)}
}

// Within claims the query for the states of a set.
func (q Query) Within(set model.Set) Obligation {
	return Obligation{q.Name, q.Bad, append([]model.Set{set}, q.Given...)}
}

// At returns the set of a location. One that has none is everything.
func At(sets []model.Set, location int) model.Set {
	if location == Outside || location >= len(sets) {
		return model.Everything()
	}
	return sets[location]
}

// Induction is a solution of clauses: a set for each location.
type Induction struct {
	Name    string
	Clauses *Clauses
	Sets    []model.Set
}

// Obligations yields what makes the induction valid. It fails if a set reads anything but current
// states, which are all that one step hands on to the next.
func (in Induction) Obligations(yield func(Obligation, error) bool) {
	for _, set := range in.Sets {
		if !in.Clauses.System.ReadsStates(in.Clauses.Traces, set.Vars()) {
			yield(Obligation{}, fmt.Errorf("%s: %w", in.Name, ErrScope))
			return
		}
	}
	for _, t := range in.Clauses.Transitions {
		for _, conjunct := range At(in.Sets, t.To).Conjuncts() {
			if !yield(in.Clauses.Keeps(t, At(in.Sets, t.From), conjunct), nil) {
				return
			}
		}
	}
	for _, query := range in.Clauses.Queries {
		if !yield(query.Within(At(in.Sets, query.At)), nil) {
			return
		}
	}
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

// outside returns a query for the complement of each conjunct of a goal.
func outside(name string, at int, goal model.Set, given ...model.Set) (queries []Query) {
	for _, conjunct := range goal.Conjuncts() {
		queries = append(queries, Query{Obligation{name, conjunct.Not(), given}, at})
	}
	return queries
}
