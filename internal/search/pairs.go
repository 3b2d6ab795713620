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

// pairs carries out a Pairs task: one barrier, and one witness for each existential trace.
func (s *searcher) pairs(ctx context.Context) error {
	claim, piece := s.claim, s.result.Piece
	if claim.DomainUse == v1alpha1.DomainUseProve {
		piece.Reach, _ = s.reach(ctx)
	}
	reach := claim.Assumed(piece.Reach)
	var options invariant.Options
	separate := func(witnesses proof.Witnesses) error {
		sets, err := s.solve(ctx, claim.Separation(proof.Compose(&claim.System, len(claim.Prefix), reach, witnesses)), options)
		if err != nil {
			return err
		}
		piece.Barrier, piece.Witnesses = sets[0], witnesses
		piece.Facts, err = s.Facts(ctx, claim.Obligations(piece))
		return err
	}
	if claim.IsUniversal() {
		options.Crosses = s.crosses(s.seenByBarrier(reach))
		if err := separate(nil); err != nil {
			return err
		}
	} else {
		machine, err := simulate.New(ctx, &claim.Problem, s.Scaling)
		if err == nil {
			err = s.withWitnesses(ctx, machine, reach, witness.Options{Separation: s.separation(reach)}, separate)
		}
		if err != nil {
			return err
		}
	}
	s.result.Message, s.result.Witnesses = "The sets do not meet, so no barrier is needed.", evidence.Witnesses(&claim.Problem, &proof.Argument{Witnesses: piece.Witnesses})
	if !piece.Barrier.IsEverything() {
		s.result.Message = "A barrier passed the exact checker."
		s.result.Degree, s.result.Barrier = piece.Barrier.Degree(), piece.Barrier.Format(claim.Name)
	}
	return nil
}

// seenByBarrier is the claim's problem over all the runs that a barrier must allow for. One that is
// entered at any step knows nothing of the initial set.
func (s *searcher) seenByBarrier(reach model.Set) *model.Problem {
	problem := s.claim.Problem
	if !slices.ContainsFunc(s.claim.Pairs, task.Pair.IsFromStart) {
		if problem.Initial = model.Everything(); !problem.Restrict {
			problem.Domain, problem.Restrict = reach, true
		}
	}
	return &problem
}

// separation states the pairs as the paper does, with the existential inputs still free.
func (s *searcher) separation(reach model.Set) *witness.Separation {
	traces := proof.Compose(&s.claim.System, len(s.claim.Prefix), reach, nil)
	var from, avoid, while []model.Set
	for _, pair := range s.claim.Pairs {
		if pair.Timing == v1alpha1.TimingAtStart {
			continue
		}
		if pair.IsFromStart() {
			pair.From = model.And(pair.From, traces.Start)
		}
		from, avoid, while = append(from, pair.From), append(avoid, pair.Avoid), append(while, model.And(pair.While, pair.Avoid.Not()))
	}
	letter := traces.Letter(0)
	return &witness.Separation{
		From: model.And(model.Or(from...), letter), Avoid: model.And(model.Or(avoid...), letter),
		Step: model.And(model.Or(while...), letter, traces.Step),
	}
}
