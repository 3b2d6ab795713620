package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// overlap fails with ErrOverlap if a query is broken by the very step that enters its location from outside.
func overlap(ctx context.Context, s *Search, _ Budget) (findings, error) {
	for _, transition := range s.clauses.Transitions {
		for _, query := range s.clauses.Queries {
			if transition.From != proof.Outside || query.At != transition.To {
				continue
			}
			broken := query.Empty()
			if !transition.Instant && slices.ContainsFunc(broken.Vars(), s.clauses.System.IsNext) {
				continue // it reads a step beyond the one that enters
			}
			onArrival := append(slices.Clip(transition.Given), broken.Rename(s.clauses.Arrival(transition)))
			if _, met, _ := s.Scaling.Region().Meets(ctx, onArrival...); met {
				return findings{}, ErrOverlap
			}
		}
	}
	return findings{}, nil
}
