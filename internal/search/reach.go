package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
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

// findReach goes on from what is known, for each plant, until a strategy finds a set. If none does, the set is
// everything, and the error is that of the last to run.
func (s *searcher) findReach(ctx context.Context, known task.Reach, budget reachBudget) (found task.Reach, failure error) {
	found.Sets = make(proof.Reach, len(s.claim.Plants))
	for k, plant := range s.claim.InUse {
		found.Sets[k] = known.Sets.Of(k)
		if !found.Sets[k].IsEverything() || !budget.beyondDomain && !task.HasDomainToProve(plant) {
			continue
		}
		var tried []string
		var err error
		found.Sets[k], tried, err = s.alone(k).findOwnReach(ctx, known.Tried, budget)
		found.Tried = append(found.Tried, tried...)
		if err != nil && plant.Name != "" {
			err = fmt.Errorf("in %s, %w", plant.Name, err)
		}
		failure = cmp.Or(failure, err)
	}
	if found.Sets.IsZero() {
		found.Sets = nil
	}
	return found, failure
}

// alone returns the searcher all of whose traces range over one plant. It shares the prover, and returns no result.
func (s *searcher) alone(plant int) *searcher {
	claim := *s.claim
	claim.System = *s.claim.Alone(plant)
	return &searcher{Prover: s.Prover, claim: &claim, options: s.options, budget: s.budget}
}

// plant is that of a searcher that has only one.
func (s *searcher) plant() *model.Plant { return s.claim.PlantOf(0) }

// findOwnReach runs the strategies that have not been tried on the searcher's one plant. If it fails, it lists all that have.
func (s *searcher) findOwnReach(ctx context.Context, triedOnAny []string, budget reachBudget) (_ model.Set, tried []string, failure error) {
	entry := func(name string) string { return path.Join(s.plant().Name, name) }
	var spent []string
	for _, name := range reachStrategies.Names() {
		if slices.Contains(triedOnAny, entry(name)) {
			spent = append(spent, name)
			tried = append(tried, entry(name))
		}
	}
	failure = errSwitchedOff
	for row := range reachStrategies.Applicable(strategy.Without(ctx, spent...), s, budget) {
		set, err := row.Try(ctx, s, budget)
		if err == nil {
			return set, nil, nil
		}
		tried = append(tried, entry(row.Name))
		failure = err
	}
	return model.Everything(), tried, failure
}

// proveReach shows that no run leaves the set of its plant.
func (s *searcher) proveReach(ctx context.Context, reach proof.Reach) error {
	_, err := s.Facts(ctx, reach.Obligations(&s.claim.System))
	return err
}

// staysIn is the induction that no run of the searcher's one plant leaves a set within some bounds.
func (s *searcher) staysIn(reach, bounds model.Set) proof.Induction {
	return proof.StaysIn(&s.claim.System, s.claim.PlantIndex(0), reach, bounds)
}

// reachWithin finds a subset of some bounds that no run leaves.
func (s *searcher) reachWithin(ctx context.Context, bounds model.Set, degree int) (model.Set, error) {
	clauses := s.staysIn(model.Everything(), bounds).Clauses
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
	return budget.beyondDomain && !s.plant().Restrict
}
