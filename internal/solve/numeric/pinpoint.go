package numeric

import (
	"context"
	"maps"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

// lineAnchors is how many local searches propose a point for exact lines to go through.
const lineAnchors = 3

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
	var cube []model.Constraint
	var curves []poly.Poly
	for _, i := range rows {
		cube = append(cube, r.Changed(i))
		if r.Cube[i].IsEquality() {
			curves = append(curves, r.G[i])
		}
	}
	set := model.All(cube)
	vars := set.Vars()
	anchors := []algebra.Point{{}}
	if len(vars) < 2 {
		return algebra.OnLines(ctx, cube, anchors)
	}
	variety := algebra.NewVariety(curves)
	isInside := func(at algebra.Point) bool { return set.Contains(at.Value) }
	for _, at := range r.leastOutside(rows) {
		for distance := widestRounding; distance > narrowestRounding && ctx.Err() == nil; distance /= narrowing {
			target := r.scaling.rounded(vars, at, distance)
			if found, exists := variety.Near(target, func(algebra.Point) bool { return true }, isInside); exists {
				return found, true
			}
		}
		anchors = append(anchors, r.scaling.rounded(vars, at, clearDepth))
	}
	return algebra.OnLines(ctx, cube, anchors)
}

// leastOutside returns local maxima of the depth in some rows, which may be negative.
func (r *Region) leastOutside(rows []int) (points []Point) {
	vars := varsOf(nil, r.Pick(rows))
	objective, constraints := r.depthProblem(rows)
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
