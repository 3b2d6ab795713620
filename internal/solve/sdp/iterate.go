package sdp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const (
	// startFactor is how many times larger than the data the first X and S are.
	startFactor = 10
	// roundingResidual is the relative dual residual that is only rounding error.
	roundingResidual = 1e-14
)

// start takes multiples of the identity that are large beside the data, as the method needs.
func (g *program) start() {
	rhs := 1 + floats.Norm(g.b, math.Inf(1))
	for _, b := range g.blocks {
		cost := 0.0
		root := math.Sqrt(float64(b.n))
		for _, e := range b.costs {
			cost += e.value * e.value
		}
		b.begin(startFactor*root*rhs, startFactor*max(g.costScale, root, math.Sqrt(cost)))
	}
	for j := range g.linear.x {
		g.linear.x[j], g.linear.s[j] = startFactor*rhs, startFactor*g.costScale
	}
	g.startSize = g.largest()
}

// measures says how far an iterate is from a solution.
type measures struct {
	Progress
	// primalRay is |A(X) + F*z|, and dualRay is |A'(y) + S| with |F'*y|. A ray on which one of them is
	// negligible beside its objective shows the other problem to be infeasible.
	primalRay, dualRay float64
}

// measure computes the residuals.
func (g *program) measure(iterations int) (r measures) {
	r.Iterations = iterations
	r.DualObjective = linalg.Dot(g.b, g.y)
	copy(g.residual, g.b)
	g.subtract(g.residual, g.linear.x, g.free.z, func(b *block) linalg.Matrix { return b.x })
	var primal, dual float64
	for i, rest := range g.residual {
		primal += rest * g.length[i] * rest * g.length[i]
		r.primalRay += (g.b[i] - rest) * (g.b[i] - rest)
	}
	g.each(measureBlock)
	for _, b := range g.blocks {
		r.PrimalObjective += dot(b.costs, b.x.Data)
		dual += b.residualSquare
		r.dualRay += b.raySquare
	}
	g.dualFeasible = math.Sqrt(dual) < roundingResidual*g.costScale
	scalar := func(c *column, value, slack float64) (rest float64) {
		used := c.dot(g.y) + slack
		rest = c.cost - used
		r.PrimalObjective += c.cost * value
		dual += rest * rest
		r.dualRay += used * used
		return rest
	}
	for j := range g.linear.columns {
		g.linear.residual[j] = scalar(&g.linear.columns[j], g.linear.x[j], g.linear.s[j])
	}
	for j := range g.free.columns {
		g.free.residual[j] = scalar(&g.free.columns[j], g.free.z[j], 0)
	}
	r.PrimalResidual = math.Sqrt(primal) / g.rhsScale
	r.DualResidual = math.Sqrt(dual) / g.costScale
	r.primalRay, r.dualRay = math.Sqrt(r.primalRay), math.Sqrt(r.dualRay)
	r.Gap = math.Abs(r.PrimalObjective-r.DualObjective) / (1 + math.Abs(r.PrimalObjective) + math.Abs(r.DualObjective))
	return r
}

// worst returns the largest of the three errors.
func (p Progress) worst() float64 { return max(p.PrimalResidual, p.DualResidual, p.Gap) }

// remember keeps the iterate as the one to return.
func (g *program) remember() {
	for _, b := range g.blocks {
		copy(b.best, b.x.Data)
	}
	copy(g.linear.best, g.linear.x)
	copy(g.free.best, g.free.z)
	copy(g.bestY, g.y)
}

// solution gives the remembered iterate in the terms of the problem from which g was arranged.
func (g *program) solution(problem *Problem, status Status, progress Progress) *Solution {
	s := &Solution{Status: status, Progress: progress, Linear: slices.Clip(g.linear.best[:problem.Linear]), Free: g.free.best}
	for _, place := range g.schur.Place {
		s.Dual = append(s.Dual, g.bestY[place]/g.length[place])
	}
	blocks := g.blocks
	scalars := g.linear.best[problem.Linear:]
	for _, n := range problem.Blocks {
		switch n {
		case 0:
			s.Blocks = append(s.Blocks, nil)
		case 1:
			s.Blocks = append(s.Blocks, mat.NewSymDense(1, scalars[:1]))
			scalars = scalars[1:]
		default:
			s.Blocks = append(s.Blocks, mat.NewSymDense(n, blocks[0].best))
			blocks = blocks[1:]
		}
	}
	return s
}
