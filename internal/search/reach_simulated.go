package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// The runs that show where the states go. One that ends as far out as it has ever been may be running away.
const hullRuns, hullSteps, settlingSteps = 32, 256, 128

// hullGrowths say how many times the simulated hull a box is. An ellipsoid round the hull needs some room.
var hullGrowths = []float64{1.6, 3}

var errUnbounded = errors.New("simulated runs keep growing")

// maxBoxedStates is the most states for which a box is worth its sum-of-squares programs, which often fail.
const maxBoxedStates = 6

// needsBounds holds for a small plant that is nonlinear, if a function's range, a gap between traces or a rank is at
// stake. An invariant of one polynomial trace finds a box of its own.
func needsBounds(s *searcher, budget reachBudget) bool {
	varies := func(v poly.Var) bool { return model.IsTerm(v) && !model.IsGround(v) }
	hasFunctions := slices.ContainsFunc(s.claim.Step(0, 1).Vars(), varies)
	isAtStake := len(s.claim.Prefix) > 1 || s.claim.Kind == v1alpha1.TaskRank && !s.claim.Refutes
	return mayLookBeyondDomain(s, budget) && len(s.claim.States) <= maxBoxedStates && (hasFunctions || isAtStake && s.claim.IsNonlinear())
}

// simulatedReach looks for an invariant within a box round the simulated runs.
func simulatedReach(ctx context.Context, s *searcher, budget reachBudget) (model.Set, error) {
	machine, err := simulate.New(ctx, s.never(1, model.Nothing()), s.Scaling)
	if err != nil {
		return model.Everything(), err
	}
	early, whole := hullOf(ctx, machine, settlingSteps), hullOf(ctx, machine, hullSteps)
	err = errUnbounded
	for _, growth := range hullGrowths {
		var faces []model.Set
		for v, x := range whole {
			if settled := early[v]; x.high-x.low < hullGrowths[0]*(settled.high-settled.low) {
				faces = append(faces, s.around(poly.Var(v), x, growth))
			}
		}
		if len(faces) == 0 {
			break
		}
		box := model.And(faces...)
		clauses := s.staysIn(model.Everything(), box).Clauses
		var sets []model.Set
		sets, err = invariant.New(s.Prover, clauses, invariant.Options{Budget: invariant.UpTo(budget.degree), Envelope: box}).Solve(ctx)
		if err == nil {
			return model.And(box, sets[0]).Distinct(), nil
		}
	}
	return model.Everything(), err
}

// stretch is the scaled values that a state takes.
type stretch struct{ low, high float64 }

// hullOf returns the stretch of each state of a machine with one trace.
func hullOf(ctx context.Context, machine *simulate.Machine, steps int) []stretch {
	hull := slices.Repeat([]stretch{{math.Inf(1), math.Inf(-1)}}, len(machine.Problem.States))
	for _, scenario := range machine.Pool(ctx, hullRuns) {
		machine.Visit(scenario, steps, func(x numeric.Point) {
			for v := range hull {
				hull[v] = stretch{min(hull[v].low, x[v]), max(hull[v].high, x[v])}
			}
		})
	}
	return hull
}

// around bounds a state by short numbers, at about so many times its stretch.
func (s *searcher) around(v poly.Var, x stretch, growth float64) model.Set {
	room := (growth - 1) * (x.high - x.low) / 2
	const play = 0.8
	state := poly.Variable(v)
	return model.And(
		model.Where(state.Sub(poly.Constant(s.Scaling.Number(v, x.low-room, x.low-play*room))), model.NonNegative),
		model.Where(state.Sub(poly.Constant(s.Scaling.Number(v, x.high+play*room, x.high+room))), model.NonPositive))
}
