package prover

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

func byLinearProgram(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	for _, rows := range c.region.Components() {
		if fact, err := combine(ctx, c.region, rows, 1); err == nil {
			return fact, nil
		}
	}
	return nil, farkas.ErrNone
}

// combine lets floating point choose products of the rows, and exact arithmetic weigh them.
func combine(ctx context.Context, region *numeric.Region, rows []int, degree int) (*proof.Fact, error) {
	factors := region.Contradiction(ctx, rows, degree)
	if factors == nil {
		return nil, farkas.ErrNone
	}
	return farkas.ProveEmpty(ctx, region.System, factors)
}
