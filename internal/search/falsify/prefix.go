package falsify

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func mayStop(run *exactRun, _ endingBudget) bool { return run.badPrefix > 0 && !run.isConfined() }

// stopAtBadPrefix gives the steps up to the violation, and lets the run go on in any way.
func stopAtBadPrefix(ctx context.Context, run *exactRun, _ endingBudget) (*proof.Proof, error) {
	found, err := run.checked(ctx, run.prefix(run.badPrefix, run.bits))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errRejected, err)
	}
	return found, nil
}
