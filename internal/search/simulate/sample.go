package simulate

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ErrNoRun says that there is nothing to draw a run from.
var ErrNoRun = errors.New("found no point of the initial set, or none of the input set")

// Sample returns a run from a random start, under random inputs that each last a few steps. It is shorter than
// asked if a trace leaves a restricted domain, or a state grows beyond all measure. Starts and inputs
// keep to an assumed set, if some region of them lies within it.
func (m *Machine) Sample(ctx context.Context, random *rand.Rand, steps int, assumed model.Set) ([]numeric.Point, error) {
	const longestHold = 5
	s := m.prepare(ctx)
	if len(s.starts) == 0 || len(s.inputs) == 0 {
		return nil, errors.Join(ctx.Err(), ErrNoRun)
	}
	starts, inputs := m.within(s.starts, m.states, assumed), m.within(s.inputs, m.inputs, assumed)
	anywhere := func(regions [][]Choice) Choice {
		corners := regions[random.IntN(len(regions))]
		c := corners[random.IntN(len(corners))]
		for _, reach := range []float64{1, 0.5} {
			c.At = c.Region.Toward(c.At, corners[random.IntN(len(corners))].At, reach*random.Float64())
		}
		return c
	}
	scenario := &Scenario{Start: anywhere(starts), Loop: []Choice{anywhere(inputs)}}
	for len(scenario.Stem) < steps && len(m.inputs) > 0 {
		input := anywhere(inputs)
		for range 1 + random.IntN(longestHold) {
			scenario.Stem = append(scenario.Stem, input)
		}
	}
	points, _ := m.Trace(scenario, steps)
	return points, ctx.Err()
}

func (m *Machine) within(regions [][]Choice, vars []poly.Var, assumed model.Set) [][]Choice {
	set := m.Scaling.Set(assumed.Relaxed(func(v poly.Var) bool { return slices.Contains(vars, v) }))
	kept := slices.DeleteFunc(slices.Clone(regions), func(corners []Choice) bool {
		return slices.ContainsFunc(corners, func(c Choice) bool { return !set.Contains(c.At) })
	})
	if len(kept) == 0 {
		return regions
	}
	return kept
}
