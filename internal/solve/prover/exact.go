package prover

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
)

// byExactProgram fails only where the linear constraints have a solution, or are past the program's limit.
func byExactProgram(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	var singles [][]int
	for _, i := range c.rows {
		singles = append(singles, []int{i})
	}
	fact, err := farkas.ProveEmpty(ctx, c.region.System, singles)
	if errors.Is(err, farkas.ErrNone) {
		return nil, ErrInhabited
	}
	return fact, err
}
