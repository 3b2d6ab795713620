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

// longestHold is the most steps for which a sampled run keeps its inputs.
const longestHold = 5

// ErrNoRun says that there is nothing to draw a run from.
var ErrNoRun = errors.New("found no point of the initial set, or none of the input set")

// Sample returns a run from a random start, under random inputs that each last a few steps. It is shorter than
// asked if a trace leaves a restricted domain, or a state grows beyond all measure. Starts and inputs
// keep to an assumed set, if some region of them lies within it.
func (m *Machine) Sample(ctx context.Context, random *rand.Rand, steps int, assumed model.Set) ([]numeric.Point, error) {
	regions := m.prepare(ctx)
	if regions.isEmpty() {
		return nil, errors.Join(ctx.Err(), ErrNoRun)
	}
	starts := m.within(regions.starts, m.states, assumed)
	inputs := m.within(regions.inputs, m.inputs, assumed)
	scenario := &Scenario{Start: anywhere(starts, random), Loop: []Choice{anywhere(inputs, random)}}
	for len(scenario.Stem) < steps && len(m.inputs) > 0 {
		input := anywhere(inputs, random)
		for range 1 + random.IntN(longestHold) {
			scenario.Stem = append(scenario.Stem, input)
		}
	}
	var points []numeric.Point
	m.Visit(scenario, steps, func(x numeric.Point) { points = append(points, slices.Clone(x)) })
	return points, ctx.Err()
}

// anywhere mixes three landmarks of one region: it goes up to all the way to the second, and up to half the way to the third.
func anywhere(regions []landmarks, random *rand.Rand) Choice {
	region := oneOf(regions, random)
	c := oneOf(region, random)
	for _, share := range []float64{1, 0.5} {
		c.At = c.Region.Toward(c.At, oneOf(region, random).At, share*random.Float64())
	}
	return c
}

// within keeps the regions whose landmarks all lie in a set, or all regions if there is none.
func (m *Machine) within(regions []landmarks, vars []poly.Var, assumed model.Set) []landmarks {
	set := m.Scaling.Set(assumed.Relaxed(func(v poly.Var) bool { return slices.Contains(vars, v) }))
	kept := slices.DeleteFunc(slices.Clone(regions), func(region landmarks) bool {
		return slices.ContainsFunc(region, func(c Choice) bool { return !set.Contains(c.At) })
	})
	if len(kept) == 0 {
		return regions
	}
	return kept
}
