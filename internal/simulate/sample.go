package simulate

import (
	"context"
	"errors"
	"math/rand/v2"

	"hyperbarrier.dev/hyperbarrier/internal/numeric"
)

// ErrNoRun says that there is nothing to draw a run from.
var ErrNoRun = errors.New("found no point of the initial set, or none of the input set")

// Sample returns a run from a random start, under random inputs that each last a few steps. It is shorter than
// asked if a trace leaves a restricted domain, or a state grows beyond all measure.
func (m *Machine) Sample(ctx context.Context, random *rand.Rand, steps int) ([]numeric.Point, error) {
	const longestHold = 5
	s := m.prepare(ctx)
	if len(s.starts) == 0 || len(s.inputs) == 0 {
		return nil, errors.Join(ctx.Err(), ErrNoRun)
	}
	anywhere := func(regions [][]Choice) Choice {
		corners := regions[random.IntN(len(regions))]
		c := corners[random.IntN(len(corners))]
		for _, reach := range []float64{1, 0.5} {
			c.At = c.Region.Toward(c.At, corners[random.IntN(len(corners))].At, reach*random.Float64())
		}
		return c
	}
	scenario := &Scenario{Start: anywhere(s.starts), Loop: []Choice{anywhere(s.inputs)}}
	for len(scenario.Stem) < steps && len(m.inputs) > 0 {
		input := anywhere(s.inputs)
		for range 1 + random.IntN(longestHold) {
			scenario.Stem = append(scenario.Stem, input)
		}
	}
	points, _ := m.Trace(scenario, steps)
	return points, ctx.Err()
}
