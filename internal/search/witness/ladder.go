// Package witness proposes starts and inputs for existential traces, the simplest first. It weeds them
// out by simulation; whoever takes a proposal must still prove it.
package witness

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ErrNone says that the ladder had nothing to propose.
var ErrNone = errors.New("no witness survived simulation")

const (
	poolSize = 48
	horizon  = 48
	// rematches is how often a rung starts again after a new run has beaten its witness.
	rematches = 4
)

// Options steer a ladder.
type Options struct {
	Hints model.Hints
	// Modes, if set, is a deterministic automaton whose state the witnesses may read.
	Modes *automaton.Automaton
	// Separation, if set, is what the paper's sum-of-squares lemma is asked about.
	Separation *Separation
}

// Proposal is witnesses that no simulated run has beaten, or those that the hints give.
type Proposal struct {
	Witnesses proof.Witnesses
	// Strategy names the strategy that made them. It is empty for a formula with only forall.
	Strategy string
	Hinted   bool
}

type ladder struct {
	Options
	ctx     context.Context
	machine *simulate.Machine
	*model.Problem
	scaling *numeric.Scaling
	trials  []trial
	moves   []move
	// ranges remembers the limits of each state and input.
	ranges map[poly.Var][2]*big.Rat
	// best is the plain strategy that has come nearest.
	best rated
	// margin is the scaled depth inside each set that a strategy must reach to cost nothing.
	margin float64
}

// trial is a scenario with the number of steps for which it is run.
type trial struct {
	scenario *simulate.Scenario
	steps    int
}

func newLadder(ctx context.Context, machine *simulate.Machine, options Options) *ladder {
	l := &ladder{Options: options, ctx: ctx, machine: machine, Problem: machine.Problem, scaling: machine.Scaling, ranges: map[poly.Var][2]*big.Rat{}}
	pool := machine.Pool(ctx, poolSize)
	for _, scenario := range pool {
		l.trials = append(l.trials, trial{scenario, horizon * max(1, 4/len(pool))})
	}
	return l
}

// rung returns the best strategy of one kind, if it has any.
type rung func() (rated, bool)

// Proposals yields each proposal once. For a formula with only forall, the one proposal is empty.
func Proposals(ctx context.Context, machine *simulate.Machine, options Options) iter.Seq[Proposal] {
	return func(yield func(Proposal) bool) {
		if machine.Problem.IsUniversal() {
			yield(Proposal{})
			return
		}
		l := newLadder(ctx, machine, options)
		seeds := l.listMoves()
		if len(seeds) == 0 || len(l.trials) == 0 {
			return
		}
		if hints := slices.Concat(l.Hints.Starts, l.Hints.Inputs); len(hints) > 0 {
			if !yield(Proposal{l.witnesses(l.completed(seeds[0], hints).strategy), "witness/hints", true}) {
				return
			}
		}
		seen := map[string]bool{}
		propose := func(found rated) bool {
			witnesses := l.witnesses(found.strategy)
			key, _ := json.Marshal(witnesses)
			known := seen[string(key)]
			seen[string(key)] = true
			return known || yield(Proposal{Witnesses: witnesses})
		}
		for _, climb := range l.rungs(seeds) {
			found, ok := l.winner(climb)
			if ctx.Err() != nil {
				return
			}
			if !ok {
				continue
			}
			if !propose(found) {
				return
			}
			if bolder, ok := l.emboldened(found); ok && !propose(bolder) {
				return
			}
		}
	}
}

