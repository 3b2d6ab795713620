package invariant

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/lyapunov"
)

// noPart is the part of a direction whose states are bounded one by one.
const noPart = -1

func canBoundParts(s *Search, budget Budget) bool {
	return (s.hasManyStates() || slices.Contains(s.tooManyCases, true)) && budget.Low <= 2 && budget.High >= 2
}

// partBounds keeps each part of a network in an ellipsoid, while its neighbours keep to the bounds that theirs give.
// The radii solve a small-gain condition, which policy iteration finds.
func partBounds(ctx context.Context, s *Search, _ Budget) (findings, error) {
	parts := lyapunov.Parts(s.Scaling)
	// A few parts have one barrier together.
	const manyParts = 5
	if len(parts) < manyParts {
		return findings{}, nil
	}
	system := s.clauses.System
	partOf := map[int]int{}
	var directions []direction
	for k, part := range parts {
		for _, v := range part.States {
			partOf[system.Coordinate(v).Index] = k
		}
		for _, form := range related(s.clauses, part.Norm) {
			directions = append(directions, direction{form: form, unit: big.NewRat(1, 1), offset: new(big.Rat), isNorm: true, part: k})
		}
	}
	for _, v := range system.StateVars(0) {
		part, found := partOf[system.Coordinate(v).Index]
		for _, form := range related(s.clauses, poly.Variable(v)) {
			for _, d := range s.bothWays(form) {
				if found {
					d.part = part
				}
				directions = append(directions, d)
			}
		}
	}
	candidates, err := s.leastBounds(ctx, directions, s.coarseEffort())
	return findings{candidates: candidates, tentative: s.options.Goal == nil}, err
}

// within is the set in which a norm is at most the square of a radius, rounded up a little.
func (d direction) within(radius, allowance float64) model.Set {
	return d.atMost(d.number(radius*radius, (radius+allowance)*(radius+allowance)))
}
