package sdp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// Where the equations contradict one another whatever the cone, as 0 = 1 does, the Newton system has no solution
// and the iterates never find a ray. Linear algebra does.

// projections is how often a vector is projected on a kernel. Each time removes all but about the share by
// which a diagonal was raised.
const projections = 4

// inconsistency looks for such a ray, and remembers it if there is one. It destroys the iterate.
func (g *program) inconsistency(ctx context.Context) (Status, bool) {
	// At X = S = I the Schur complement is A*A'.
	for _, b := range g.blocks {
		clear(b.x.Data)
		clear(b.sInverse.Data)
		for i := range b.n {
			b.x.Row(i)[i] = 1
			b.sInverse.Row(i)[i] = 1
		}
	}
	for j := range g.linear.x {
		g.linear.x[j], g.linear.s[j] = 1, 1
	}
	g.shift = leastShift
	switch {
	case !g.factor(ctx):
		return "", false
	case g.findDualRay():
		copy(g.bestY, g.y)
		return PrimalInfeasible, true
	case g.findFreeRay():
		for _, b := range g.blocks {
			clear(b.best)
		}
		clear(g.linear.best)
		copy(g.free.best, g.free.z)
		return DualInfeasible, true
	}
	return "", false
}

// findDualRay looks for y with A'(y) = 0, F'*y = 0 and b'y > 0. Solving with the raised A*A' magnifies the part of b
// in the kernel of A', and projections remove the rest.
func (g *program) findDualRay() bool {
	clear(g.free.defect)
	copy(g.y, g.b)
	g.free.solve(g.schur, g.y)
	for range projections {
		g.adjoint()
		clear(g.scratch)
		g.subtract(g.scratch, g.linear.change, nil, func(b *block) linalg.Matrix { return b.change })
		for j := range g.free.columns {
			g.free.defect[j] = -g.free.columns[j].dot(g.y)
		}
		g.free.solve(g.schur, g.scratch)
		floats.Add(g.y, g.scratch)
	}
	return isRay(g.b, g.y, g.adjoint())
}

// adjoint sets each cone's change to its part of A'(y), and returns the length of that with F'*y.
func (g *program) adjoint() float64 {
	g.linear.probe(g.y)
	length := norm(g.linear.change)
	for _, b := range g.blocks {
		b.adjoint(g.y, b.change)
		length = math.Hypot(length, norm(b.change.Data))
	}
	for j := range g.free.columns {
		length = math.Hypot(length, g.free.columns[j].dot(g.y))
	}
	return length
}

// findFreeRay looks for z with F*z = 0 and d'z < 0, in the same way.
func (g *program) findFreeRay() bool {
	f := &g.free
	gains := make([]float64, len(f.columns))
	for j := range f.columns {
		gains[j] = -f.columns[j].cost
	}
	copy(f.z, gains)
	f.small.Forward(f.z)
	f.small.Backward(f.z)
	for range projections {
		g.freeImage()
		g.schur.solve(g.scratch)
		for j := range f.columns {
			f.change[j] = f.columns[j].dot(g.scratch)
		}
		f.small.Forward(f.change)
		f.small.Backward(f.change)
		floats.Sub(f.z, f.change)
	}
	return isRay(gains, f.z, g.freeImage())
}

// freeImage sets g.scratch to F*z, and returns its length.
func (g *program) freeImage() float64 {
	clear(g.scratch)
	for j, z := range g.free.z {
		g.free.columns[j].addTo(g.scratch, z)
	}
	return norm(g.scratch)
}

// isRay reports whether a direction gains more than rounding explains, at a miss that is negligible beside the gain.
func isRay(gains, direction []float64, miss float64) bool {
	gain := linalg.Dot(gains, direction)
	return gain > defaultTolerance*norm(gains)*norm(direction) && miss*norm(gains) < rayTolerance*gain
}