func (l *ladder) rungs(seeds []strategy) (rungs []rung) {
	for _, seed := range seeds {
		rungs = append(rungs, func() (rated, bool) {
			found := l.descend(l.rate(seed, numeric.Huge), l.moves)
			if l.best.values == nil || found.cost < l.rate(l.best.strategy, numeric.Huge).cost {
				l.best = found
			}
			return found, true
		})
	}
	scatter := func() (rated, bool) { return l.scatter(l.best.strategy), true }
	if l.Modes != nil {
		rungs = append(rungs, scatter)
	}
	for _, family := range l.simulations(seeds[0]) {
		rungs = append(rungs, func() (rated, bool) { return l.tune(family) })
	}
	rungs = append(rungs, func() (rated, bool) { return l.tune(l.offsets(l.best.strategy, false)) })
	for _, split := range l.splits() {
		rungs = append(rungs, func() (rated, bool) {
			found := l.descend(l.rate(l.best.split(split), numeric.Huge), l.moves)
			if split.start && found.cost > simulate.Doubtful {
				return l.tune(l.offsets(found.strategy, false))
			}
			return found, true
		})
	}
	for _, sign := range []int64{1, -1} {
		rungs = append(rungs, func() (rated, bool) { return l.lemma(sign) })
	}
	rungs = append(rungs, func() (rated, bool) { return l.tune(l.offsets(l.best.strategy, true)) })
	if l.Modes == nil {
		rungs = append(rungs, scatter)
	}
	// If the best survives simulation and still has no proof, its neighbours may.
	for _, m := range l.moves {
		rungs = append(rungs, func() (rated, bool) {
			if l.best.cost > simulate.Doubtful {
				return rated{}, false
			}
			return l.rate(l.best.with(m, everywhere), simulate.Doubtful), true
		})
	}
	return rungs
}

// winner climbs a rung until its strategy survives a hunt, or it has none left.
func (l *ladder) winner(climb rung) (rated, bool) {
	for range rematches {
		found, ok := climb()
		if !ok || !l.promising(found) {
			break
		}
		if l.Modes != nil {
			found = l.simplest(found)
		}
		if !l.isBeaten(found.strategy) {
			return found, true
		}
	}
	return rated{}, false
}

// emboldened changes a piecewise strategy so that it reaches its goal soon and by a wide margin. A descent
// stops at the first that reaches it at all, which may be too slowly or narrowly to prove.
func (l *ladder) emboldened(found rated) (rated, bool) {
	const soon, wide = 4, 100
	if found.on == nil || l.machine.Violations.IsFinitary() {
		return found, false
	}
	hasty := *l
	hasty.margin, hasty.trials = wide, slices.Clone(l.trials)
	for k := range hasty.trials {
		hasty.trials[k].steps = soon
	}
	bolder := hasty.descend(hasty.rate(found.strategy, numeric.Huge), l.moves)
	return l.winner(func() (rated, bool) { return l.rate(bolder.strategy, numeric.Huge), true })
}

// isBeaten hunts for a run on which a strategy fails, and keeps it as a trial.
func (l *ladder) isBeaten(s strategy) bool {
	machine := l.guided(s)
	for suspect := range machine.Hunt(l.ctx, 1) {
		if t := (trial{suspect.Scenario, suspect.Horizon}); t.defeats(machine) {
			l.trials = slices.Insert(l.trials, 0, t)
			return true
		}
	}
	return false
}

// defeats reports whether a trial fails for good, or has not succeeded after long and no longer gets nearer.
func (t trial) defeats(machine *simulate.Machine) bool {
	long := max(16*horizon, t.steps)
	for _, steps := range []int{t.steps, long} {
		if definite, eventual := machine.Shortfall(t.scenario, steps, 0); definite > simulate.Doubtful || eventual <= simulate.Doubtful {
			return definite > simulate.Doubtful
		}
	}
	_, eventual := machine.Shortfall(t.scenario, 2*long, 0)
	definite, later := machine.Shortfall(t.scenario, 2*long+long/4, 0)
	return definite > simulate.Doubtful || later > simulate.Doubtful && later >= eventual
}

// completed fills in what the hints leave open.
func (l *ladder) completed(seed strategy, hints []model.Assignment) rated {
	var others []move
	for _, m := range l.moves {
		others = append(others, slices.DeleteFunc(slices.Clone(m), func(a model.Assignment) bool {
			return slices.ContainsFunc(hints, func(hint model.Assignment) bool { return hint.Var == a.Var })
		}))
	}
	return l.descend(l.rate(seed.with(hints, everywhere), numeric.Huge), others)
}
