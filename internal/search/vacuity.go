package search

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
)

// warnIfVacuous warns of what would make a formula hold for want of cases.
func (s *searcher) warnIfVacuous(ctx context.Context, reach model.Set) {
	if s.claim.Restrict && !s.claim.Domain.IsEverything() {
		// A counterexample to "false" is a trace.
		empty := &model.Problem{System: s.claim.System, Prefix: make([]model.Trace, 1), Body: automaton.Constant(false)}
		if _, err := falsify.Find(ctx, s.Prover, empty, 2); err != nil && ctx.Err() == nil {
			s.warn(task.NoTraceWarning)
		}
	}
	count := len(s.claim.Prefix)
	for _, premise := range s.claim.Premises {
		traces := proof.Compose(&s.claim.System, count, reach, nil)
		clauses := traces.Clauses(1)
		query := proof.Query{Obligation: proof.Obligation{Bad: premise.Set, Given: []model.Set{traces.Letter(0)}}}
		if premise.AtStart {
			query.At, query.Given = proof.Outside, append(query.Given, traces.Start)
		} else {
			clauses.Transitions = []proof.Transition{{From: proof.Outside, Given: []model.Set{traces.Start}, Instant: true}, {Given: append(slices.Clip(query.Given), traces.Step)}}
		}
		clauses.Queries = []proof.Query{query}
		options := invariant.Options{Budget: invariant.UpTo(sideDegree), Crosses: s.crosses(s.never(count, premise.Set))}
		if _, err := invariant.New(s.Prover, clauses, options).Solve(ctx); err == nil {
			s.warn(fmt.Sprintf("The verdict may be vacuous: the premise %s never holds where the formula reads it.", premise.Text))
		}
	}
}
