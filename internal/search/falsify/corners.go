package falsify

import "context"

// fewestCorners is how many scenarios of the pool are run, however long the horizon.
const fewestCorners = 8

// corners adds as much of the pool as the budget pays for. Its first scenario is a candidate already.
func corners(ctx context.Context, p *population, budget steps) ([]Candidate, error) {
	count := min(len(p.pool), max(fewestCorners, p.runs(budget)))
	candidates := p.candidates
	for _, scenario := range p.pool[1:count] {
		candidates = append(candidates, p.rate(scenario))
	}
	return candidates, ctx.Err()
}
