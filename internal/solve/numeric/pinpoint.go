package numeric

import (
	"context"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

const (
	// lineAnchors is how many local searches propose a point for exact lines to go through.
	lineAnchors = 3
	// nearMiss is the miss of a normalised constraint with which a local search may stop short of a touching point.
	nearMiss = 1e-2
)

// Pinpoint looks for an exact point of a region in which floating point sees none, because it is too thin or too far
// away. Local searches only say where to look.
func (r *Region) Pinpoint(ctx context.Context) (algebra.Point, bool) {
	r = r.Flattened()
	found := algebra.Point{}
	for _, rows := range r.Components() {
		part, exists := r.pinpoint(ctx, rows)
		if !exists {
			return nil, false
		}
		maps.Copy(found, part)
	}
	return r.completed(found)
}

func (r *Region) pinpoint(ctx context.Context, rows []int) (algebra.Point, bool) {
	if r.readsTerms(rows) {
		return nil, false
	}
	vars := varsOf(nil, r.Pick(rows))
	anchors := []algebra.Point{{}}
	if len(vars) > 1 {
		for _, at := range r.leastOutside(rows) {
			if found, exists := r.rationalNear(rows, at); exists {
				return found, true
			}
			anchors = append(anchors, r.scaling.rounded(vars, at, clearDepth))
		}
	}
	return algebra.Sweep(ctx, r.ChangedRows(rows), anchors)
}

// rationalNear rounds a point more and more finely, onto any curves, until it satisfies some rows exactly.
func (r *Region) rationalNear(rows []int, at Point) (algebra.Point, bool) {
	cube := r.ChangedRows(rows)
	set := model.All(cube)
	variety := algebra.NewVariety(cube)
	isInside := func(at algebra.Point) bool { return set.Contains(at.Value) }
	for distance := widestRounding; distance > narrowestRounding; distance /= narrowing {
		target := r.scaling.rounded(set.Vars(), at, distance)
		if found, exists := variety.Near(target, func(algebra.Point) bool { return true }, isInside); exists {
			return found, true
		}
	}
	return nil, false
}

// leastOutside returns local maxima of the depth in some rows, which may be negative.
func (r *Region) leastOutside(rows []int) (points []Point) {
	vars := varsOf(nil, r.Pick(rows))
	objective, constraints := r.depthProblem(rows, isOpenOrCurved)
	random := Seeded()
	for try := range lineAnchors {
		start := r.scaling.Origin()
		for _, v := range vars {
			start[v] = float64(1+try) * random.NormFloat64()
		}
		optimum, _ := Maximise(objective, constraints, start)
		points = append(points, optimum.At)
	}
	return points
}

// Touches reports whether a brief search finds an exact point of some rows. Those in which floating point sees no
// depth often meet in a simple point, such as an equilibrium.
func (r *Region) Touches(rows []int) bool {
	if r.readsTerms(rows) {
		return false
	}
	own := r.scaling.Region(r.ChangedRows(rows)...).Flattened()
	return !slices.ContainsFunc(own.Components(), func(rows []int) bool { return !own.hasSimplePoint(rows) })
}

func (r *Region) hasSimplePoint(rows []int) bool {
	return model.All(r.ChangedRows(rows)).Contains(algebra.Point{}.Value) || slices.ContainsFunc(r.leastOutside(rows), func(at Point) bool {
		if miss(r.Pick(rows), at) > nearMiss {
			return false
		}
		_, found := r.rationalNear(rows, at)
		return found
	})
}

// Closest returns points of some rows' variables that all but satisfy them.
func (r *Region) Closest(rows []int) (points []algebra.Point) {
	for _, at := range r.leastOutside(rows) {
		if miss(r.Pick(rows), at) < nearMiss {
			points = append(points, r.scaling.rounded(varsOf(nil, r.Pick(rows)), at, clearDepth))
		}
	}
	return points
}
