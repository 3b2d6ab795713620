package invariant

import "context"

func canSimulate(s *Search, _ Budget) bool { return s.options.Crosses != nil }

// crossing fails with ErrCrosses if a simulated run breaks a query.
func crossing(ctx context.Context, s *Search, _ Budget) (findings, error) {
	if s.options.Crosses(ctx) {
		return findings{}, ErrCrosses
	}
	return findings{}, nil
}
