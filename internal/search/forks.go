package search

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
)

// forks is the paper's Algorithms 2 and 3. It walks the automaton breadth first, and for each edge looks
// for one barrier against the edges that can follow it. The initial set counts as an edge before the first.
func (at *attempt) forks(ctx context.Context) error {
	argument, a := at.Argument, at.Argument.Automaton
	out, useful, component := a.Outgoing(), a.Useful(), a.Components()
	var failure error
	at.walk(func(i int) bool {
		edge := a.Edges[i]
		if edge.From == automaton.Start {
			if _, err := at.Prove(ctx, at.Never(i).Obligation); err == nil {
				argument.Dead = append(argument.Dead, i)
				return false
			}
		}
		if !at.isOpen(ctx, i) {
			return false
		}
		// An edge that a simulated run takes has no barrier. The others of a fork share the strategy, and so a barrier.
		var fork []int
		for state, edges := range out {
			for _, k := range edges {
				if component[state] == component[edge.To] && useful[a.Edges[k].To] && !at.taken[k] && !at.Problem.Guard(a.Edges[k].Guard).IsEverything() {
					fork = append(fork, k)
				}
			}
		}
		if len(fork) == 0 {
			return true
		}
		err := at.cut(ctx, i, fork)
		for k := 0; err != nil && len(fork) > 1 && k < len(fork); k++ {
			_ = at.cut(ctx, i, fork[k:k+1]) // what stays uncut may be cut further on
		}
		if failure == nil {
			failure = err
		}
		return true
	})
	if err := at.open(ctx); err != nil && failure != nil {
		return fmt.Errorf("%w; %w", err, failure)
	}
	return at.open(ctx)
}

// isOpen reports whether an edge still lies on an accepting lasso.
func (at *attempt) isOpen(ctx context.Context, edge int) bool {
	remainder, err := at.Argument.Remainder(ctx)
	if err != nil {
		return false
	}
	useful := remainder.Useful()
	for k, origin := range remainder.Origin {
		if origin == edge && useful[remainder.Edges[k].To] {
			return true
		}
	}
	return false
}

// cut adds a barrier from one edge against some others.
func (at *attempt) cut(ctx context.Context, from int, avoid []int) error {
	barrier := proof.Barrier{From: []int{from}, Avoid: slices.Clone(avoid)}
	sets, err := at.solve(ctx, at.Separation("the barrier", barrier), invariant.Options{})
	if err != nil {
		a := at.Argument.Automaton
		return fmt.Errorf("after %s, never %s: %w", at.Problem.Describe(a, barrier.From), at.Problem.Describe(a, avoid), err)
	}
	barrier.Set = sets[0]
	at.Argument.Barriers = append(at.Argument.Barriers, barrier)
	return nil
}
