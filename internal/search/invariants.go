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
	a := at.Argument.Automaton
	useful := a.Useful()
	doomed := at.doomed()
	clauses := at.Invariance()
	clauses.Transitions = slices.DeleteFunc(clauses.Transitions, func(t proof.Transition) bool { return !useful[t.To] || doomed[t.To] })
	// The edges worth ruling out are the first on each path that no simulated run takes.
	terminal := a.Terminal()
	at.walk(func(i int) bool {
		fromStart := a.Edges[i].From == automaton.Start
		if !at.taken[i] && !fromStart {
			clauses.Queries = append(clauses.Queries, at.Never(i))
		}
		return at.taken[i] || fromStart && !terminal[a.Edges[i].To]
	})
	options := invariant.Options{Budget: at.budget, Envelope: at.envelope, Goal: at.cutLassos}
	if !at.mayEscape() && at.Problem.IsUniversal() {
		options.Crosses = func(ctx context.Context) bool { return falsify.FindsBadPrefix(ctx, at.machine) }
	}
	at.Argument.Invariants, err = at.solveWithHints(ctx, clauses, options)
	return err
}

func (at *attempt) hasRanks() bool { return at.claim.Kind == v1alpha1.TaskRank }

// mayEscape says that a rank could show that a run which has violated the body goes on to leave a restricted domain.
func (at *attempt) mayEscape() bool { return at.hasRanks() && at.Problem.IsRestricted() }

// doomed marks the states of the automaton that no run may enter, since no rank can help from there.
func (at *attempt) doomed() []bool {
	if at.mayEscape() {
		return make([]bool, at.Argument.Automaton.States)
	}
	return at.Argument.Automaton.Terminal()
}

// cutLassos is the goal of the search for invariants. It writes into the argument the edges that the lemmas rule out,
// and ranks for the loops that are left, and returns what those claim.
func (at *attempt) cutLassos(ctx context.Context, s *invariant.Search, degrees []int) (claims []proof.Query, err error) {
	at.Argument.Dead = nil
	at.Argument.Ranks = nil
	doomed := at.doomed()
	ranksMayHelp := at.hasRanks()
	at.walk(func(i int) bool {
		never := at.Never(i)
		if !at.taken[i] && s.Seems(ctx, never) && at.proves(ctx, never.Within(s.Set(never.At))) {
			at.Argument.Dead = append(at.Argument.Dead, i)
			claims = append(claims, never)
			return false
		}
		if doomed[at.Argument.Automaton.Edges[i].To] {
			ranksMayHelp = false
		}
		return true
	})
	if err := at.open(ctx); err == nil || !ranksMayHelp {
		return claims, err
	}
	falls, err := rank.Close(ctx, s, at.Product, rank.Budget{Degrees: degrees, High: at.budget.High})
	return append(claims, falls...), err
}
