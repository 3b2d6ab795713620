package algebra

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// newtonSteps take a float's guess at a peak to more digits than a manifest is likely to have.
	newtonSteps = 5
	// peakBits is how many leading bits a value keeps after each step.
	peakBits = 96
)

// directions lists the axes, a diagonal, and for each nonlinear constraint its gradient and the axes of its curvature.
func directions(cube []model.Constraint, vars []poly.Var, at Point) (all []Point) {
	for _, v := range vars {
		all = append(all, Point{v: whole(1)})
	}
	all = append(all, ones(vars))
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
			if square.Weight.Sign() < 0 || square.axis[len(own)].Sign() != 0 {
				continue // the constraint only falls that way, or it is no direction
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

// Peak follows Newton's method towards a point at which p has no slope.
func Peak(p poly.Poly, at Point) Point {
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
