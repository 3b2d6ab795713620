package falsify

import "context"

func hasEarlierBest(p *population, _ steps) bool { return p.earlierBest != nil }

// warmStart runs the best scenario of the horizon before for this one's length.
func warmStart(ctx context.Context, p *population, _ steps) ([]Candidate, error) {
	return append(p.candidates, p.rate(p.earlierBest)), ctx.Err()
}
