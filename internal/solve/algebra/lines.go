package algebra

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// newtonSteps take a float's guess at a peak to more digits than a manifest is likely to have.
	newtonSteps = 5
	// peakBits is how many leading bits a value keeps after each step.
	peakBits = 96
)

// OnLines looks for a rational solution of some constraints on lines through the given points, and through the peaks
// of the constraints near them. Each line is decided exactly, so a solution may lie at any distance, or in a sliver.
func OnLines(ctx context.Context, cube []model.Constraint, anchors []Point) (Point, bool) {
	set := model.All(cube)
	vars := set.Vars()
	var peaks []Point
	for _, c := range cube {
		for _, at := range anchors {
			if c.Poly().Degree() > 1 && len(vars) > 1 && ctx.Err() == nil {
				peaks = append(peaks, peak(c.Poly(), at))
			}
		}
	}
	seen := map[string]bool{}
	for _, at := range slices.Concat(anchors, peaks) {
		for _, direction := range directions(cube, vars, at) {
			along := func(v poly.Var) poly.Poly {
				return poly.Variable(0).Scale(direction.Value(v)).Add(poly.Constant(at.Value(v)))
			}
			onLine := make([]model.Constraint, len(cube))
			for i, c := range cube {
				onLine[i] = model.NewConstraint(c.Poly().Compose(along), c.Signs())
			}
			key := model.All(onLine).String()
			if seen[key] || !IsAffordable(onLine) || ctx.Err() != nil {
				continue
			}
			seen[key] = true
			if distance, _ := Solve(onLine); distance != nil {
				solution := Point{}
				for _, v := range vars {
					solution[v] = add(at.Value(v), mul(distance, direction.Value(v)))
				}
				return solution, true
			}
		}
	}
	return nil, false
}

// directions lists the axes, and for each nonlinear constraint its gradient and the axes of its curvature.
func directions(cube []model.Constraint, vars []poly.Var, at Point) (all []Point) {
	diagonal := Point{}
	for _, v := range vars {
		all = append(all, Point{v: whole(1)})
		diagonal[v] = whole(1)
	}
	if len(vars) == 1 {
		return all
	}
	all = append(all, diagonal)
	for _, c := range cube {
		if c.Poly().Degree() < 2 {
			continue
		}
		local := about(c.Oriented(), at)
		gradient := Point{}
		for _, v := range vars {
			gradient[v] = shortened(local.Coefficient(poly.Power(v, 1)))
		}
		all = append(all, gradient)
		own := c.Poly().Vars()
		for _, square := range NewQuadratic(Part(local, 2, 2), own).Squares() {
			if square.Weight.Sign() < 0 {
				continue // the constraint only falls that way
			}
			axis := Point{}
			for i, v := range own {
				axis[v] = shortened(square.axis[i])
			}
			all = append(all, axis)
		}
	}
	return all
}

// about writes p in the offsets from a point.
func about(p poly.Poly, at Point) poly.Poly {
	return p.Compose(func(v poly.Var) poly.Poly { return poly.Variable(v).Add(poly.Constant(at.Value(v))) })
}

// peak follows Newton's method towards a point at which p has no slope.
func peak(p poly.Poly, at Point) Point {
	for range newtonSteps {
		local := NewQuadratic(Part(about(p, at), 1, 2), p.Vars())
		// The last finite axis is orthogonal to every direction with curvature, so it is the vertex.
		var step Point
		for _, square := range local.Squares() {
			if vertex, isFinite := local.point(square.axis); isFinite {
				step = vertex
			}
		}
		for v, offset := range step {
			step[v] = shortened(add(at.Value(v), offset))
		}
		at = merged(at, step)
		if p.Degree() == 2 {
			break
		}
	}
	return at
}

// shortened returns the simplest number that has the leading bits of c.
func shortened(c *big.Rat) *big.Rat {
	slack := new(big.Rat).SetFrac(new(big.Int).Abs(c.Num()), new(big.Int).Lsh(c.Denom(), peakBits))
	return Simplest(sub(c, slack), add(c, slack))
}
