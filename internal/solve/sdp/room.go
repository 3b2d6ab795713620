package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const (
	maxLanczos = 24
	// ampleRoom is a step beyond which the exact room does not matter.
	ampleRoom = 1.12
	// testedOrder is the order up to which a factorisation is cheaper than an eigenvalue.
	testedOrder = 64
)

// lanczos finds the least eigenvalue of a symmetric matrix from a few products with it.
type lanczos struct {
	basis            linalg.Matrix
	scaled           []float64
	diagonal, beside [maxLanczos]float64
	// primal and dual are the least rooms of this thread's blocks so far.
	primal, dual float64
}

func newLanczos(order int) lanczos {
	return lanczos{basis: linalg.New(maxLanczos+1, order), scaled: make([]float64, order)}
}

func roomBlock(g *program, b *block, at *bench) {
	at.primal = at.room(g.within, b.x, b.xFactor, b.dx, b.work, at.primal)
	at.dual = at.room(g.within, b.s, b.sFactor, b.ds, b.work, at.dual)
}

// room estimates the longest step along d, up to a limit, that keeps m = u'u positive semidefinite. That is
// -1 over the least eigenvalue of inverse(u')*d*inverse(u). The step that is taken is tested by a factorisation.
func (l *lanczos) room(t linalg.Threads, m, u, d, work linalg.Matrix, limit float64) float64 {
	n := m.Rows
	if n <= testedOrder && tryMove(t, m, limit, d, work) {
		return limit
	}
	first, scaled := l.basis.Row(0)[:n], l.scaled[:n]
	for i := range first {
		first[i] = float64(uint32(i+1)*2654435761>>8)/(1<<24) - 0.3 // as good as random, and the same each time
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
		exhausted := k == min(n, maxLanczos)-1 || !(l.beside[k] > 1e-9*(1+math.Abs(l.diagonal[k])))
		if exhausted || k%3 == 2 {
			before := least
			least = l.leastRitz(k + 1)
			if exhausted || k > 3 && before-least < 4e-3*max(-least, 1/limit) {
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

// leastRitz returns the least eigenvalue of the tridiagonal matrix so far. Laguerre's method reaches it from below.
func (l *lanczos) leastRitz(order int) float64 {
	at := math.Inf(1)
	for k, d := range l.diagonal[:order] {
		at = min(at, d-l.beside[k]-l.beside[max(k-1, 0)])
	}
	at -= 1e-9 * (1 + math.Abs(at))
	for n := float64(order); ; {
		// The pivots of T - at*I multiply to its determinant. first and second are the derivatives of its logarithm.
		var pivot, slope, bend, first, second float64
		for k, d := range l.diagonal[:order] {
			if k == 0 {
				pivot, slope = d-at, -1
			} else {
				ratio := l.beside[k-1] * l.beside[k-1] / pivot
				pivot, slope, bend = d-at-ratio, ratio*slope/pivot-1, ratio*(bend-2*slope*slope/pivot)/pivot
			}
			if !(pivot > 0) {
				return at
			}
			first, second = first+slope/pivot, second+bend/pivot-slope*slope/(pivot*pivot)
		}
		step := n / (math.Sqrt(max(0, (n-1)*(-n*second-first*first))) - first)
		if at += step; !(step > 1e-4*(0.1+math.Abs(at))) {
			return at
		}
	}
}

// room returns the longest primal and dual steps that seem to stay in the cones, up to ampleRoom.
func (g *program) room() (primal, dual float64) {
	primal, dual = min(ampleRoom, linearRoom(g.linear.x, g.linear.dx)), min(ampleRoom, linearRoom(g.linear.s, g.linear.ds))
	for k := range g.benches {
		g.benches[k].primal, g.benches[k].dual = primal, dual
	}
	g.each(roomBlock)
	for k := range g.benches {
		primal, dual = min(primal, g.benches[k].primal), min(dual, g.benches[k].dual)
	}
	return primal, dual
}
