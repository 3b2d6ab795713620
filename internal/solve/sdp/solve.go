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
	// nearTolerance is the error of a NearOptimal point.
	nearTolerance = 1e-4
	// rayTolerance is the residual of a ray, relative to what it gains, that counts as 0.
	rayTolerance = 1e-9
	// patience is how many steps may pass without a better point once the best one is nearly optimal.
	patience = 4
)

// Solve minimises p. It returns an error only for a malformed or oversized problem, or when ctx ends.
// It may be called from several goroutines at once.
func Solve(ctx context.Context, p *Problem, options Options) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	g, err := arrange(p, options.Stop != nil)
	if err != nil {
		return nil, err
	}
	g.start()
	// What is far below the tolerance is not worth refining away.
	const farBelow = 100
	g.negligible = cmp.Or(options.Tolerance, defaultTolerance) / farBelow * g.rhsScale / floats.Norm(g.length, math.Inf(1))
	best := Progress{Gap: math.Inf(1)}
	failure := Stalled
	for iterations := 0; ; iterations++ {
		r := g.measure(iterations)
		if status, done := g.verdict(r, options); done {
			g.remember()
			return g.solution(p, status, r.Progress), nil
		}
		if r.worst() < best.worst() {
			best = r.Progress
			g.remember()
		}
		if !finite(r.worst()) || best.worst() <= nearTolerance && iterations >= best.Iterations+patience {
			break
		}
		if iterations >= cmp.Or(options.MaxIterations, defaultIterations) {
			failure = IterationLimit
			break
		}
		moved := g.step(ctx)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !moved {
			break
		}
	}
	if best.worst() <= nearTolerance {
		return g.solution(p, NearOptimal, best), nil
	}
	if status, found := g.inconsistency(ctx); found {
		failure = status
	}
	return g.solution(p, failure, best), nil
}

func (g *program) verdict(r measures, options Options) (Status, bool) {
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
