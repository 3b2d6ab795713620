package search

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// sideDegree bounds the searches that only serve a warning or another search. Every verdict waits for them.
const sideDegree = 2

// reachBudget bounds the search for a set that no run leaves.
type reachBudget struct {
	degree int
	// beyondDomain allows a set that does not lie in the domain.
	beyondDomain bool
}

var (
	withinDomain = reachBudget{degree: sideDegree}
	anywhere     = reachBudget{degree: sideDegree, beyondDomain: true}
)

// findReach goes on from what is known until a strategy finds a set. If none does, the set is everything, and the
// error is that of the last to run.
func (s *searcher) findReach(ctx context.Context, known task.Reach, budget reachBudget) (task.Reach, error) {
	if !known.Set.IsEverything() {
		return known, nil
	}
	tried := slices.Clone(known.Tried)
	failure := errSwitchedOff
	for row := range reachStrategies.Applicable(strategy.Without(ctx, known.Tried...), s, budget) {
		set, err := row.Try(ctx, s, budget)
		if err == nil {
			return task.Reach{Set: set}, nil
		}
		tried = append(tried, row.Name)
		failure = err
	}
	return task.Reach{Tried: tried}, failure
}

// readsOneTrace reports whether a set could be a reach.
func readsOneTrace(system *model.System, set model.Set) bool {
	return system.ReadsStates(1, set.Vars())
}

// proveReach shows that no run leaves a set.
func (s *searcher) proveReach(ctx context.Context, reach model.Set) error {
	_, err := s.Facts(ctx, proof.StaysIn(&s.claim.System, reach, model.Everything()).Obligations)
	return err
}

// reachWithin finds a subset of some bounds that no run leaves.
func (s *searcher) reachWithin(ctx context.Context, bounds model.Set, degree int) (model.Set, error) {
	clauses := proof.StaysIn(&s.claim.System, model.Everything(), bounds).Clauses
	options := invariant.Options{Budget: invariant.UpTo(degree), Crosses: s.crosses(s.never(1, bounds.Not()))}
	sets, err := invariant.New(s.Prover, clauses, options).Solve(ctx)
	switch {
	case errors.Is(err, invariant.ErrCrosses):
		return model.Everything(), errors.New("a simulated run leaves it")
	case err != nil:
		return model.Everything(), err
	}
	return model.And(bounds, sets[0]).Distinct(), nil
}

// mayLookBeyondDomain holds unless the domain is restricted, and so may be assumed as it is.
func mayLookBeyondDomain(s *searcher, budget reachBudget) bool {
	return budget.beyondDomain && !s.claim.Restrict
}
