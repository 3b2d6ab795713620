package sdp

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	defaultTolerance  = 1e-8
	defaultIterations = 100
	nearTolerance     = 1e-4
	rayTolerance      = 1e-9
	// patience is how many steps may pass without a better point once the best one is nearly optimal.
	patience     = 6
	shortestStep = 1e-7
)

// Solve minimises p. It returns an error only for a malformed or oversized problem, or when ctx ends.
// It may be called from several goroutines at once.
func Solve(ctx context.Context, p *Problem, options Options) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	g, err := arrange(p)
	if err != nil {
		return nil, err
	}
	at := g.start()
	best, bestProgress, failure := at, g.measure(at, 0).Progress, Stalled
	for iterations := 0; at != nil; iterations++ {
		r := g.measure(at, iterations)
		if status, done := g.verdict(r, options); done {
			return g.solution(p, status, at, r.Progress), nil
		}
		if r.worst() < bestProgress.worst() {
			best, bestProgress = at, r.Progress
		}
		if !finite(r.worst()) || bestProgress.worst() <= nearTolerance && iterations >= bestProgress.Iterations+patience {
			break
		}
		if iterations >= cmp.Or(options.MaxIterations, defaultIterations) {
			failure = IterationLimit
			break
		}
		at = g.step(ctx, at, r)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if bestProgress.worst() <= nearTolerance {
		failure = NearOptimal
	}
	return g.solution(p, failure, best, bestProgress), nil
}

func (g *program) verdict(r *residuals, options Options) (Status, bool) {
	switch {
	case r.worst() <= cmp.Or(options.Tolerance, defaultTolerance):
		return Optimal, true
	case r.dualRay*(1+floats.Norm(g.b, math.Inf(1))) < rayTolerance*r.DualObjective:
		return PrimalInfeasible, true
	case r.primalRay*g.costScale < -rayTolerance*r.PrimalObjective:
		return DualInfeasible, true
	}
	return Stopped, options.Stop != nil && options.Stop(r.Progress)
}

// step is one round of Mehrotra's predictor and corrector. It returns nil if it cannot move.
func (g *program) step(ctx context.Context, at *point, r *residuals) *point {
	system := g.factor(ctx, at)
	if system == nil {
		return nil
	}
	aim := make([]square, len(g.cones))
	for k, x := range at.x {
		aim[k] = newSquare(x.n).add(-1, x)
	}
	predictor := system.direction(r, aim)
	primal, dual := system.room(predictor)
	primal, dual = min(primal, 1), min(dual, 1)

	// The further the predictor gets, the less the corrector centres and the nearer it goes to the boundary.
	reached, gap := at.moved(predictor, primal, dual), inner(at.x, at.s)
	ease := min(primal, dual)
	centring := math.Pow(min(max(inner(reached.x, reached.s)/gap, 0), 1), max(1, 3*ease*ease))
	for k, sInverse := range system.sInverse {
		aim[k].add(centring*gap/float64(g.order), sInverse).add(-1, predictor.x[k].mul(predictor.s[k]).mul(sInverse))
	}
	corrector := system.direction(r, aim)
	primal, dual = system.room(corrector)
	fraction := 0.9 + 0.08*ease
	primal, dual = min(fraction*primal, 1), min(fraction*dual, 1)
	if max(primal, dual) < shortestStep {
		return nil
	}
	return at.moved(corrector, primal, dual)
}
