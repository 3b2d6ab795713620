package search

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// forks is the paper's Algorithms 2 and 3. It walks the automaton breadth first, and for each edge looks
// for one barrier against the edges that can follow it. The initial set counts as an edge before the first.
func (at *attempt) forks(ctx context.Context) error {
	var failure error
	at.walk(func(i int) bool {
		if at.Argument.Automaton.Edges[i].From == automaton.Start && at.proves(ctx, at.Never(i).Obligation) {
			at.Argument.Dead = append(at.Argument.Dead, i)
			return false
		}
		if !at.isOpen(ctx, i) {
			return false
		}
		fork := at.forkAfter(i)
		if len(fork) == 0 {
			return true
		}
		err := at.cut(ctx, i, fork)
		if err != nil && len(fork) > 1 {
			for _, k := range fork {
				_ = at.cut(ctx, i, []int{k}) // what stays uncut may be cut further on
			}
		}
		if failure == nil {
			failure = err
		}
		return true
	})
	err := at.open(ctx)
	if err != nil && failure != nil {
		return fmt.Errorf("%w; %w", err, failure)
	}
	return err
}

// forkAfter lists the edges from the component that an edge enters which a barrier might exclude. One that a
// simulated run takes has none. The others share the strategy, and so a barrier.
func (at *attempt) forkAfter(edge int) (fork []int) {
	a := at.Argument.Automaton
	useful := a.Useful()
	component := a.Components()
	for state, edges := range a.Outgoing() {
		if component[state] != component[a.Edges[edge].To] {
			continue
		}
		for _, k := range edges {
			if useful[a.Edges[k].To] && !at.taken[k] && !at.Problem.Guard(a.Edges[k].Guard).IsEverything() {
				fork = append(fork, k)
			}
		}
	}
	return fork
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
	span := trace.Start(ctx, trace.Stage, "find a barrier", slog.Int("from edge", from), slog.Int("edges to avoid", len(avoid)))
	sets, err := at.solveWithHints(ctx, at.Separation("the barrier", barrier), invariant.Options{Budget: at.budget})
	span.End(err)
	if err != nil {
		a := at.Argument.Automaton
		return fmt.Errorf("after %s, never %s: %w", at.Problem.Describe(a, barrier.From), at.Problem.Describe(a, avoid), err)
	}
	barrier.Set = sets[0]
	at.Argument.Barriers = append(at.Argument.Barriers, barrier)
	return nil
}
