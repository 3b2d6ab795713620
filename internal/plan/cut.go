package plan

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// cut is a set of pairs, none known to have failed, that leaves no accepting lasso. If open is
// set there is no such set.
type cut struct {
	pairs []attempt
	// tasks lists the task of each pair that was considered, once.
	tasks []Task
	open  *openLasso
}

type attempt struct {
	transitionPair
	task Task
}

// openLasso is a lasso on which every pair failed.
type openLasso struct {
	automaton.Lasso
	failed []attempt
}

// findCut takes a shortest lasso that the pairs so far leave, adds its best pair that has not
// failed, and repeats. One pair cuts many lassos, so they are never all listed.
func (p *Plan) findCut(ctx context.Context, use v1alpha1.DomainUse, results map[string]task.Result) (cut, error) {
	var c cut
	for len(c.pairs) < proof.MaxBarriers && c.open == nil {
		remainder, err := p.argument(c.pairs).Remainder(ctx)
		if err != nil {
			return c, err
		}
		lasso, open := remainder.FindLasso()
		if !open {
			return c, nil
		}
		c.open = &openLasso{Lasso: original(lasso, remainder.Origin)}
		for _, pair := range p.candidates(c.open.Lasso) {
			t, err := p.pairTask(pair, use)
			if err != nil {
				return c, err
			}
			if !slices.ContainsFunc(c.tasks, func(known Task) bool { return known.Key == t.Key }) {
				c.tasks = append(c.tasks, t)
			}
			if result, ended := results[t.Key]; !ended || found(result) {
				c.pairs, c.open = append(c.pairs, attempt{pair, t}), nil
				break
			}
			c.open.failed = append(c.open.failed, attempt{pair, t})
		}
	}
	if c.open == nil {
		return c, fmt.Errorf("the automaton needs more than %d pairs", proof.MaxBarriers)
	}
	return c, nil
}

func original(lasso automaton.Lasso, origin []int) automaton.Lasso {
	translate := func(edges []int) (copied []int) {
		for _, i := range edges {
			copied = append(copied, origin[i])
		}
		return copied
	}
	return automaton.Lasso{Stem: translate(lasso.Stem), Cycle: translate(lasso.Cycle)}
}

// candidates lists a lasso's pairs, the likeliest first. Premises come early on a lasso and are
// meant to be met, so the search works back along the stem, and only then round the cycle.
func (p *Plan) candidates(lasso automaton.Lasso) []transitionPair {
	walk := slices.Concat([]int{initialSet}, lasso.Stem, lasso.Cycle, lasso.Cycle[:1])
	var pairs []transitionPair
	for i := 1; i < len(walk); i++ {
		pairs = append(pairs, transitionPair{walk[i-1], walk[i]})
	}
	slices.Reverse(pairs[:len(lasso.Stem)])
	return slices.DeleteFunc(pairs, func(pair transitionPair) bool {
		return p.problem.Guard(p.violations.Edges[pair.avoid].Guard).IsEverything()
	})
}

// argument returns the shape of the argument that the pairs make, without the barriers' sets.
func (p *Plan) argument(pairs []attempt) *proof.Argument {
	argument := &proof.Argument{Automaton: p.violations}
	for _, pair := range pairs {
		if pair.from == initialSet {
			argument.Dead = append(argument.Dead, pair.avoid)
		} else {
			argument.Barriers = append(argument.Barriers, proof.Barrier{From: []int{pair.from}, Avoid: []int{pair.avoid}})
		}
	}
	return argument
}

func (c cut) isFound(results map[string]task.Result) bool {
	return !slices.ContainsFunc(c.pairs, func(pair attempt) bool { return !found(results[pair.task.Key]) })
}
