package search

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/finite"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// decideFinite carries out a FiniteState task.
func (s *searcher) decideFinite(ctx context.Context) error {
	certificate, err := finite.Decide(ctx, &s.claim.Problem)
	if err != nil {
		return err
	}
	s.result.Piece.Whole = &proof.Proof{Format: proof.Format, Finite: certificate}
	s.result.Message = "The formula holds."
	if certificate.Negated {
		s.result.Message = "The formula fails."
	}
	// A survey that fails is left to a Domain task.
	span := trace.Start(ctx, trace.Stage, "look for what to warn of")
	s.result.Survey, err = s.surveyFinite(ctx)
	span.End(err)
	return nil
}

// surveyFinite finds, by listing states, what a Domain task would warn of.
func (s *searcher) surveyFinite(ctx context.Context) (*task.Survey, error) {
	survey := &task.Survey{}
	system := &s.claim.System
	for k, plant := range system.InUse {
		s.remarkOnStarts(ctx, k)
		if task.HasDomainToProve(plant) {
			broken, err := finite.BrokenCondition(ctx, system, k)
			if err != nil {
				return nil, err
			}
			if !broken.IsEverything() && survey.Leaves == "" {
				survey.Leaves = fmt.Sprintf("A run breaks %.200s, of %s.domain.", broken.Format(system.Name), plant.Field())
			}
		} else if plant.Restrict {
			hasTrace, err := finite.HasTrace(ctx, system, k)
			if err != nil {
				return nil, err
			}
			if !hasTrace {
				survey.Vacuities = append(survey.Vacuities, task.NoTraceWarning(plant))
			}
		}
	}
	for _, premise := range s.claim.Premises {
		never, err := finite.NeverHolds(ctx, &s.claim.Problem, premise)
		if err != nil {
			return nil, err
		}
		if never {
			survey.Vacuities = append(survey.Vacuities, neverHoldsWarning(premise))
		}
	}
	return survey, ctx.Err()
}
