// Package search runs one task and returns a piece of proof. It is not trusted: what it reports as
// found has passed the exact checker, and is checked again as part of the whole proof.
package search

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// Run carries out a task within its timeout. Every way of ending is an outcome.
func Run(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) (result task.Result) {
	began := time.Now()
	ctx, cancel := context.WithTimeout(ctx, task.Timeout(spec.Search))
	defer cancel()
	defer func() {
		// The numerics panic on a broken precondition. One search's fault must not end a whole suite.
		if cause := recover(); cause != nil {
			result = task.Result{Outcome: v1alpha1.OutcomeFailed, Message: fmt.Sprintf("Internal error: %v.", cause), Stack: string(debug.Stack())}
		}
		result.Elapsed = time.Since(began)
	}()
	s := &searcher{options: spec.Search}
	err := s.run(ctx, spec)
	result = task.Result{Warnings: s.result.Warnings, Remarks: s.result.Remarks, TextWarnings: s.result.TextWarnings}
	var invalid *model.Error
	switch {
	case err == nil:
		result = s.result
	case errors.As(err, &invalid):
		result.Outcome, result.Message = v1alpha1.OutcomeInvalid, err.Error()
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		if result.Outcome, result.Message = v1alpha1.OutcomeTimedOut, "Time ran out."; !errors.Is(err, ctx.Err()) {
			result.Message += " So far: " + err.Error() + "."
		}
	case ctx.Err() != nil:
		result.Outcome, result.Message = v1alpha1.OutcomeCancelled, "The search was cancelled."
	default:
		result.Outcome, result.Message = v1alpha1.OutcomeNotFound, "Cause: "+err.Error()+"."
		result.Cause = s.cause(err)
	}
	return result
}

// cause names a failure that no higher degree can mend. With witnesses, another one might.
func (s *searcher) cause(err error) v1alpha1.Cause {
	switch {
	case errors.Is(err, witness.ErrNone) && len(s.result.Warnings) == 0:
		return v1alpha1.CauseNoWitness
	case errors.Is(err, errBestWitness):
		return ""
	case errors.Is(err, invariant.ErrOverlap):
		return v1alpha1.CauseSetsOverlap
	case errors.Is(err, invariant.ErrCrosses):
		return v1alpha1.CauseRunCrosses
	}
	return ""
}

// searcher carries out one task.
type searcher struct {
	*prover.Prover
	claim   *task.Claim
	options v1alpha1.SearchOptions
	// low and high bound the degree of a barrier.
	low, high int
	// quick says that the present witnesses get only the cheap methods.
	quick  bool
	result task.Result
}

func (s *searcher) run(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) (err error) {
	if s.claim, err = task.Compile(spec); err != nil {
		return err
	}
	if s.low, s.high, err = task.Degrees(spec.Search); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	s.Prover, s.result = prover.New(&s.claim.Problem), task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{}, TextWarnings: s.claim.Warnings}
	if err := s.rejectEmptySets(ctx); err != nil {
		return err
	}
	switch s.claim.Kind {
	case v1alpha1.TaskDomain:
		return s.domain(ctx)
	case v1alpha1.TaskPairs:
		return s.pairs(ctx)
	case v1alpha1.TaskRefutation:
		s.result.Message = "A counterexample passed the exact checker."
		s.result.Piece.Whole, err = falsify.Find(ctx, s.Prover, &s.claim.Problem, huntRounds)
		return err
	default:
		return s.goal(ctx)
	}
}

// huntRounds bounds a Refutation task to about a second for a small system.
const huntRounds = 3

// rejectEmptySets fails if the system can be shown to have no run, since then every formula with
// only forall would hold.
func (s *searcher) rejectEmptySets(ctx context.Context) error {
	for _, field := range []struct {
		set         model.Set
		name, cause string
	}{
		{s.claim.InputSet, "spec.system.inputs", "no input satisfies it"},
		{s.claim.Domain, "spec.system.domain", "no state satisfies it"},
		{s.claim.Starts(), "spec.system.initial", "no state of the domain satisfies it"},
	} {
		if _, err := s.Prove(ctx, proof.Obligation{Bad: field.set}); err == nil {
			return &model.Error{Field: field.name, Cause: field.cause}
		}
	}
	return ctx.Err()
}

func (s *searcher) warn(warning string) {
	if !slices.Contains(s.result.Warnings, warning) {
		s.result.Warnings = append(s.result.Warnings, warning)
	}
}

// solve finds the sets of some clauses, and warns of each hinted invariant that it had to refuse.
func (s *searcher) solve(ctx context.Context, clauses *proof.Clauses, options invariant.Options) ([]model.Set, error) {
	options.Budget = invariant.Budget{Low: s.low, High: s.high, Quick: s.quick}
	options.Hints = s.claim.Hints.Invariants
	search := invariant.New(s.Prover, clauses, options)
	sets, err := search.Solve(ctx)
	for i, hint := range options.Hints {
		if obligation := search.Refusal(hint); obligation != "" {
			s.warn(fmt.Sprintf("spec.hints.invariants[%d] was not used: with it, cannot show that %s.", i, obligation))
		}
	}
	return sets, err
}
