// Package invariant finds a set for each location of some clauses, such that the transitions keep the sets and the
// queries hold in them. Barriers, invariants, and what a witness or a tail keeps are all found here.
//
// Each set is an intersection of parts. Parts are proposed in rungs of rising cost, and kept if floating
// point finds no step that leaves them. Only those that turn out to be needed are then proved.
package invariant

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// Reasons for which no search can succeed.
var (
	ErrOverlap = errors.New("the sets overlap")
	ErrCrosses = errors.New("a run crosses")
)

// Options steer a search.
type Options struct {
	// Low and High bound the degree of a part.
	Low, High int
	// Quick leaves out sum-of-squares synthesis and the finest bounds.
	Quick bool
	// Hints are tried first.
	Hints []model.Set
	// Crosses, if set, looks for a run that breaks a query. It is asked before the costly rungs.
	Crosses func(ctx context.Context) bool
	// Goal, if set, says which queries are enough, given what the search has so far. The clauses' own queries
	// are then only worth trying for.
	Goal func(ctx context.Context, s *Search) ([]proof.Query, error)
}

// Search holds the parts found so far for one clauses.
type Search struct {
	*prover.Prover
	Options
	// Degree is the highest degree of polynomial that is worth synthesising at the present rung, and Spent
	// the highest for which a goal has had its chance with the present parts.
	Degree, Spent int
	clauses       *proof.Clauses
	// parts holds, by location, what seems inductive. A location that no transition enters has none.
	parts [][]model.Set
	// admitted counts the parts that have ever been added.
	admitted int
	// united says that locations have been cut into cells.
	united bool
	// steps holds the cases of each transition, once they are listed.
	steps [][]*numeric.Region
	// refused names the transition that broke each part, and unprovable marks the parts that only seemed inductive.
	refused    map[located]string
	unprovable map[located]bool
	tried      []string
}

// located identifies a part at a location.
type located struct {
	location int
	part     string
}

// New prepares a search.
func New(p *prover.Prover, clauses *proof.Clauses, options Options) *Search {
	return &Search{
		Prover: p, Options: options, clauses: clauses, parts: make([][]model.Set, clauses.Locations),
		refused: map[located]string{}, unprovable: map[located]bool{},
	}
}

// Set returns what seems to hold at a location.
func (s *Search) Set(location int) model.Set {
	if location == proof.Outside {
		return model.Everything()
	}
	return model.And(s.parts[location]...)
}

// Cases lists the conjunctions of the sets at a location.
func (s *Search) Cases(ctx context.Context, location int, sets ...model.Set) ([]*numeric.Region, error) {
	return s.Scaling.Region().Cases(ctx, append(slices.Clip(sets), s.Set(location))...)
}

// Seems reports whether floating point finds no point that breaks a query.
func (s *Search) Seems(ctx context.Context, query proof.Query) bool {
	_, met, err := s.Scaling.Region().Meets(ctx, query.Within(s.Set(query.At)).Empty())
	return !met && (err == nil || errors.Is(err, numeric.ErrTooManyCases))
}

// Solve returns sets that have been proved inductive, and in which the queries have been proved to hold.
func (s *Search) Solve(ctx context.Context) ([]model.Set, error) {
	for _, query := range s.clauses.Queries {
		if query.At == proof.Outside {
			if _, err := s.Prove(ctx, query.Obligation); errors.Is(err, prover.ErrInhabited) {
				return nil, fmt.Errorf("cannot show that %s: %w", query.Name, ErrOverlap)
			} else if err != nil {
				return nil, err
			}
		}
	}
	var failure error
	for _, climb := range s.rungs() {
		before := s.admitted
		err := climb(ctx)
		if errors.Is(err, ErrOverlap) || errors.Is(err, ErrCrosses) {
			return nil, fmt.Errorf("%w: %w", failure, err)
		}
		if err != nil && ctx.Err() == nil {
			s.tried = append(s.tried, err.Error())
		}
		grown := s.admitted > before
		if grown {
			s.Spent = 0
		}
		if ctx.Err() == nil && (failure == nil || grown || s.Goal != nil && s.Spent < s.Degree) {
			sets, err := s.attempt(ctx)
			if s.Spent = s.Degree; err == nil {
				return sets, nil
			}
			if ctx.Err() == nil {
				failure = err
			}
		}
		if ctx.Err() != nil {
			s.tried = append(s.tried, "then time ran out")
			break
		}
	}
	if failure == nil {
		return nil, ctx.Err()
	}
	if len(s.tried) == 0 {
		return nil, failure
	}
	return nil, fmt.Errorf("%w: %s", failure, strings.Join(s.tried, "; "))
}

