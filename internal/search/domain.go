package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// proveDomain carries out a Domain task.
func (s *searcher) proveDomain(ctx context.Context) (err error) {
	var failure error
	if s.claim.AnyPlant(task.HasDomainToProve) {
		s.learnt.Reach, failure = s.findReach(ctx, task.Reach{}, withinDomain)
	}
	reach := s.learnt.Reach.Sets
	span := trace.Start(ctx, trace.Stage, "look for what to warn of")
	s.warnIfVacuous(ctx, reach)
	s.remarkOnSets(ctx)
	span.End(nil)
	if failure != nil {
		return failure
	}
	s.result.Message = "No run leaves the domain."
	s.result.Piece.Reach = reach
	s.result.Piece.Facts, err = s.gatherFacts(ctx, s.claim.Obligations(s.result.Piece))
	return err
}
