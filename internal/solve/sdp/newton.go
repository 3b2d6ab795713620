package sdp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

const (
	// maxRefinements bounds the conjugate gradients on one direction. They end once the defect is defectShare of
	// the residual, or is leastDefect, which is rounding error.
	maxRefinements           = 6
	defectShare, leastDefect = 1e-2, 1e-13
	// shortestStep is the length below which the method has stalled.
	shortestStep = 1e-7
	// A step goes leastFraction of the way to the boundary, and up to extraFraction more after a long predictor.
	leastFraction, extraFraction = 0.9, 0.08
	// centringPower is Mehrotra's exponent, which a full predictor earns.
	centringPower = 3
	// A step that leaves the cone is shortened by backOffFactor, up to maxBackOffs times.
	backOffFactor, maxBackOffs = 0.8, 12
	// Damping starts once X is dampedGrowth times its first size, and aims to hold it at dampedSize times that.
	dampedGrowth, dampedSize = 2, 10
	// A matrix that rounding has made indefinite has its diagonal raised by a share between these.
	leastShift, mostShift, shiftGrowth = 1e-15, 1e-3, 10
)

// step is one round of Mehrotra's predictor and corrector, along the HKM direction. It reports whether it moved.
func (g *program) step(ctx context.Context) bool {
	g.damp()
	g.each(predictBlock)
	if !g.factor(ctx) {
		return false
	}
	g.linear.aim(0, 0)
	g.direction(1)
	primal, dual := g.maxStep()
	primal, dual = min(primal, 1), min(dual, 1)

	// The further the predictor gets, the less the corrector centres and the nearer it goes to the boundary.
	gap, reached := g.gaps(primal, dual)
	ease := min(primal, dual)
	g.target = math.Pow(min(max(reached/gap, 0), 1), max(1, centringPower*ease*ease)) * gap / float64(g.order)
	g.each(centreBlock)
	g.linear.aim(g.target, 1)
	g.direction(1 + maxRefinements)
	primal, dual = g.maxStep()
	fraction := leastFraction + extraFraction*ease
	g.primalStep, g.dualStep = min(fraction*primal, 1), min(fraction*dual, 1)
	moves := max(primal, dual) > shortestStep && g.backOff(&g.primalStep, movePrimalBlock) && g.backOff(&g.dualStep, moveDualBlock)
	if moves {
		g.move()
	}
	return moves
}

// damp adds a small multiple of the identity to the cost, once X has begun to grow. Where the dual has no
// interior, X would otherwise grow without end at no cost, and take the accuracy of every step with it. The
// multiple falls with mu, so the solution stays the same.
func (g *program) damp() {
	if g.damping == 0 && g.largest() < dampedGrowth*g.startSize {
		return
	}
	g.damping = min(cmp.Or(g.damping, math.Inf(1)), g.target/(dampedSize*g.startSize))
	g.dualFeasible = false
	for _, b := range g.blocks {
		for i := range b.n {
			b.residual.Row(i)[i] += g.damping
		}
	}
	floats.AddConst(g.damping, g.linear.residual)
}

// largest returns the largest element of X.
func (g *program) largest() float64 {
	largest := floats.Norm(g.linear.x, math.Inf(1))
	for _, b := range g.blocks {
		for i := range b.n {
			largest = max(largest, b.x.Row(i)[i])
		}
	}
	return largest
}

func (g *program) factor(ctx context.Context) bool {
	for ; g.shift <= mostShift; g.shift *= shiftGrowth {
		g.formSchur(ctx)
		if ctx.Err() != nil {
			return false
		}
		if g.schur.factor(g.threads, g.shift) {
			return g.free.factor(g.schur, g.threads)
		}
	}
	return false
}

