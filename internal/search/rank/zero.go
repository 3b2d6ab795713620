package rank

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// zero tries the function 0, which falls on any edge that has no step.
func zero(ctx context.Context, l *loop, _ Budget) (proved, error) {
	return l.guess(ctx, model.Piecewise{})
}
