package falsify

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxProbed = 16
	// A run that lies on one or two open boundaries costs numeric.Miss for each, and nothing more.
	onBoundary = 3 * numeric.Miss
	// The scaled distance of a probe shrinks from the widest to the narrowest, in about 30 steps.
	widestProbe    = 0.03
	narrowestProbe = 1e-7
	probeRatio     = 1.5
)

func isFirstHorizon(p *population, _ steps) bool { return p.horizon == horizons[0] }

// probeBoundaries looks beside the candidates that lie on the boundary of a violation. They all have the same
// robustness, and it may be beside any of them.
func probeBoundaries(ctx context.Context, p *population, _ steps) ([]Candidate, error) {
	candidates := slices.Clone(p.candidates)
	probed := 0
	for k, candidate := range candidates {
		if probed < maxProbed && candidate.Robustness >= numeric.Miss && candidate.Robustness < onBoundary {
			candidates[k] = p.probe(candidate)
			probed++
		}
	}
	return candidates, ctx.Err()
}

// probe tries starts close to a candidate's, and returns the first that does better.
func (s *search) probe(candidate Candidate) Candidate {
	for distance := widestProbe; distance > narrowestProbe; distance /= probeRatio {
		near := *candidate.Scenario
		near.Start.At = near.Start.Region.Nudge(near.Start.At, distance, s.random)
		if trial := s.rate(&near); trial.Robustness < numeric.Miss {
			return trial
		}
	}
	return candidate
}