// gaps returns <X, S> now, and after the given steps.
func (g *program) gaps(primal, dual float64) (now, after float64) {
	add := func(x, dx, s, ds []float64) {
		own := linalg.Dot(x, s)
		now += own
		after = after + own + primal*linalg.Dot(dx, s) + dual*linalg.Dot(x, ds) + primal*dual*linalg.Dot(dx, ds)
	}
	add(g.linear.x, g.linear.dx, g.linear.s, g.linear.ds)
	for _, b := range g.blocks {
		add(b.x.Data, b.dx.Data, b.s.Data, b.ds.Data)
	}
	return now, after
}

// direction completes dx and ds, which begin as if y stood still. The first pass solves the factored system.
// Near the solution that is inexact, so later ones are conjugate gradients on the constraints themselves.
func (g *program) direction(passes int) {
	clear(g.dy)
	clear(g.free.dz)
	enough := max(leastDefect, g.negligible, defectShare*norm(g.residual))
	before := math.Inf(1)
	for pass := range passes {
		left := g.measureDefect()
		if pass > 0 && left <= enough {
			return
		}
		copy(g.scratch, g.defect)
		g.free.solve(g.schur, g.scratch)
		linalg.Axpy(1, g.free.change, g.free.dz)
		for j, dz := range g.free.change {
			g.free.columns[j].addTo(g.defect, -dz)
		}
		energy := linalg.Dot(g.defect, g.scratch)
		if pass > 1 {
			linalg.Axpy(energy/before, g.search, g.scratch)
		}
		g.search, g.scratch = g.scratch, g.search
		before = energy
		g.linear.probe(g.search)
		g.reach = 0
		if pass == 0 {
			g.reach = 1
		}
		g.each(probeBlock)
		if pass > 0 {
			clear(g.scratch)
			g.subtract(g.scratch, g.linear.effect, nil, func(b *block) linalg.Matrix { return b.work })
			g.reach = -linalg.Dot(g.defect, g.search) / linalg.Dot(g.scratch, g.search)
			if !(g.reach > 0 && finite(g.reach)) {
				return
			}
			g.each(correctBlock)
		}
		linalg.Axpy(g.reach, g.search, g.dy)
		linalg.Axpy(g.reach, g.linear.effect, g.linear.dx)
		linalg.Axpy(-g.reach, g.linear.change, g.linear.ds)
	}
}

// measureDefect finds what the direction leaves of the residuals, and returns its length.
func (g *program) measureDefect() float64 {
	copy(g.defect, g.residual)
	g.subtract(g.defect, g.linear.dx, g.free.dz, func(b *block) linalg.Matrix { return b.dx })
	for j := range g.free.columns {
		g.free.defect[j] = g.free.residual[j] - g.free.columns[j].dot(g.dy)
	}
	return math.Hypot(norm(g.defect), norm(g.free.defect))
}

func norm(v []float64) float64 { return math.Sqrt(linalg.Dot(v, v)) }

// subtract takes A(X) + a*x + F*z from a vector.
func (g *program) subtract(from, x, z []float64, matrix func(*block) linalg.Matrix) {
	for _, b := range g.blocks {
		b.subtract(matrix(b), from)
	}
	for j, value := range x {
		g.linear.columns[j].addTo(from, -value)
	}
	for j, value := range z {
		g.free.columns[j].addTo(from, -value)
	}
}

// backOff shortens a step until every block can be factored after it.
func (g *program) backOff(step *float64, try func(*program, *block, *workspace)) bool {
	for range maxBackOffs {
		g.each(try)
		if !slices.ContainsFunc(g.blocks, func(b *block) bool { return !b.definite }) {
			return true
		}
		*step *= backOffFactor
	}
	return false
}

func (g *program) move() {
	for _, b := range g.blocks {
		linalg.Axpy(g.primalStep, b.dx.Data, b.x.Data)
		linalg.Axpy(g.dualStep, b.ds.Data, b.s.Data)
	}
	linalg.Axpy(g.primalStep, g.linear.dx, g.linear.x)
	linalg.Axpy(g.primalStep, g.free.dz, g.free.z)
	linalg.Axpy(g.dualStep, g.linear.ds, g.linear.s)
	linalg.Axpy(g.dualStep, g.dy, g.y)
}
