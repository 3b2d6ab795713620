package plan

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// initialSet stands for the edge that leads into the automaton's start state.
const initialSet = -1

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
		if err != nil || k < 0 {
			return nil, evidence.Lasso(d.problem, d.violations, lasso), err
		}
		cut = append(cut, candidates[k])
	}
	return nil, "", fmt.Errorf("the automaton needs more than %d pairs", proof.MaxBarriers)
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
	return func(ctx context.Context, domain Task, results Results) (at progress, err error) {
		var chosen []Task
		cut, open, err := d.findCut(ctx, func(candidates []transitionPair) (int, error) {
			for k := range candidates {
				t, err := at.climb(degrees, results, func(degree int) (Task, error) {
					return d.pairTask(candidates[k:k+1], domainUse(domain, results), degree)
				})
				if err != nil || !results.failed(t) {
					chosen = append(chosen, t)
					return k, err
				}
			}
			return -1, nil
		})
		at.method, at.lasso = v1alpha1.MethodPairBarriers, open
		d.assemble(&at, cut, chosen, domain, results)
		return at, err
	}
}

// commonBarrier is the paper's Algorithm 1: one task for all the pairs of a cut. The cut takes each
// lasso's pair of the given rank.
func (d *direction) commonBarrier(choice int, degrees []int) stage {
	return func(ctx context.Context, domain Task, results Results) (at progress, err error) {
		cut, open, err := d.findCut(ctx, func(candidates []transitionPair) (int, error) { return min(choice, len(candidates)-1), nil })
		if err != nil || open != "" || len(cut) == 0 {
			return progress{ended: true, lasso: open}, err
		}
		t, err := at.climb(degrees, results, func(degree int) (Task, error) { return d.pairTask(cut, domainUse(domain, results), degree) })
		if at.method = v1alpha1.MethodCommonBarrier; results.failed(t) {
			_, at.lasso, _ = d.findCut(ctx, func([]transitionPair) (int, error) { return -1, nil })
		}
		d.assemble(&at, cut, slices.Repeat([]Task{t}, len(cut)), domain, results)
		return at, err
	}
}

// domainUse lets the pairs start beside the Domain task and assume that it succeeds. If it does not,
// they are searched again without the domain.
func domainUse(domain Task, results Results) v1alpha1.DomainUse {
	if results.failed(domain) {
		return v1alpha1.DomainUseIgnore
	}
	return v1alpha1.DomainUseAssume
}

// assemble ends a stage if a lasso is open, or if the task of each pair has found its piece. It then
// joins the pieces.
func (d *direction) assemble(at *progress, cut []transitionPair, tasks []Task, domain Task, results Results) {
	at.ended = at.lasso != "" || !slices.ContainsFunc(tasks, func(t Task) bool { return !results.found(t) })
	if !at.ended || at.lasso != "" {
		return
	}
	argument := d.argument(cut)
	if at.proof = (&proof.Proof{Format: proof.Format, Holds: argument}); d.negated {
		at.proof.Holds, at.proof.Negation = nil, argument
	}
	pieces := []*task.Piece{}
	if results.found(domain) {
		pieces = append(pieces, results[domain.Key].Piece)
		argument.Reach = model.And(d.problem.Domain, pieces[0].Reach).Distinct()
	}
	next := 0
	for k, pair := range cut {
		piece := results[tasks[k].Key].Piece
		if argument.Witnesses = piece.Witnesses; !slices.Contains(pieces, piece) {
			pieces = append(pieces, piece)
		}
		if pair.from != initialSet {
			argument.Barriers[next].Set = piece.Barrier
			next++
		}
	}
	for _, piece := range pieces {
		at.proof.Facts = append(at.proof.Facts, piece.Facts...)
	}
}
