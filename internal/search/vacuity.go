package search

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
)

// warnIfVacuous warns of what would decide a formula for want of cases.
func (s *searcher) warnIfVacuous(ctx context.Context, reach proof.Reach) {
	for k, plant := range s.claim.InUse {
		if s.alone(k).mayHaveNoTrace(ctx) {
			s.warn(task.NoTraceWarning(plant))
		}
	}
	for _, premise := range s.claim.Premises {
		if s.neverHolds(ctx, premise, reach) {
			s.warn(neverHoldsWarning(premise))
		}
	}
}

func neverHoldsWarning(premise model.Premise) string {
	return fmt.Sprintf("The verdict may be vacuous: the premise %s never holds where the formula reads it.", premise.Text)
}

// mayHaveNoTrace reports whether no run is found that stays in a restricted domain.
func (s *searcher) mayHaveNoTrace(ctx context.Context) bool {
	// Every verdict waits for this, so it looks less long than a search for a counterexample does.
	const rounds = 2
	if s.plant().Confines().IsEverything() {
		return false
	}
	// A counterexample to "false" is a trace.
	empty := &model.Problem{System: s.claim.System, Prefix: make([]model.Trace, 1), Body: automaton.Constant(false)}
	_, err := falsify.Find(ctx, s.Prover, empty, rounds)
	return err != nil && ctx.Err() == nil
}

// neverHolds reports whether a premise is proved false wherever the formula reads it.
func (s *searcher) neverHolds(ctx context.Context, premise model.Premise, reach proof.Reach) bool {
	count := len(s.claim.Prefix)
	traces := proof.Compose(&s.claim.System, count, reach, nil)
	clauses := traces.Clauses(1)
	query := proof.Query{Obligation: proof.Obligation{Bad: premise.Set, Given: []model.Set{traces.Letter(0)}}}
	if premise.AtStart {
		query.At = proof.Outside
		query.Given = append(query.Given, traces.Start)
	} else {
		clauses.Transitions = []proof.Transition{
			{From: proof.Outside, Given: []model.Set{traces.Start}, Instant: true},
			{Given: []model.Set{traces.Letter(0), traces.Step}},
		}
	}
	clauses.Queries = []proof.Query{query}
	options := invariant.Options{Budget: invariant.UpTo(sideDegree), Crosses: s.crosses(s.never(count, premise.Set))}
	_, err := invariant.New(s.Prover, clauses, options).Solve(ctx)
	return err == nil
}
