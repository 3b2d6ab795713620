package search

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/rank"
)

// invariants finds a set for each state of the automaton, such that the edges which they rule out, and
// the ranks of a Rank task, leave no accepting run.
func (at *attempt) invariants(ctx context.Context) (err error) {
	a, ranks := at.Argument.Automaton, at.claim.Kind == v1alpha1.TaskRank
	// Under Restrict a rank can show that a run which has violated the body goes on to leave the domain.
	mayEscape := ranks && at.Problem.Restrict
	clauses, useful, terminal := at.Invariance(), a.Useful(), a.Terminal()
	clauses.Transitions = slices.DeleteFunc(clauses.Transitions, func(m proof.Transition) bool { return !useful[m.To] || terminal[m.To] && !mayEscape })
	at.walk(func(i int) bool {
		if !at.taken[i] && a.Edges[i].From != automaton.Start {
			clauses.Queries = append(clauses.Queries, at.Never(i))
		}
		return at.taken[i] || a.Edges[i].From == automaton.Start && !terminal[a.Edges[i].To]
	})
	var options invariant.Options
	if !mayEscape && at.Problem.IsUniversal() {
		options.Crosses = func(ctx context.Context) bool { return falsify.FindsBadPrefix(ctx, at.machine) }
	}
	options.Goal = func(ctx context.Context, s *invariant.Search, degrees []int) (claims []proof.Query, err error) {
		at.Argument.Dead, at.Argument.Ranks = nil, nil
		hopeless := !ranks
		at.walk(func(i int) bool {
			never := at.Never(i)
			if !at.taken[i] && s.Seems(ctx, never) {
				if _, err := at.Prove(ctx, never.Within(s.Set(never.At))); err == nil {
					at.Argument.Dead, claims = append(at.Argument.Dead, i), append(claims, never)
					return false
				}
			}
			hopeless = hopeless || terminal[a.Edges[i].To] && !mayEscape
			return true
		})
		if err := at.open(ctx); err == nil || hopeless {
			return claims, err
		}
		falls, err := rank.Close(ctx, s, at.Product, rank.Budget{Degrees: degrees})
		return append(claims, falls...), err
	}
	at.Argument.Invariants, err = at.solve(ctx, clauses, options)
	return err
}
