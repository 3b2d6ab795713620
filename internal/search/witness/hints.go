package witness

import (
	"context"
	"slices"
)

func hasHints(s *synthesis, _ budget) bool { return len(s.Hints.Starts)+len(s.Hints.Inputs) > 0 }

func fromHints(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return []sketch{hints{slices.Concat(s.Hints.Starts, s.Hints.Inputs)}}, nil
}

// hints is the sketch that leaves open whatever the user did.
type hints struct{ given assignments }

func (h hints) complete(ctx context.Context, s *synthesis) (rated, error) {
	found := s.descendAround(ctx, s.seed, h.given)
	found.hinted = true
	return found, nil
}
