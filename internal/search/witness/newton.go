package witness

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const (
	// A sum of squares below solved is rounding error. The steps go on down to polished, while they gain.
	solved, polished = 1e-19, 1e-25
	maxNewtonSteps   = 40
	// The damping is a share of the largest curvature. It falls after a step that gains, and rises after any other.
	firstDamping, leastDamping, mostDamping = 1e-5, 1e-13, 10
	dampingRatio                            = 12
	// The method stops after so many steps that each leave more than the share stalled of the sum.
	patience = 3
	stalled  = 0.9
)

// normalEquations are J'J and J'r for some residuals r with the slopes J. Only the upper triangle of J'J is kept.
type normalEquations struct {
	curvature, gradient []float64
	// squares is r'r.
	squares float64
}

func newNormalEquations(unknowns int) *normalEquations {
	return &normalEquations{curvature: make([]float64, unknowns*unknowns), gradient: make([]float64, unknowns)}
}

func (n *normalEquations) add(slopes []float64, residual float64) {
	n.squares += residual * residual
	size := len(slopes)
	for k, slope := range slopes {
		if slope != 0 {
			n.gradient[k] += slope * residual
			linalg.Axpy(slope, slopes[k:], n.curvature[k*size+k:(k+1)*size])
		}
	}
}

// step returns the point that a damped Gauss-Newton step in the free unknowns leads to.
func (n *normalEquations) step(from []float64, free []int, damping float64) (to []float64, found bool) {
	size := len(from)
	largest := 0.0
	for _, k := range free {
		largest = max(largest, n.curvature[k*size+k])
	}
	system, gradient := mat.NewSymDense(len(free), nil), mat.NewVecDense(len(free), nil)
	for i, k := range free {
		for j := i; j < len(free); j++ {
			system.SetSym(i, j, n.curvature[k*size+free[j]])
		}
		system.SetSym(i, i, system.At(i, i)+damping*largest)
		gradient.SetVec(i, n.gradient[k])
	}
	var factor mat.Cholesky
	var change mat.VecDense
	if !factor.Factorize(system) || factor.SolveVecTo(&change, gradient) != nil {
		return nil, false
	}
	to = slices.Clone(from)
	for i, k := range free {
		to[k] -= change.AtVec(i)
	}
	return to, true
}

// residuals adds those at a point to some equations.
type residuals func(at []float64, into *normalEquations)

// leastSquares changes the free unknowns, which are in rising order, by the method of Levenberg and Marquardt. Its steps
// are the shortest that serve, so of a family of solutions it finds one that is near the start.
func leastSquares(ctx context.Context, of residuals, at []float64, free []int) (best []float64, squares float64) {
	linearised := func(at []float64) *normalEquations {
		n := newNormalEquations(len(at))
		of(at, n)
		return n
	}
	at = slices.Clone(at)
	here := linearised(at)
	damping, stalls := firstDamping, 0
	for range maxNewtonSteps {
		if len(free) == 0 || here.squares < polished || stalls == patience || damping > mostDamping || ctx.Err() != nil {
			break
		}
		to, found := here.step(at, free, damping)
		if !found {
			break
		}
		there := linearised(to)
		if !(there.squares < here.squares) { // also for NaN
			if here.squares < solved {
				break
			}
			damping = max(damping, firstDamping) * dampingRatio
			continue
		}
		if there.squares > stalled*here.squares {
			stalls++
		}
		at, here, damping = to, there, max(damping/dampingRatio, leastDamping)
	}
	return at, here.squares
}
