package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// never is the problem that says that some universal traces are never in a set.
func (s *searcher) never(traces int, set model.Set) *model.Problem {
	return &model.Problem{
		System: s.claim.System, Prefix: make([]model.Trace, traces), Atoms: []model.Atom{{Set: set}},
		Body: automaton.Unary(automaton.OpGlobally, automaton.Not(automaton.Atom(0))),
	}
}

// crosses returns the test of whether simulation finds a bad prefix for a problem.
func (s *searcher) crosses(problem *model.Problem) func(context.Context) bool {
	return func(ctx context.Context) bool {
		machine, err := simulate.New(ctx, problem, s.Scaling)
		return err == nil && falsify.FindsBadPrefix(ctx, machine)
	}
}
