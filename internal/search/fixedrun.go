package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/fixedrun"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// The first round of tasks spends some tenths of a second on fixed runs, and the second some seconds.
var (
	shortRuns = fixedrun.Budget{Horizons: []int{8, 24, 64}, Work: 1 << 19}
	longRuns  = fixedrun.Budget{Horizons: []int{24, 64, 160}, Work: 1 << 22}
)

// mayFixARun holds for an Invariant or Rank task whose witnesses can be one run. Hints speak of other witnesses.
func (s *searcher) mayFixARun(ctx context.Context) bool {
	isHinted := len(s.claim.Hints.Starts)+len(s.claim.Hints.Inputs) > 0
	return s.seeksInvariants() && fixedrun.Applies(s.directed(&s.claim.Problem)) && !isHinted && strategy.IsOn(ctx, fixedrun.Name)
}

// byFixedRun carries out such a task.
func (s *searcher) byFixedRun(ctx context.Context) (err error) {
	problem := s.directed(&s.claim.Problem)
	span := trace.Start(ctx, trace.Strategy, fixedrun.Name)
	defer func() { span.End(err) }()
	budget := shortRuns
	if s.budget.High > task.QuickDegree {
		budget = longRuns
	}
	argument, facts, err := fixedrun.Find(ctx, s.Prover, problem, budget)
	if err != nil {
		return err
	}
	whole := task.ProofBy(argument, s.claim.Refutes)
	whole.Facts = facts
	s.result.Message = "A proof passed the exact checker."
	s.result.Piece.Whole = whole
	s.result.Witnesses = evidence.Witnesses(problem, argument)
	return nil
}
