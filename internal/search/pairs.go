package search

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
)

// separatePairs carries out a Pairs task: one barrier, and one witness for each existential trace.
func (s *searcher) separatePairs(ctx context.Context) error {
	piece := s.result.Piece
	if s.claim.DomainUse == v1alpha1.DomainUseProve {
		shown, _ := s.findReach(ctx, task.Reach{}, withinDomain) // a barrier may do without
		piece.Reach = shown.Sets
	}
	if err := s.findBarrier(ctx, s.claim.Assumed(piece.Reach)); err != nil {
		return err
	}
	s.result.Witnesses = evidence.Witnesses(&s.claim.Problem, &proof.Argument{Witnesses: piece.Witnesses})
	if piece.Barrier.IsEverything() {
		s.result.Message = "The sets do not meet, so no barrier is needed."
		return nil
	}
	s.result.Message = "A barrier passed the exact checker."
	s.result.Degree = piece.Barrier.Degree()
	s.result.Barrier = s.claim.FormatSet(piece.Barrier)
	return nil
}

// findBarrier writes the barrier, its witnesses and their facts into the piece.
func (s *searcher) findBarrier(ctx context.Context, reach proof.Reach) error {
	var crosses func(context.Context) bool
	separate := func(ctx context.Context, witnesses proof.Witnesses, budget invariant.Budget) error {
		clauses := s.claim.Separation(proof.Compose(&s.claim.System, len(s.claim.Prefix), reach, witnesses))
		sets, err := s.solveWithHints(ctx, clauses, invariant.Options{Budget: budget, Crosses: crosses})
		if err != nil {
			return err
		}
		piece := s.result.Piece
		piece.Barrier = sets[0]
		piece.Witnesses = witnesses
		piece.Facts, err = s.gatherFacts(ctx, s.claim.Obligations(piece))
		return err
	}
	if s.claim.IsUniversal() {
		crosses = s.crosses(s.seenByBarrier(reach))
		return separate(ctx, nil, s.budget)
	}
	machine, err := simulate.New(ctx, &s.claim.Problem, s.Scaling)
	if err != nil {
		return err
	}
	options := witness.Options{Separation: s.separation(reach)}
	return s.withWitnesses(ctx, round{name: "pairs", machine: machine, reach: reach, options: options}, separate)
}

// seenByBarrier is the claim's problem over all the runs that a barrier must allow for. One that is
// entered at any step knows nothing of the initial set.
func (s *searcher) seenByBarrier(reach proof.Reach) *model.Problem {
	problem := s.claim.Problem
	if slices.ContainsFunc(s.claim.Pairs, task.Pair.IsFromStart) {
		return &problem
	}
	problem.Plants = slices.Clone(problem.Plants)
	for k, plant := range problem.InUse {
		plant.Initial = model.Everything()
		if !plant.Restrict {
			plant.Domain = reach.Of(k)
			plant.Restrict = true
		}
	}
	return &problem
}

// separation states the pairs as the paper does, with the existential inputs still free.
func (s *searcher) separation(reach proof.Reach) *witness.Separation {
	traces := proof.Compose(&s.claim.System, len(s.claim.Prefix), reach, nil)
	var from, avoid, while []model.Set
	for _, pair := range s.claim.Pairs {
		if pair.Timing == v1alpha1.TimingAtStart {
			continue
		}
		if pair.IsFromStart() {
			pair.From = model.And(pair.From, traces.Start)
		}
		from = append(from, pair.From)
		avoid = append(avoid, pair.Avoid)
		while = append(while, model.And(pair.While, pair.Avoid.Not()))
	}
	letter := traces.Letter(0)
	return &witness.Separation{
		From:  model.And(model.Or(from...), letter),
		Avoid: model.And(model.Or(avoid...), letter),
		Step:  model.And(model.Or(while...), letter, traces.Step),
	}
}
