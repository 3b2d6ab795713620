package search

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
)

const (
	// The numbers of steps to unroll.
	shortUnrolling, longUnrolling = 6, 32
	// maxUnrolled bounds steps times edges times states, with which the number of programs grows.
	maxUnrolled = 600
)

// witnessed is a goal whose witnesses are fixed.
type witnessed struct {
	*goal
	witnesses proof.Witnesses
}

// alongUnrollings tries each unrolling until one gives a proof.
func (g *goal) alongUnrollings(ctx context.Context, witnesses proof.Witnesses, budget invariant.Budget) error {
	w := witnessed{g, witnesses}
	failure := errSwitchedOff
	for row := range unrollings.Applicable(ctx, w, budget) {
		_, err := row.Try(ctx, w, budget)
		if err == nil || errors.Is(err, invariant.ErrCrosses) {
			return err
		}
		// A lasso of the automaton as it is tells the user most.
		if errors.Is(failure, errSwitchedOff) || row.Name == notUnrolled {
			failure = err
		}
		if ctx.Err() != nil {
			break
		}
	}
	return failure
}

func isThorough(_ witnessed, budget invariant.Budget) bool { return !budget.Quick }

func affordsShortUnrolling(w witnessed, budget invariant.Budget) bool {
	return !budget.Quick && w.fits(shortUnrolling)
}

func affordsLongUnrolling(w witnessed, budget invariant.Budget) bool {
	return !budget.Quick && budget.High > task.QuickDegree && w.fits(longUnrolling)
}

func (w witnessed) fits(steps int) bool {
	return steps*len(w.machine.Violations.Edges)*len(w.claim.States) <= maxUnrolled
}

func asItIs(ctx context.Context, w witnessed, budget invariant.Budget) (struct{}, error) {
	return struct{}{}, w.try(ctx, w.machine.Violations, w.witnesses, budget, (*attempt).invariants)
}

func unrolled(steps int) func(context.Context, witnessed, invariant.Budget) (struct{}, error) {
	return func(ctx context.Context, w witnessed, budget invariant.Budget) (struct{}, error) {
		budget.Quick = true
		return struct{}{}, w.try(ctx, w.machine.Violations.Unrolled(steps), w.witnesses, budget, (*attempt).invariants)
	}
}
