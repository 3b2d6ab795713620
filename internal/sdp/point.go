package sdp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// point is an iterate or a direction: the primal X and z, and the dual y with its slack S.
type point struct {
	x, s []square
	y, z []float64
}

// start returns multiples of the identity that are large beside the data, as the method needs.
func (g *program) start() *point {
	p := &point{y: make([]float64, len(g.b)), z: make([]float64, len(g.free))}
	rhs := floats.Norm(g.b, math.Inf(1))
	for _, c := range g.cones {
		n := float64(c.cost.n)
		p.x = append(p.x, identity(c.cost.n, 10*max(1, math.Sqrt(n))*(1+rhs)))
		p.s = append(p.s, identity(c.cost.n, 10*max(g.costScale, math.Sqrt(n), floats.Norm(c.cost.data, 2))))
	}
	return p
}

func (p *point) moved(d *point, primal, dual float64) *point {
	next := &point{y: slices.Clone(p.y), z: slices.Clone(p.z)}
	floats.AddScaled(next.y, dual, d.y)
	floats.AddScaled(next.z, primal, d.z)
	for k := range p.x {
		next.x = append(next.x, p.x[k].clone().add(primal, d.x[k]))
		next.s = append(next.s, p.s[k].clone().add(dual, d.s[k]))
	}
	return next
}

// residuals are how far a point is from meeting the constraints.
type residuals struct {
	Progress
	primal, free []float64
	dual         []square
	// primalRay is |A(X) + F*z|, and dualRay is |A'(y) + S| with |F'*y|. A ray on which one of them is
	// negligible beside its objective shows the other problem to be infeasible.
	primalRay, dualRay float64
}

func (g *program) measure(p *point, iterations int) *residuals {
	r := &residuals{primal: g.residual(g.b, p.x, p.z)}
	r.Iterations, r.DualObjective = iterations, floats.Dot(g.b, p.y)
	for i, rest := range r.primal {
		r.PrimalResidual = math.Hypot(r.PrimalResidual, rest*g.length[i]/g.rhsScale)
		r.primalRay = math.Hypot(r.primalRay, g.b[i]-rest)
	}
	for k, c := range g.cones {
		used := c.adjoint(p.y).add(1, p.s[k])
		r.dual = append(r.dual, c.cost.clone().add(-1, used))
		r.PrimalObjective += floats.Dot(c.cost.data, p.x[k].data)
		r.DualResidual = math.Hypot(r.DualResidual, floats.Norm(r.dual[k].data, 2)/g.costScale)
		r.dualRay = math.Hypot(r.dualRay, floats.Norm(used.data, 2))
	}
	for j, f := range g.free {
		r.free = append(r.free, f.cost-f.dot(p.y))
		r.PrimalObjective += f.cost * p.z[j]
		r.DualResidual = math.Hypot(r.DualResidual, r.free[j]/g.costScale)
		r.dualRay = math.Hypot(r.dualRay, f.dot(p.y))
	}
	r.Gap = math.Abs(r.PrimalObjective-r.DualObjective) / (1 + math.Abs(r.PrimalObjective) + math.Abs(r.DualObjective))
	return r
}

// worst returns the largest of the three errors.
func (p Progress) worst() float64 { return max(p.PrimalResidual, p.DualResidual, p.Gap) }

// solution gives a point in the terms of the problem from which g was arranged.
func (g *program) solution(problem *Problem, status Status, p *point, progress Progress) *Solution {
	s := &Solution{Status: status, Progress: progress, Free: p.z, Dual: floats.DivTo(make([]float64, len(p.y)), p.y, g.length)}
	for k, x := range p.x {
		switch {
		case k >= len(problem.Blocks):
			s.Linear = append(s.Linear, x.data[0])
		case x.n == 0:
			s.Blocks = append(s.Blocks, nil)
		default:
			s.Blocks = append(s.Blocks, mat.NewSymDense(x.n, x.data))
		}
	}
	return s
}
