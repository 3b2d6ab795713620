package witness

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

func bestSurvives(s *synthesis, _ budget) bool { return s.best.cost <= simulate.Doubtful }

func neighbours(_ context.Context, s *synthesis, _ budget) (sketches []sketch, err error) {
	for _, m := range s.moves {
		sketches = append(sketches, neighbour{m})
	}
	return sketches, nil
}

// neighbour is the sketch of the best policy after one move.
type neighbour struct{ move move }

func (n neighbour) complete(_ context.Context, s *synthesis) (rated, error) {
	return s.rateBy(s.passing(), s.best.after(n.move, everywhere), simulate.Doubtful), nil
}
