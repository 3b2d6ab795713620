package numeric

import (
	"cmp"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// bestCorners is how many corners, beside an inner point, start a nonlinear maximisation.
const bestCorners = 2

// Highest returns the greatest value of a polynomial that it finds in any of the regions, or minus
// infinity if it finds no point.
func Highest(regions []*Region, p poly.Poly) float64 {
	highest := math.Inf(-1)
	for _, r := range regions {
		inner, found := r.Find()
		if !found {
			continue
		}
		objective := r.Poly(p)
		if objective.Degree() == 0 {
			highest = max(highest, objective.At(inner))
			continue
		}
		starts := []Point{inner}
		local := r.localProblem(objective)
		if objective.Degree() > 1 || len(local.nonlinear) > 0 {
			corners := local.Corners(inner)
			slices.SortStableFunc(corners, func(a, b Point) int { return cmp.Compare(objective.At(b), objective.At(a)) })
			starts = append(starts, corners[:min(len(corners), bestCorners)]...)
		}
		for _, start := range starts {
			if optimum, reached := local.Maximise(objective, start); reached {
				highest = max(highest, optimum.Value)
			}
		}
	}
	return highest
}

// Attained returns a high value of a polynomial in a region, which need not be an optimum, or minus infinity.
func Attained(r *Region, p poly.Poly) float64 {
	inner, found := r.Find()
	if !found {
		return math.Inf(-1)
	}
	objective := r.Poly(p)
	if optimum, reached := r.localProblem(objective).Improve(objective, inner); reached {
		return optimum.Value
	}
	return math.Inf(-1)
}

// HighestNearby bounds a linear polynomial in a region of very many variables, by the rows that read no others than it does.
func HighestNearby(r *Region, p poly.Poly) (highest float64, found bool) {
	if len(r.Rows) <= hugeDimension {
		return 0, false
	}
	objective := r.Poly(p)
	optimum, found := NewRelaxation(r.Rows, objective).Maximise(objective, r.scaling.Origin())
	return optimum.Value, found && objective.Degree() == 1 && optimum.Value < Far/100*objective.Size()
}

// Exceeds reports whether a linear polynomial seems to pass a level in any of the regions.
func Exceeds(regions []*Region, p poly.Poly, level float64) bool {
	return slices.ContainsFunc(regions, func(r *Region) bool {
		objective := r.Poly(p)
		optimum, found := NewRelaxation(r.Rows, objective).Maximise(objective, r.scaling.Origin())
		return (!found || optimum.Value > level) && Highest([]*Region{r}, p) > level
	})
}
