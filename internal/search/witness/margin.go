package witness

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// soon is the number of steps in which the goal should be reached.
	soon = 4
	// wideMargin is a scaled depth that no run reaches, so that deeper is always better.
	wideMargin = 100
)

func reachesPiecewise(s *synthesis, _ budget) bool {
	return s.latest.split != nil && !s.machine.Violations.IsFinitary()
}

// widenMargin descends again from the latest policy, on short runs and with a wide margin. A plain descent stops at
// the first policy that reaches its goal at all, which may be too slowly or narrowly to prove.
func widenMargin(ctx context.Context, s *synthesis, _ budget) ([]sketch, error) {
	hasty := objective{margin: wideMargin}
	for _, t := range s.trials {
		hasty.trials = append(hasty.trials, trial{t.scenario, soon})
	}
	found := s.descend(ctx, hasty, s.rateBy(hasty, s.latest, numeric.Huge), s.moves)
	return []sketch{found.policy}, nil
}
