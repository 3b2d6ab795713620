package witness

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const maxThresholds = 8

// gapParts are where, in hundredths of a gap between two landmarks, a short number is looked for: about its middle,
// and just inside each end.
var gapParts = []struct{ from, to int64 }{{40, 60}, {2, 8}, {92, 98}}

// numbers lists a variable's landmarks, and then numbers between them.
func numbers(_ context.Context, t target, _ budget) ([]assignments, error) {
	landmarks := t.landmarks(t.vars[0])
	var values []model.Piecewise
	for _, c := range landmarks {
		values = append(values, constant(c))
	}
	for k := range len(landmarks) - 1 {
		low, high := landmarks[k], landmarks[k+1]
		for _, part := range gapParts {
			values = append(values, constant(numeric.Shortest(between(low, high, part.from), between(low, high, part.to))))
		}
	}
	return t.eachValue(values), nil
}

// landmarks lists, in order, a variable's limits, and 0 and its thresholds where they lie between those. In place
// of a limit that it lacks it takes a number one radius beyond the others.
func (s *synthesis) landmarks(v poly.Var) []*big.Rat {
	marks := s.thresholds(v)
	marks = append(marks[:min(len(marks), maxThresholds)], new(big.Rat))
	ends := s.limits(v)
	_, radius := s.scaling.Extent(v)
	if ends.low == nil {
		ends.low = new(big.Rat).Sub(slices.MinFunc(marks, (*big.Rat).Cmp), radius)
	}
	if ends.high == nil {
		ends.high = new(big.Rat).Add(slices.MaxFunc(append(marks, ends.low), (*big.Rat).Cmp), radius)
	}
	marks = slices.DeleteFunc(marks, func(c *big.Rat) bool { return c.Cmp(ends.low) < 0 || c.Cmp(ends.high) > 0 })
	marks = append(marks, ends.low, ends.high)
	slices.SortFunc(marks, (*big.Rat).Cmp)
	return marks
}

// between returns the number so many hundredths of the way from low to high.
func between(low, high *big.Rat, hundredths int64) *big.Rat {
	gap := new(big.Rat).Sub(high, low)
	gap.Mul(gap, big.NewRat(hundredths, 100))
	return gap.Add(gap, low)
}
