package witness

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

func hasModes(s *synthesis, _ budget) bool { return s.Modes != nil }

func hasNoModes(s *synthesis, _ budget) bool { return s.Modes == nil }

// fromRandomMoves draws from all the moves. With modes it draws from those that put inputs at their limits, and
// then from all those of inputs.
func fromRandomMoves(_ context.Context, s *synthesis, b budget) ([]sketch, error) {
	if s.Modes == nil {
		return []sketch{randomDescent{[][]move{s.moves}, b.draws}}, nil
	}
	var ofInputs, atLimits []move
	for _, m := range s.moves {
		if slices.ContainsFunc(m.assignments, func(a model.Assignment) bool { return s.IsState(a.Var) }) {
			continue
		}
		ofInputs = append(ofInputs, m)
		if !slices.ContainsFunc(m.assignments, s.isNoLimit) {
			atLimits = append(atLimits, m)
		}
	}
	return []sketch{randomDescent{[][]move{atLimits, ofInputs}, b.draws}}, nil
}

// isNoLimit reports whether a value is neither of its variable's limits.
func (s *synthesis) isNoLimit(a model.Assignment) bool {
	is := func(limit *big.Rat) bool { return limit != nil && a.Value.Equal(constant(limit)) }
	own := s.limits(a.Var)
	return !is(own.low) && !is(own.high)
}

// randomDescent is the sketch of a descent from the best of some random changes to the best policy.
type randomDescent struct {
	// Each list of moves gets so many draws.
	lists [][]move
	draws int
}

func (r randomDescent) complete(ctx context.Context, s *synthesis) (rated, error) {
	random := numeric.Seeded()
	best := s.rate(s.best.policy)
	for _, moves := range r.lists {
		for k := 0; k < r.draws && len(moves) > 0 && best.cost > 0; k++ {
			if next := s.rateBy(s.passing(), s.drawPolicy(moves, random), best.cost); next.cost < best.cost {
				best = next
			}
		}
	}
	return s.descend(ctx, s.passing(), best, s.moves), nil
}

// drawPolicy applies two random moves to the best policy: both, or in each mode one of them. A few moves shared
// among the modes are likelier to work together than many.
func (s *synthesis) drawPolicy(moves []move, random *rand.Rand) policy {
	order := random.Perm(len(moves))
	pair := []move{moves[order[0]], moves[order[len(order)-1]]}
	drawn := s.best.policy
	if s.Modes == nil {
		return drawn.after(pair[0], everywhere).after(pair[1], everywhere)
	}
	for _, in := range s.best.parts() {
		drawn = drawn.after(pair[random.IntN(len(pair))], in)
	}
	return drawn
}
