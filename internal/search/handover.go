package search

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// restRuns are simulated for restSteps, and a rest lies round where they end.
	restRuns, restSteps = 16, 2048
	// A rest is restGrowth times the hull of the ends, and its invariants are sought within envelopeGrowth times the rest.
	restGrowth, envelopeGrowth = 1.5, 4
)

// restRadii are the least scaled radii of a rest, in turn. Enclosures come to a wide one sooner, and a narrow one is
// likelier to have invariants.
var restRadii = []float64{0.1, 0.03, 0.01}

var errNoRest = errors.New("found no set, round where the runs end, from which invariants and ranks finish the proof")

// handOver finishes an argument by a cover that ends in a rest. It serves where enclosures never close, as at an
// equilibrium that attracts only by cubic terms, and no barrier of a low degree holds the way there.
func (at *attempt) handOver(ctx context.Context, budget reach.Budget, ends runEnds) error {
	span := trace.Start(ctx, trace.Stage, "find a rest")
	rest, err := at.findRest(ctx, ends)
	span.End(err)
	if err != nil {
		return err
	}
	at.Argument.Dead = nil
	at.Argument.Cover = &proof.Cover{Rest: rest}
	search, err := reach.New(ctx, at.Prover, at.Product, at.machine)
	if err == nil {
		err = search.Find(ctx, budget)
	}
	if err != nil {
		at.Argument.Cover = nil
		return err
	}
	at.Argument.Cover.Rest = rest
	return nil
}

// findRest tries ever smaller boxes round the ends of the simulated runs.
func (at *attempt) findRest(ctx context.Context, ends runEnds) (*proof.Rest, error) {
	var tried model.Set
	for _, radius := range restRadii {
		rest := &proof.Rest{Set: at.boxRound(ends, radius, 1), States: ends.modes}
		if rest.Set.Equal(tried) {
			break
		}
		tried = rest.Set
		span := trace.Start(ctx, trace.Stage, "go on from a rest", slog.Float64("radius", radius))
		err := at.resumeFrom(ctx, rest, ends.taken, at.boxRound(ends, radius, envelopeGrowth))
		span.End(err)
		if err == nil {
			return rest, nil
		}
	}
	return nil, errors.Join(errNoRest, ctx.Err())
}

// observedStates lists those on which the edges after the first depend.
func (at *attempt) observedStates() (states []poly.Var) {
	var queue []poly.Var
	for _, edge := range at.Argument.Automaton.Edges {
		if edge.From != automaton.Start {
			queue = append(queue, at.Problem.Leaves(at.Problem.Guard(edge.Guard).Vars())...)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; at.Problem.IsState(v) && !slices.Contains(states, v) {
			states = append(states, v)
			queue = append(queue, at.Problem.Leaves(at.Problem.Law(v).Vars())...)
		}
	}
	slices.Sort(states)
	return states
}

// runEnds is what simulated runs do in the second half of their steps.
type runEnds struct {
	states []poly.Var
	// hull has the stretch of each of the states.
	hull []stretch
	// taken marks the edges of the automaton, and modes lists their sources.
	taken []bool
	modes []int
}

// isNarrow reports whether the runs end near one point, by the scale or by how far from the centre that lies.
func (e runEnds) isNarrow() bool {
	return !slices.ContainsFunc(e.hull, func(x stretch) bool { return x.high-x.low > 2*restRadii[0]*max(1, x.high, -x.low) })
}

// endsOfRuns fails if a run grows beyond all measure, or none could still be accepted.
func (at *attempt) endsOfRuns(ctx context.Context) (ends runEnds, settles bool) {
	states := at.observedStates()
	if !at.Problem.IsUniversal() || len(states) == 0 || len(states) > maxBoxedStates {
		return ends, false
	}
	pool := at.machine.Pool(ctx, restRuns)
	ends = runEnds{states: states, hull: slices.Repeat([]stretch{{math.Inf(1), math.Inf(-1)}}, len(states))}
	for _, scenario := range pool {
		step := 0
		at.machine.Visit(scenario, restSteps, func(x numeric.Point) {
			step++
			if step <= restSteps/2 {
				return
			}
			for k, v := range states {
				ends.hull[k] = stretch{min(ends.hull[k].low, x[v]), max(ends.hull[k].high, x[v])}
			}
		})
		if step < restSteps {
			return ends, false
		}
	}
	a := at.Argument.Automaton
	ends.taken = at.machine.TakenFrom(pool, restSteps/2, restSteps, a)
	for i, edge := range a.Edges {
		if ends.taken[i] && !slices.Contains(ends.modes, edge.From) {
			ends.modes = append(ends.modes, edge.From)
		}
	}
	return ends, len(ends.modes) > 0
}

// boxRound returns so many times the box round the ends that has at least a scaled radius.
func (at *attempt) boxRound(ends runEnds, radius, times float64) model.Set {
	var faces []model.Set
	for k, x := range ends.hull {
		middle, half := (x.low+x.high)/2, max(radius/restGrowth, (x.high-x.low)/2)
		faces = append(faces, at.around(ends.states[k], stretch{middle - half, middle + half}, times*restGrowth))
	}
	return model.And(faces...)
}

// resumeFrom writes into a rest the invariants and ranks that leave no run accepted from it.
func (at *attempt) resumeFrom(ctx context.Context, rest *proof.Rest, taken []bool, envelope model.Set) error {
	product, err := at.Resumed(rest)
	if err != nil {
		return err
	}
	claim := *at.claim
	claim.Kind = v1alpha1.TaskRank
	resumed := &attempt{
		searcher: &searcher{Prover: at.Prover, claim: &claim, options: at.options},
		Product:  product, machine: at.machine, budget: invariant.UpTo(sideDegree), envelope: envelope,
	}
	// The resumed automaton has the later edges, and then the copies of those that leave the rest's states.
	var copies []bool
	for i, edge := range at.Argument.Automaton.Edges {
		if edge.From != automaton.Start {
			resumed.taken = append(resumed.taken, taken[i])
		}
		if slices.Contains(rest.States, edge.From) {
			copies = append(copies, taken[i])
		}
	}
	resumed.taken = append(resumed.taken, copies...)
	if err := resumed.invariants(ctx); err != nil {
		return err
	}
	rest.Invariants, rest.Dead, rest.Ranks = product.Argument.Invariants, product.Argument.Dead, product.Argument.Ranks
	return nil
}
