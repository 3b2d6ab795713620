package sos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

const (
	// refuteLinear exceeds synthesisLinear by the two constraints that a linear barrier adds.
	refuteLinear = synthesisLinear + 2
	// noMargin is the least eigenvalue below which Gram matrices may be singular. Their mean eigenvalue is 1.
	noMargin = 1e-6
	// A degree above that of the constraints is tried only while the rows, times the square of the
	// number of such degrees so far, stay within spareRows.
	spareRows = 300
	maxSpare  = 3
	// sparseVars is the number of variables from which a sparse identity is tried before the dense ones.
	sparseVars = 5
)

// ProveEmpty finds a checked fact whose constraints are a subset of the cube. It takes the last constraint
// for the negated goal, and starts from the constraints that are connected to it.
func ProveEmpty(ctx context.Context, cube []model.Constraint, scaling *numeric.Scaling) (*proof.Fact, error) {
	r, err := newRegion(ctx, cube, nil)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(r.members, func(m member) bool { return m.g.Degree() == 0 }); i >= 0 {
		return r.complete(ctx, falseConstant(i, r.members[i]))
	}
	failure := ErrInfeasible
	for len(r.members) > 0 {
		var part *region
		part, r.members = r.split(r.members[len(r.members)-1].g.Vars())
		fact, err := part.refute(ctx, scaling)
		if err == nil {
			return fact, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if errors.Is(failure, ErrInfeasible) {
			failure = err
		}
	}
	return nil, failure
}

// falseConstant refutes a member without variables that does not hold.
func falseConstant(i int, m member) *proof.Fact {
	if m.g.IsZero() {
		return &proof.Fact{Positive: []int{i}}
	}
	factor := new(big.Rat).Inv(m.g.Neg().Coefficient(poly.One))
	if m.IsEquality() {
		return &proof.Fact{Multiples: []proof.Multiple{{Of: i, By: poly.Constant(factor)}}}
	}
	return &proof.Fact{Terms: []proof.Term{{Factors: []int{i}, Constant: poly.NewNumber(factor)}}}
}

// refute climbs the ladder of degrees on a connected region.
func (r *region) refute(ctx context.Context, scaling *numeric.Scaling) (*proof.Fact, error) {
	if err := r.scale(ctx, scaling); err != nil {
		return nil, err
	}
	if r.seemsInhabited(ctx) {
		return nil, ErrInfeasible
	}
	if len(r.vars) >= sparseVars {
		if fact, err := r.refuteSparsely(ctx); err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
	}
	failure, natural := ErrInfeasible, evenDegree(r.degree())
	for degree := evenDegree(r.members[len(r.members)-1].g.Degree()); ; degree += 2 {
		rows := monomialCount(len(r.vars), degree)
		if spare := (degree - natural) / 2; spare > maxSpare || spare > 0 && rows*float64(spare*spare) > spareRows {
			return nil, failure
		}
		id, err := r.identity(degree, refuteLinear, maxRows)
		if err != nil {
			return nil, err
		}
		fact, err := r.certify(ctx, id, rows <= maxFaceRows)
		switch {
		case errors.Is(err, ErrRounding):
			failure = err
		case !errors.Is(err, ErrInfeasible):
			return fact, err
		}
	}
}

func (r *region) refuteSparsely(ctx context.Context) (fact *proof.Fact, err error) {
	changed, err := r.inDifferences(ctx)
	if err != nil {
		return nil, err
	}
	for _, level := range []reach{ownTerms, neighbours} {
		id, err := changed.sparseIdentity(level)
		if err != nil {
			return nil, err
		}
		if fact, err = changed.certify(ctx, id, true); err == nil {
			r.exportDense(ctx)
			return fact, nil
		}
		if monomialCount(len(r.vars), evenDegree(r.degree())) <= spareRows {
			break
		}
	}
	return nil, ErrInfeasible
}

// certify solves and rounds an identity. Where there is no margin, it may move to a face of the cone.
func (r *region) certify(ctx context.Context, id *identity, reduce bool) (*proof.Fact, error) {
	if err := id.prune(ctx, nil); err != nil {
		return nil, err
	}
	failure := ErrInfeasible
	for range maxFaces {
		if _, _, found := id.anchor(); !found {
			break
		}
		solution, err := maximise(ctx, "proof", centredProgram(id), 0.3, -noMargin)
		if err != nil {
			return nil, err
		}
		margin := -solution.PrimalObjective
		if margin > solution.PrimalResidual && margin > solverTolerance/100 {
			fact, err := round(ctx, id, solution, margin)
			if err == nil {
				return r.complete(ctx, fact)
			}
			failure = err
		}
		if !reduce || math.Abs(margin) > noMargin || !id.reduceToFace(solution.Blocks) {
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
	var trace sdp.Constraint
	for block, n := range problem.Blocks {
		for i := range n {
			trace.Entries = append(trace.Entries, sdp.Entry{Block: block, Row: i, Col: i, Value: 1})
		}
	}
	trace.RHS = float64(len(trace.Entries))
	problem.Constraints = append(problem.Constraints, trace)
	t := problem.Free
	problem.Free++
	problem.Objective.Free = []sdp.Term{{Index: t, Value: -1}}
	for i := range problem.Constraints {
		row, diagonal := &problem.Constraints[i], 0.0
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
