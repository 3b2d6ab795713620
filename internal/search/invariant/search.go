// Package invariant finds a set for each place of a flow, such that the moves keep the sets and the
// bans hold in them. Barriers, invariants, and what a witness or a tail keeps are all found here.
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
	// Crosses, if set, looks for a run that breaks a ban. It is asked before the costly rungs.
	Crosses func(ctx context.Context) bool
	// Goal, if set, says which bans are enough, given what the search has so far. The flow's own bans
	// are then only worth trying for.
	Goal func(ctx context.Context, s *Search) ([]proof.Ban, error)
}

// Search holds the parts found so far for one flow.
type Search struct {
	*prover.Prover
	Options
	// Degree is the highest degree of polynomial that is worth synthesising at the present rung, and Spent
	// the highest for which a goal has had its chance with the present parts.
	Degree, Spent int
	flow          *proof.Flow
	// parts holds, by place, what seems inductive. A place that no move enters has none.
	parts [][]model.Set
	// admitted counts the parts that have ever been added.
	admitted int
	// united says that places have been cut into cells.
	united bool
	// steps holds the cases of each move, once they are listed.
	steps [][]*numeric.Region
	// refused names the move that broke each part, and unprovable marks the parts that only seemed inductive.
	refused    map[placed]string
	unprovable map[placed]bool
	tried      []string
}

// placed identifies a part at a place.
type placed struct {
	place int
	part  string
}

// New prepares a search.
func New(p *prover.Prover, flow *proof.Flow, options Options) *Search {
	return &Search{
		Prover: p, Options: options, flow: flow, parts: make([][]model.Set, flow.Places),
		refused: map[placed]string{}, unprovable: map[placed]bool{},
	}
}

// Set returns what seems to hold at a place.
func (s *Search) Set(place int) model.Set {
	if place == proof.Outside {
		return model.Everything()
	}
	return model.And(s.parts[place]...)
}

// Cases lists the conjunctions of the sets at a place.
func (s *Search) Cases(ctx context.Context, place int, sets ...model.Set) ([]*numeric.Region, error) {
	return s.Frame.Region().Cases(ctx, append(slices.Clip(sets), s.Set(place))...)
}

// Seems reports whether floating point finds no point that breaks a ban.
func (s *Search) Seems(ctx context.Context, ban proof.Ban) bool {
	_, met, err := s.Frame.Region().Meets(ctx, ban.Within(s.Set(ban.At)).Empty())
	return !met && (err == nil || errors.Is(err, numeric.ErrTooManyCases))
}

// Solve returns sets that have been proved inductive, and in which the bans have been proved to hold.
func (s *Search) Solve(ctx context.Context) ([]model.Set, error) {
	for _, ban := range s.flow.Bans {
		if ban.At == proof.Outside {
			if _, err := s.Prove(ctx, ban.Obligation); errors.Is(err, prover.ErrInhabited) {
				return nil, fmt.Errorf("cannot show that %s: %w", ban.Name, ErrOverlap)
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

// ruleOut fails if a ban is broken by the very step that enters its place, or by a simulated run.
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
	for _, m := range s.flow.Moves {
		for _, ban := range s.flow.Bans {
			if m.From != proof.Outside || ban.At != m.To {
				continue
			}
			broken := ban.Empty()
			if !m.Still && slices.ContainsFunc(broken.Vars(), s.flow.System.IsNext) {
				continue
			}
			if _, met, _ := s.Frame.Region().Meets(ctx, append(slices.Clip(m.Given), broken.Rename(s.flow.Arrival(m)))...); met {
				return true
			}
		}
	}
	return false
}

// attempt asks whether the parts so far are enough, and proves it if so.
func (s *Search) attempt(ctx context.Context) ([]model.Set, error) {
	for {
		bans, err := s.enough(ctx)
		if err != nil {
			return nil, err
		}
		sets, err := s.settle(ctx, bans)
		if !errors.Is(err, errPartFailed) {
			return sets, err
		}
		// What rested on that part must be found inductive again.
		candidates := s.parts
		s.parts = make([][]model.Set, s.flow.Places)
		if err := s.offerAt(ctx, candidates); err != nil {
			return nil, err
		}
	}
}

func (s *Search) enough(ctx context.Context) ([]proof.Ban, error) {
	if s.Goal != nil {
		return s.Goal(ctx, s)
	}
	for _, ban := range s.flow.Bans {
		if !s.Seems(ctx, ban) {
			return nil, fmt.Errorf("cannot show that %s", ban.Name)
		}
	}
	return s.flow.Bans, nil
}

// Refusal names the obligation that a hint failed, if it failed at every place that runs move to.
func (s *Search) Refusal(hint model.Set) (obligation string) {
	for _, conjunct := range hint.Conjuncts() {
		key, kept := conjunct.String(), false
		for _, m := range s.flow.Moves {
			if !m.Still && !s.Set(m.To).IsNothing() {
				kept = kept || slices.ContainsFunc(s.parts[m.To], func(part model.Set) bool { return part.String() == key })
				if name := s.refused[placed{m.To, key}]; name != "" {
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
