package sos

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

const solverTolerance = 1e-10

// equations match the coefficients of one identity, in a program that may hold several.
type equations struct {
	problem *sdp.Problem
	rows    map[poly.Monomial]int
}

// addIdentity gives the multipliers new variables, in order, and sets their sum to 0.
func addIdentity(problem *sdp.Problem, id *identity) equations {
	e := equations{problem, map[poly.Monomial]int{}}
	for _, m := range id.squares {
		block := len(problem.Blocks)
		problem.Blocks = append(problem.Blocks, len(m.basis))
		m.eachEntry(func(i, j int, t floatTerm) {
			row := e.row(t.monomial)
			row.Entries = append(row.Entries, sdp.Entry{Block: block, Row: i, Col: j, Value: t.value})
		})
	}
	for _, m := range id.free {
		m.eachProduct(func(i int, t floatTerm) {
			row := e.row(t.monomial)
			row.Free = append(row.Free, sdp.Term{Index: problem.Free + i, Value: t.value})
		})
		problem.Free += len(m.basis)
	}
	return e
}

// row returns the equation of a monomial. The pointer is good until the next call.
func (e equations) row(m poly.Monomial) *sdp.Constraint {
	i, known := e.rows[m]
	if !known {
		i = len(e.problem.Constraints)
		e.rows[m], e.problem.Constraints = i, append(e.problem.Constraints, sdp.Constraint{})
	}
	return &e.problem.Constraints[i]
}

// maximise solves a program whose objective is minus a margin. It stops once the margin is a fair
// share of the best, since such a point lies deeper in the cone than the optimum does, or once the
// margin is known to be below the floor.
func maximise(ctx context.Context, kind string, problem *sdp.Problem, share, floor float64) (*sdp.Solution, error) {
	export(ctx, kind, problem)
	solution, err := sdp.Solve(ctx, problem, sdp.Options{Tolerance: solverTolerance, Stop: func(p sdp.Progress) bool {
		margin, ceiling := -p.PrimalObjective, -p.DualObjective
		if ceiling < floor && p.DualResidual < 1e-9 {
			return true
		}
		return margin > max(floor, -floor) && margin > share*ceiling && p.PrimalResidual < 1e-6*margin && p.DualResidual < margin
	}})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		// The indices are right by construction, so either the size or a number is out of range.
		return nil, fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	if solution.Status == sdp.PrimalInfeasible || solution.Status == sdp.DualInfeasible {
		return nil, ErrInfeasible
	}
	return solution, nil
}