type rung func(ctx context.Context) error

func (s *Search) rungs() []rung {
	var convex [][]model.Set
	rungs := []rung{
		func(ctx context.Context) error { return s.offer(ctx, []model.Set{model.Nothing()}) },
		s.suggested,
		s.ruleOut,
		func(ctx context.Context) error {
			if !s.Quick {
				s.Degree = min(2, s.High)
			}
			return s.bound(ctx, coarse)
		},
		s.byMode,
		func(ctx context.Context) error {
			convex = slices.Clone(s.parts)
			return s.offer(ctx, append(s.literals(), s.punctures()...))
		},
	}
	if s.Goal != nil {
		// A goal costs too much to be tried with nothing known.
		rungs = append(rungs[1:], func(ctx context.Context) error {
			s.parts = slices.Clone(convex)
			return s.byEntry(ctx)
		})
	}
	if s.Quick {
		return rungs
	}
	// Punctures and entries that have not helped would only multiply the cases of each program.
	rungs = append(rungs, func(context.Context) error {
		s.parts = convex
		return nil
	})
	synthesis := func(low, high int) {
		for degree := max(low, s.Low); degree <= min(high, s.High); degree++ {
			// An odd degree above 1 costs as much as the next even one, and can do less.
			if degree == 1 || degree%2 == 0 || degree == s.High {
				rungs = append(rungs, func(ctx context.Context) error { return s.exclude(ctx, degree) })
			}
		}
	}
	synthesis(1, 2)
	rungs = append(rungs, func(ctx context.Context) error { return s.bound(ctx, fine) })
	synthesis(3, s.High)
	return rungs
}

// ruleOut fails if a query is broken by the very step that enters its location, or by a simulated run.
func (s *Search) ruleOut(ctx context.Context) error {
	if s.Goal == nil && s.overlaps(ctx) {
		return ErrOverlap
	}
	if s.Crosses != nil && s.Crosses(ctx) {
		return ErrCrosses
	}
	return nil
}

func (s *Search) overlaps(ctx context.Context) bool {
	for _, m := range s.clauses.Transitions {
		for _, query := range s.clauses.Queries {
			if m.From != proof.Outside || query.At != m.To {
				continue
			}
			broken := query.Empty()
			if !m.Instant && slices.ContainsFunc(broken.Vars(), s.clauses.System.IsNext) {
				continue
			}
			if _, met, _ := s.Scaling.Region().Meets(ctx, append(slices.Clip(m.Given), broken.Rename(s.clauses.Arrival(m)))...); met {
				return true
			}
		}
	}
	return false
}

// attempt asks whether the parts so far are enough, and proves it if so.
func (s *Search) attempt(ctx context.Context) ([]model.Set, error) {
	for {
		queries, err := s.enough(ctx)
		if err != nil {
			return nil, err
		}
		sets, err := s.settle(ctx, queries)
		if !errors.Is(err, errPartFailed) {
			return sets, err
		}
		// What rested on that part must be found inductive again.
		candidates := s.parts
		s.parts = make([][]model.Set, s.clauses.Locations)
		if err := s.offerAt(ctx, candidates); err != nil {
			return nil, err
		}
	}
}

func (s *Search) enough(ctx context.Context) ([]proof.Query, error) {
	if s.Goal != nil {
		return s.Goal(ctx, s)
	}
	for _, query := range s.clauses.Queries {
		if !s.Seems(ctx, query) {
			return nil, fmt.Errorf("cannot show that %s", query.Name)
		}
	}
	return s.clauses.Queries, nil
}

// Refusal names the obligation that a hint failed, if it failed at every location that runs transition to.
func (s *Search) Refusal(hint model.Set) (obligation string) {
	for _, conjunct := range hint.Conjuncts() {
		key, kept := conjunct.String(), false
		for _, m := range s.clauses.Transitions {
			if !m.Instant && !s.Set(m.To).IsNothing() {
				kept = kept || slices.ContainsFunc(s.parts[m.To], func(part model.Set) bool { return part.String() == key })
				if name := s.refused[located{m.To, key}]; name != "" {
					obligation = name
				}
			}
		}
		if kept {
			obligation = ""
		} else if obligation != "" {
			break
		}
	}
	return obligation
}
