package prover

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

func isWideAndNonlinear(c *conjunction, b budget) bool {
	return isNonlinear(c, b) && c.dimension() >= sos.SparseVars
}

func bySparseSquares(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	return sos.ProveSparse(ctx, c.goalLast(), c.prover.Scaling)
}

func byDenseSquares(ctx context.Context, c *conjunction, b budget) (*proof.Fact, error) {
	return sos.ProveDense(ctx, c.goalLast(), c.prover.Scaling, b.spareDegrees)
}

// goalLast lists the constraints as they were given, with the equalities on which they rest. A sum of squares can
// afford substitutions that the region has not made.
func (c *conjunction) goalLast() (cube []model.Constraint) {
	goal := c.rows[0]
	for _, i := range c.region.Support(c.rows) {
		if i != goal {
			cube = append(cube, c.region.Cube[i])
		}
	}
	return append(cube, c.region.Cube[goal])
}
