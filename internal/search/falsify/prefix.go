package falsify

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

func mayStop(run *exactRun, _ endingBudget) bool { return run.badPrefix > 0 && !run.isConfined() }

// stopAtBadPrefix gives the steps up to the violation, and lets the run go on in any way. That needs no fact, and the
// run's letters come from the checker's own replay of these steps, which may have taken seconds and is not repeated.
func stopAtBadPrefix(_ context.Context, run *exactRun, _ endingBudget) (*proof.Proof, error) {
	return &proof.Proof{Format: proof.Format, Counterexample: run.prefix(run.badPrefix, run.bits)}, nil
}
