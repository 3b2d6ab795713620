// Package search runs one task and returns a piece of proof. It is not trusted: what it reports as
// found has passed the exact checker, and is checked again as part of the whole proof.
package search

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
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
	if err := s.run(ctx, spec); err != nil {
		return s.failure(ctx, err)
	}
	return s.result
}

// failure is the result of a task that found no piece.
func (s *searcher) failure(ctx context.Context, err error) task.Result {
	result := task.Result{Warnings: s.result.Warnings, Remarks: s.result.Remarks, Undefined: s.result.Undefined, TextWarnings: s.result.TextWarnings}
	result.Simulation = s.simulationBehind(err)
	var invalid *model.Error
	switch {
	case errors.As(err, &invalid):
		result.Outcome = v1alpha1.OutcomeInvalid
		result.Message = err.Error()
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		result.Outcome = v1alpha1.OutcomeTimedOut
		result.Message = "Time ran out."
		if !errors.Is(err, ctx.Err()) {
			result.Message += " So far: " + err.Error() + "."
		}
	case ctx.Err() != nil:
		result.Outcome = v1alpha1.OutcomeCancelled
		result.Message = "The search was cancelled."
	default:
		result.Outcome = v1alpha1.OutcomeNotFound
		result.Message = "Cause: " + err.Error() + "."
		result.Cause = s.cause(err)
		result.Known = s.handOn(result.Cause)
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

// handOn picks what later tasks can use. All can use the reach, and only one at a higher degree the rest.
func (s *searcher) handOn(cause v1alpha1.Cause) task.Known {
	known := task.Known{Reach: s.learnt.Reach}
	isFirstRound := s.budget.High == task.FirstDegree(s.budget.Low, s.budget.High)
	if isFirstRound && cause == "" {
		known = s.learnt
		known.Degree = s.budget.High
	}
	return known.Bounded()
}
