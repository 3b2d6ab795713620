package sos

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	sampleRestarts = 6
	sampleSteps    = 150
	// sampleDepth is far above the rounding error of a scaled constraint.
	sampleDepth = 1e-9
)

// seemsInhabited looks for a point well inside a scaled region, by a short random climb.
// Finding one is far cheaper than failing at every degree.
func (r *region) seemsInhabited(ctx context.Context) bool {
	if slices.ContainsFunc(r.members, member.IsEquality) {
		return false
	}
	constraints := make([]floatPoly, len(r.members))
	for i := range r.members {
		constraints[i] = approximate(r.generator([]int{i}).g)
	}
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // The samples must repeat, and guard no secret.
	size := int(r.vars[len(r.vars)-1]) + 1
	at, trial := make([]float64, size), make([]float64, size)
	for range sampleRestarts {
		clear(at)
		best, reach := math.Inf(-1), 1.0
		for k := 0; k < sampleSteps && ctx.Err() == nil; k++ {
			for _, v := range r.vars {
				trial[v] = at[v] + reach*(2*random.Float64()-1)
			}
			switch depth := leastValue(constraints, trial, best); {
			case depth > sampleDepth:
				return true
			case depth > best:
				at, trial, best, reach = trial, at, depth, min(1.5*reach, 1)
			default:
				reach *= 0.92
			}
		}
	}
	return false
}

// leastValue is the least of the polynomials at a point, each relative to the size of its terms if
// that exceeds 1. It gives up once the value is below the cutoff.
func leastValue(polys []floatPoly, at []float64, cutoff float64) float64 {
	least := math.Inf(1)
	for _, p := range polys {
		sum, size := 0.0, 1.0
		for _, t := range p {
			for v, exponent := range t.monomial.Powers() {
				for range exponent {
					t.value *= at[v]
				}
			}
			sum, size = sum+t.value, max(size, math.Abs(t.value))
		}
		if least = min(least, sum/size); least < cutoff {
			break
		}
	}
	return least
}
