package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

type degreeRange struct{ low, high int }

// barrierSearch looks for a set that settles a claim's pairs. The set is an intersection, that is,
// the barrier function is a maximum of polynomials.
type barrierSearch struct {
	*prover
	claim      *task.Claim
	conditions *task.Conditions
	degrees    degreeRange
}

// maxParts bounds the polynomials of one barrier, and the barriers worth thinning.
const maxParts = 32

// find starts from what the manifest itself suggests, and adds a polynomial for each case of avoid
// that is not yet excluded.
func (s *barrierSearch) find(ctx context.Context) (model.Set, error) {
	if err := s.prove(ctx, s.conditions.Apart()); errors.Is(err, farkas.ErrSatisfiable) {
		return model.Set{}, errors.New("the sets overlap")
	} else if err != nil {
		return model.Set{}, fmt.Errorf("the sets may overlap (%w)", err)
	}
	for _, trivial := range []model.Set{model.Nothing(), model.Everything()} {
		if s.settles(ctx, trivial) {
			return trivial, nil
		}
	}
	parts := s.suggested(ctx)
	for range maxParts {
		var open *openCase
		err := s.prove(ctx, s.conditions.Excludes(model.And(parts...)))
		if err == nil {
			return s.thinned(ctx, parts), nil
		}
		if !errors.As(err, &open) {
			return model.Set{}, err
		}
		part, err := s.synthesise(ctx, model.And(parts...), open.cube)
		if err != nil {
			return model.Set{}, err
		}
		parts = append(parts, part)
	}
	return model.Set{}, fmt.Errorf("the barrier needs more than %d polynomials", maxParts)
}

func (s *barrierSearch) settles(ctx context.Context, barrier model.Set) bool {
	return s.prove(ctx, s.conditions.Excludes(barrier)) == nil &&
		s.prove(ctx, s.conditions.Inductive(barrier, barrier)...) == nil
}

// suggested returns the largest invariant made of pieces of the property, the hints and the sets
// from which runs enter.
func (s *barrierSearch) suggested(ctx context.Context) []model.Set {
	c := s.conditions
	sources := slices.Concat([]model.Set{c.Avoid.Not()}, s.claim.Hints.Invariants, []model.Set{c.Enter, c.Keep})
	sets := slices.DeleteFunc(candidates(&s.claim.System, sources...), func(set model.Set) bool {
		return set.Degree() < s.degrees.low || set.Degree() > s.degrees.high ||
			slices.ContainsFunc(c.Letter.Conjuncts(), func(known model.Set) bool { return known.String() == set.String() })
	})
	return inductiveSubset(sets, func(all, one model.Set) bool {
		return s.prove(ctx, c.Inductive(all, one)...) == nil
	})
}

// thinned drops the parts that the barrier can do without, so that the user reads only what matters.
func (s *barrierSearch) thinned(ctx context.Context, parts []model.Set) model.Set {
	for i := len(parts) - 1; i >= 0 && len(parts) <= maxParts; i-- {
		if fewer := slices.Delete(slices.Clone(parts), i, i+1); s.settles(ctx, model.And(fewer...)) {
			parts = fewer
		}
	}
	return model.And(parts...)
}
