package falsify

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func repeats(run *exactRun, _ endingBudget) bool { return run.repetition.period > 0 }

// closeCycle gives the steps up to the first repetition.
func closeCycle(ctx context.Context, run *exactRun, _ endingBudget) (*proof.Proof, error) {
	counterexample := run.prefix(run.repetition.step, run.bits)
	counterexample.Cycle = run.repetition.period
	found, err := run.checked(ctx, counterexample)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errRejected, err)
	}
	return found, nil
}
