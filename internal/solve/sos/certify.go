package sos

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// noMargin is the least eigenvalue below which Gram matrices may be singular. Their mean eigenvalue is 1.
	noMargin = 1e-6
	// leastRounded is the margin below which the solver's own error leaves nothing to round.
	leastRounded = solverTolerance / 100
	// proofShare is the share of the best margin at which the solver stops. Rounding needs little of it.
	proofShare = 0.3
)

// certify solves and rounds an identity. Where there is no margin it moves to a face of the cone, and so
// solves up to the given number of programs.
func (r *region) certify(ctx context.Context, id *identity, faces int) (*proof.Fact, error) {
	if err := id.prune(ctx, nil); err != nil {
		return nil, err
	}
	failure := ErrInfeasible
	for face := 1; ; face++ {
		positive, found := r.positivePart(ctx, id)
		if !found {
			break
		}
		solution, err := maximise(ctx, "proof", centredProgram(id), proofShare, -noMargin)
		if err != nil {
			return nil, err
		}
		margin := -solution.PrimalObjective
		if margin > solution.PrimalResidual && margin > leastRounded {
			span := trace.Start(ctx, trace.Rounding, "Gram matrices", slog.Int("blocks", len(solution.Blocks)), slog.Int("bits", roundingBits(margin)))
			fact, err := round(ctx, id, solution, margin, positive)
			holdsEverywhere := positive.isAnchor(id)
			if err != nil && face > 1 && r.thorough != nil {
				fact, err = roundToSlack(ctx, id, solution, margin)
				holdsEverywhere = true
			}
			span.End(err)
			if err == nil && !holdsEverywhere {
				return r.completeOffZeros(ctx, *fact, positive.elements(id))
			}
			if err == nil {
				return r.complete(ctx, *fact)
			}
			failure = err
		}
		if face == faces || math.Abs(margin) > noMargin || !id.reduceToFace(solution.Blocks) {
			break
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, failure
}

// centredProgram maximises t such that the Gram matrices X + t*I meet the identity, with X positive
// semidefinite. The identity is homogeneous, so the mean eigenvalue is fixed at 1.
func centredProgram(id *identity) *sdp.Problem {
	problem := &sdp.Problem{}
	addIdentity(problem, id)
	var total sdp.Constraint
	for block, n := range problem.Blocks {
		for i := range n {
			total.Entries = append(total.Entries, sdp.Entry{Block: block, Row: i, Col: i, Value: 1})
		}
	}
	total.RHS = float64(len(total.Entries))
	problem.Constraints = append(problem.Constraints, total)
	t := problem.Free
	problem.Free++
	problem.Objective.Free = []sdp.Term{{Index: t, Value: -1}}
	for i := range problem.Constraints {
		row := &problem.Constraints[i]
		diagonal := 0.0
		for _, e := range row.Entries {
			if e.Row == e.Col {
				diagonal += e.Value
			}
		}
		if diagonal != 0 {
			row.Free = append(row.Free, sdp.Term{Index: t, Value: diagonal})
		}
	}
	return problem
}

// rejection names the reason for which the checker did not accept a candidate.
func rejection(ctx context.Context, err error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, proof.ErrTooLarge):
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	return fmt.Errorf("%w: %w", ErrRounding, err)
}
