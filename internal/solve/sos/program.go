package sos

import (
	"context"
	"fmt"
	"log/slog"
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

const (
	// solverTolerance is tighter than the solver's default, since a face of the cone is read from the solution.
	solverTolerance = 1e-10
	// exactDual is the residual below which the dual objective counts as a bound on the margin.
	exactDual = 1e-9
	// roundableResidual is the largest primal residual, as a share of the margin, that rounding can absorb.
	roundableResidual = 1e-6
)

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
		m.eachEntry(func(i, j int, term poly.Monomial, value float64) {
			row := e.row(term)
			row.Entries = append(row.Entries, sdp.Entry{Block: block, Row: i, Col: j, Value: value})
		})
	}
	for _, m := range id.free {
		m.eachProduct(func(i int, term poly.Monomial, value float64) {
			row := e.row(term)
			row.Free = append(row.Free, sdp.Term{Index: problem.Free + i, Value: value})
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
		e.rows[m] = i
		e.problem.Constraints = append(e.problem.Constraints, sdp.Constraint{})
	}
	return &e.problem.Constraints[i]
}

// maximise solves a program whose objective is minus a margin. It stops once the margin is a fair
// share of the best, since such a point lies deeper in the cone than the optimum does, or once the
// margin is known to be below the floor.
func maximise(ctx context.Context, kind string, problem *sdp.Problem, share, floor float64) (*sdp.Solution, error) {
	export(ctx, kind, problem)
	isSettled := func(p sdp.Progress) bool {
		margin, ceiling := -p.PrimalObjective, -p.DualObjective
		if ceiling < floor && p.DualResidual < exactDual {
			return true
		}
		return margin > max(floor, -floor) && margin > share*ceiling && p.PrimalResidual < roundableResidual*margin && p.DualResidual < margin
	}
	span := trace.Start(ctx, trace.Program, "semidefinite "+kind, sizes(problem)...)
	solution, err := sdp.Solve(ctx, problem, sdp.Options{Tolerance: solverTolerance, Stop: isSettled})
	if err != nil {
		span.End(err)
	} else {
		span.Add(slog.Int("iterations", solution.Iterations), slog.String("status", string(solution.Status)))
		span.EndAs(outcome(solution, floor))
	}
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

func sizes(problem *sdp.Problem) []slog.Attr {
	largest := 0
	for _, order := range problem.Blocks {
		largest = max(largest, order)
	}
	return []slog.Attr{slog.Int("rows", len(problem.Constraints)), slog.Int("blocks", len(problem.Blocks)), slog.Int("largestBlock", largest)}
}

// outcome says whether a solution has a margin that is clear of the floor.
func outcome(solution *sdp.Solution, floor float64) string {
	switch margin := -solution.PrimalObjective; {
	case solution.Status == sdp.PrimalInfeasible || solution.Status == sdp.DualInfeasible || margin < floor:
		return "infeasible"
	case margin > max(math.Abs(floor), solution.PrimalResidual):
		return trace.Succeeded
	}
	return "no margin"
}
