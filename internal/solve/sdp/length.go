package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const (
	// maxLanczos bounds the products for one eigenvalue. The extreme one converges first.
	maxLanczos = 24
	// From leastLanczos products on, the estimate is compared at every ritzPeriod-th, and is final once it
	// changes by less than ritzTolerance.
	leastLanczos, ritzPeriod, ritzTolerance = 5, 3, 4e-3
	// breakdown is the relative length below which a new Lanczos vector is rounding error.
	breakdown = 1e-9
	// ampleStep is a step beyond which the exact length does not matter.
	ampleStep = 1.12
	// testedOrder is the order up to which a factorisation is cheaper than an eigenvalue.
	testedOrder = 64
)

// lanczos finds the least eigenvalue of a symmetric matrix from a few products with it.
type lanczos struct {
	basis            linalg.Matrix
	scaled           []float64
	diagonal, beside [maxLanczos]float64
	// primal and dual are the longest steps that this thread's blocks so far allow.
	primal, dual float64
}

func newLanczos(order int) lanczos {
	return lanczos{basis: linalg.New(maxLanczos+1, order), scaled: make([]float64, order)}
}

func maxStepBlock(g *program, b *block, at *workspace) {
	at.primal = at.maxStep(g.within, b.x, b.xFactor, b.dx, b.work, at.primal)
	at.dual = at.maxStep(g.within, b.s, b.sFactor, b.ds, b.work, at.dual)
}

// maxStep estimates the longest step along d, up to a limit, that keeps m = u'u positive semidefinite. That is
// -1 over the least eigenvalue of inverse(u')*d*inverse(u). The step that is taken is tested by a factorisation.
func (l *lanczos) maxStep(t linalg.Threads, m, u, d, work linalg.Matrix, limit float64) float64 {
	n := m.Rows
	if n <= testedOrder && tryMove(t, m, limit, d, work) {
		return limit
	}
	first := l.basis.Row(0)[:n]
	scaled := l.scaled[:n]
	for i := range first {
		first[i] = scattered(i)
	}
	floats.Scale(1/math.Sqrt(linalg.Dot(first, first)), first)
	least := 0.0
	for k := range min(n, maxLanczos) {
		next := l.basis.Row(k + 1)[:n]
		copy(scaled, l.basis.Row(k))
		u.Backward(scaled)
		for i := range next {
			next[i] = linalg.Dot(scaled, d.Row(i))
		}
		u.Forward(next)
		l.diagonal[k] = linalg.Dot(next, l.basis.Row(k))
		for j := k; j >= 0; j-- {
			linalg.Axpy(-linalg.Dot(next, l.basis.Row(j)), l.basis.Row(j)[:n], next)
		}
		l.beside[k] = math.Sqrt(linalg.Dot(next, next))
		exhausted := k == min(n, maxLanczos)-1 || !(l.beside[k] > breakdown*(1+math.Abs(l.diagonal[k])))
		if exhausted || (k+1)%ritzPeriod == 0 {
			before := least
			least = l.leastRitz(k + 1)
			if exhausted || k+1 >= leastLanczos && before-least < ritzTolerance*max(-least, 1/limit) {
				break
			}
		}
		floats.Scale(1/l.beside[k], next)
	}
	if !finite(least) {
		return 0
	}
	return 1 / max(-least, 1/limit)
}

// scattered is as good as a random number, and the same each time: Knuth's multiplicative hash, to 24 bits. Its
// mean is not 0, so that a start is not orthogonal to the vector of ones.
func scattered(i int) float64 {
	const golden, offset = 2654435761, 0.3
	return float64(uint32(i+1)*golden>>8)/(1<<24) - offset
}

// leastRitz returns the least eigenvalue of the tridiagonal matrix so far. Laguerre's method reaches it from below.
func (l *lanczos) leastRitz(order int) float64 {
	// It starts just below Gershgorin's bound. A step length needs only a few digits, and none of an eigenvalue far below 1.
	const below, digits, small = 1e-9, 1e-4, 0.1
	at := math.Inf(1)
	for k, d := range l.diagonal[:order] {
		at = min(at, d-l.beside[k]-l.beside[max(k-1, 0)])
	}
	at -= below * (1 + math.Abs(at))
	for n := float64(order); ; {
		// The pivots of T - at*I multiply to its determinant. first and second are the derivatives of its logarithm.
		var pivot, slope, bend, first, second float64
		for k, d := range l.diagonal[:order] {
			if k == 0 {
				pivot = d - at
				slope = -1
			} else {
				ratio := l.beside[k-1] * l.beside[k-1] / pivot
				bend = ratio * (bend - 2*slope*slope/pivot) / pivot
				slope = ratio*slope/pivot - 1
				pivot = d - at - ratio
			}
			if !(pivot > 0) {
				return at
			}
			first += slope / pivot
			second = second + bend/pivot - slope*slope/(pivot*pivot)
		}
		step := n / (math.Sqrt(max(0, (n-1)*(-n*second-first*first))) - first)
		at += step
		if !(step > digits*(small+math.Abs(at))) {
			return at
		}
	}
}

// maxStep returns the longest primal and dual steps that seem to stay in the cones, up to ampleStep.
func (g *program) maxStep() (primal, dual float64) {
	primal = min(ampleStep, linearMaxStep(g.linear.x, g.linear.dx))
	dual = min(ampleStep, linearMaxStep(g.linear.s, g.linear.ds))
	for k := range g.workspaces {
		g.workspaces[k].primal, g.workspaces[k].dual = primal, dual
	}
	g.each(maxStepBlock)
	for k := range g.workspaces {
		primal, dual = min(primal, g.workspaces[k].primal), min(dual, g.workspaces[k].dual)
	}
	return primal, dual
}
