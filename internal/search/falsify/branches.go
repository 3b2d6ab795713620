package falsify

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

func hasBranches(p *population, _ steps) bool { return len(p.branches) > 0 }

// coverBranches steers a run towards each branch of the dynamics that no candidate takes, by a descent on its
// distance from that branch. The branches share the budget.
func coverBranches(ctx context.Context, p *population, budget steps) ([]Candidate, error) {
	candidates := p.candidates
	// Each branch costs a look at every run, and a network has some for each part.
	const mostBranches = 32
	stride := (len(p.branches) + mostBranches - 1) / mostBranches
	for group := range slices.Chunk(p.branches, stride) {
		branch := group[0]
		distance := p.distanceFrom(p.Scaling.Set(branch))
		nearest, least := p.nearest(distance)
		if least > 0 {
			steered, _ := p.descend(ctx, distance, nearest, least, budget/steps(min(len(p.branches), mostBranches)))
			candidates = append(candidates, p.rate(steered))
		}
	}
	return candidates, ctx.Err()
}

// distanceFrom measures how near the steered part of a run comes to a set.
func (s *search) distanceFrom(set numeric.Set) objective {
	return func(scenario *simulate.Scenario, _ int) float64 {
		least := numeric.Huge
		s.Visit(scenario, s.steered(), func(x numeric.Point) { least = min(least, set.Cost(x, numeric.Judge{})) })
		return least
	}
}

func (p *population) nearest(distance objective) (nearest *simulate.Scenario, least float64) {
	for _, candidate := range p.candidates {
		own := distance(candidate.Scenario, p.horizon)
		if nearest == nil || own < least {
			nearest, least = candidate.Scenario, own
		}
		if least == 0 {
			break
		}
	}
	return nearest, least
}
