package falsify

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// lateRuns follows the nearest misses and some corners beyond the last horizon. It doubles the length of each for as
// long as it closes in on a boundary, so a run that has settled costs little.
func lateRuns(ctx context.Context, c *certifier, budget outlierBudget) (*proof.Proof, error) {
	scenarios := slices.Concat(c.nearest, c.machine.Pool(ctx, fewestCorners))
	for horizon := horizons[len(horizons)-1]; horizon <= proof.MaxSteps && ctx.Err() == nil; horizon *= 2 {
		for _, scenario := range scenarios {
			candidate := Candidate{Scenario: scenario, Horizon: horizon, Robustness: c.machine.PrefixRobustness(scenario, horizon)}
			if !candidate.isClear() {
				continue
			}
			found, err := c.certify(ctx, candidate)
			budget.runs--
			if err == nil || budget.runs == 0 {
				return found, err
			}
		}
		scenarios = slices.DeleteFunc(scenarios, func(s *simulate.Scenario) bool { return !c.machine.ClosesIn(s, horizon) })
	}
	return nil, ErrNone
}

// mayFailLate holds if some prefix can violate the body.
func mayFailLate(c *certifier, _ outlierBudget) bool {
	return slices.Contains(c.machine.Violations.Terminal(), true)
}
