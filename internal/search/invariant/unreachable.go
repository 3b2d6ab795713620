package invariant

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// unreachable guesses that no run arrives anywhere.
func unreachable(_ context.Context, s *Search, _ Budget) (findings, error) {
	return findings{candidates: s.everywhere(model.Nothing())}, nil
}
