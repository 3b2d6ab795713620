package plan

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const (
	// initialSet stands for the edge that leads into the automaton's start state.
	initialSet = -1
	// noPair is the choice of none of a lasso's pairs.
	noPair = -1
)

// errTooManyPairs says that a cut would be larger than a proof may hold, as that of a long time bound is.
var errTooManyPairs = errors.New("too many pairs")

// transitionPair is two consecutive edges of a lasso.
type transitionPair struct{ from, avoid int }

// findCut takes a shortest lasso that the pairs so far leave, adds the pair that choose picks from its
// candidates, and repeats. One pair cuts many lassos, so they are never all listed. If choose picks none,
// findCut names that lasso.
func (d *direction) findCut(ctx context.Context, choose func([]transitionPair) (int, error)) (cut []transitionPair, open string, err error) {
	for len(cut) < proof.MaxBarriers {
		remainder, err := d.argument(cut).Remainder(ctx)
		if err != nil {
			return nil, "", err
		}
		lasso, found := remainder.OpenLasso()
		if !found {
			return cut, "", nil
		}
		candidates := d.candidates(lasso)
		k, err := choose(candidates)
		if err != nil || k == noPair {
			return nil, evidence.Lasso(d.problem, d.violations, lasso), err
		}
		cut = append(cut, candidates[k])
	}
	return nil, "", errTooManyPairs
}

// withinLimit ends a stage whose cut grows too large, and leaves the lane to the next. Only the searches that have
// ended are kept, since they chose the cut.
func withinLimit(advance stage) stage {
	// The first cut depends on no search, and takes seconds to reach the limit.
	var firstIsTooLarge bool
	return func(ctx context.Context, now situation) (progress, error) {
		if firstIsTooLarge {
			return progress{ended: true, tooManyPairs: true}, nil
		}
		at, err := advance(ctx, now)
		if !errors.Is(err, errTooManyPairs) {
			return at, err
		}
		ended := slices.DeleteFunc(at.tasks, func(t Task) bool { return !now.results.ended(t) })
		firstIsTooLarge = len(ended) == 0
		return progress{tasks: ended, ended: true, tooManyPairs: true}, nil
	}
}

// candidates lists a lasso's pairs, the likeliest first. Premises come early on a lasso and are
// meant to be met, so the search works back along the stem, and only then round the cycle.
func (d *direction) candidates(lasso automaton.Lasso) []transitionPair {
	walk := slices.Concat([]int{initialSet}, lasso.Stem, lasso.Cycle, lasso.Cycle[:1])
	var pairs []transitionPair
	for i := 1; i < len(walk); i++ {
		pairs = append(pairs, transitionPair{walk[i-1], walk[i]})
	}
	slices.Reverse(pairs[:len(lasso.Stem)])
	return slices.DeleteFunc(pairs, func(pair transitionPair) bool {
		return d.problem.Guard(d.violations.Edges[pair.avoid].Guard).IsEverything()
	})
}

// argument returns the shape of the argument that the pairs make, without the barriers' sets.
func (d *direction) argument(cut []transitionPair) *proof.Argument {
	argument := &proof.Argument{Automaton: d.violations}
	for _, pair := range cut {
		if pair.from == initialSet {
			argument.Dead = append(argument.Dead, pair.avoid)
		} else {
			argument.Barriers = append(argument.Barriers, proof.Barrier{From: []int{pair.from}, Avoid: []int{pair.avoid}})
		}
	}
	return argument
}

// pairBarriers is the stage with a task for each pair. A pair that fails at every degree gives way to the
// next on its lasso.
func (d *direction) pairBarriers(degrees []int) stage {
	return func(ctx context.Context, now situation) (at progress, err error) {
		var chosen []Task
		cut, open, err := d.findCut(ctx, func(candidates []transitionPair) (int, error) {
			for k := range candidates {
				t, err := d.escalate(&at, degrees, now, func(degree int) (Task, error) {
					return d.pairTask(candidates[k:k+1], now.domainUse(), degree)
				})
				if err != nil || !now.results.failed(t) {
					chosen = append(chosen, t)
					return k, err
				}
			}
			return noPair, nil
		})
		at.method = v1alpha1.MethodPairBarriers
		at.lasso = open
		d.assemble(&at, cut, chosen, now)
		return at, err
	}
}

// commonBarrier is the paper's Algorithm 1: one task for all the pairs of a cut. The cut takes each
// lasso's pair at the given position, or its last.
func (d *direction) commonBarrier(choice int, degrees []int) stage {
	return func(ctx context.Context, now situation) (at progress, err error) {
		cut, open, err := d.findCut(ctx, func(candidates []transitionPair) (int, error) {
			if len(candidates) == 0 {
				return noPair, nil
			}
			return min(choice, len(candidates)-1), nil
		})
		if err != nil || open != "" || len(cut) == 0 {
			return progress{ended: true, lasso: open}, err
		}
		t, err := d.escalate(&at, degrees, now, func(degree int) (Task, error) { return d.pairTask(cut, now.domainUse(), degree) })
		at.method = v1alpha1.MethodCommonBarrier
		if now.results.failed(t) {
			// With no pair at all, the first lasso is left open.
			_, at.lasso, _ = d.findCut(ctx, func([]transitionPair) (int, error) { return noPair, nil })
		}
		d.assemble(&at, cut, slices.Repeat([]Task{t}, len(cut)), now)
		return at, err
	}
}

// domainUse lets the pairs start beside the Domain task and assume that it succeeds. If it does not,
// they are searched again without the domain.
func (s situation) domainUse() v1alpha1.DomainUse {
	if s.results.failed(s.domain) {
		return v1alpha1.DomainUseIgnore
	}
	return v1alpha1.DomainUseAssume
}

// assemble ends a stage if a lasso is open, or if the task of each pair has found its piece.
func (d *direction) assemble(at *progress, cut []transitionPair, tasks []Task, now situation) {
	switch {
	case at.lasso != "":
		at.ended = true
	case !slices.ContainsFunc(tasks, func(t Task) bool { return !now.results.found(t) }):
		at.ended = true
		at.proof = d.join(cut, tasks, now)
	}
}

// join makes one proof of the piece of each pair and that of the Domain task.
func (d *direction) join(cut []transitionPair, tasks []Task, now situation) *proof.Proof {
	argument := d.argument(cut)
	var pieces []*task.Piece
	if now.results.found(now.domain) {
		piece := now.results[now.domain.Key].Piece
		pieces = append(pieces, piece)
		argument.Reach = task.WithinDomains(&d.problem.System, piece.Reach)
	}
	next := 0
	for k, pair := range cut {
		piece := now.results[tasks[k].Key].Piece
		argument.Witnesses = piece.Witnesses
		if !slices.Contains(pieces, piece) {
			pieces = append(pieces, piece)
		}
		if pair.from != initialSet {
			argument.Barriers[next].Set = piece.Barrier
			next++
		}
	}
	whole := task.ProofBy(argument, d.negated)
	for _, piece := range pieces {
		whole.Facts = append(whole.Facts, piece.Facts...)
	}
	return whole
}
