package sos

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/sdp"
)

const (
	// The margin is linear variable 0 less marginShift. Letting it be negative gives the program an
	// interior even where the claim is false or tight.
	marginShift = 2
	// noMargin is the accuracy of the solver: a smaller margin cannot be told from 0.
	noMargin = 1e-8
)

// program is a semidefinite program that maximises a margin, built one polynomial identity at a time.
type program struct {
	sdp.Problem
	rows map[poly.Monomial]int // the equations of the current identity
}

func newProgram(linear int) *program {
	return &program{Problem: sdp.Problem{Linear: 1 + linear, Objective: sdp.Form{Linear: []sdp.Term{{Index: 0, Value: -1}}}}}
}

func (p *program) beginIdentity() { p.rows = map[poly.Monomial]int{} }

func (p *program) equation(monomial poly.Monomial) *sdp.Constraint {
	if _, known := p.rows[monomial]; !known {
		p.rows[monomial], p.Constraints = len(p.Constraints), append(p.Constraints, sdp.Constraint{})
	}
	return &p.Constraints[p.rows[monomial]]
}

// addShifted adds value * (x - shift) to the left of an equation, for the linear variable x.
func addShifted(equation *sdp.Constraint, index int, value, shift float64) {
	equation.RHS += value * shift
	if terms := equation.Linear; len(terms) > 0 && terms[len(terms)-1].Index == index {
		terms[len(terms)-1].Value += value
		return
	}
	equation.Linear = append(equation.Linear, sdp.Term{Index: index, Value: value})
}

// addGenerator adds a generator's term to the identity, and returns the number of its block or of
// its first free variable. The Gram matrix is the block plus the margin at the given monomials.
func (p *program) addGenerator(g *generator, hasMargin func(poly.Monomial) bool) int {
	if g.equality {
		first := p.Free
		p.Free += len(g.basis)
		g.eachProduct(func(i, _ int, monomial poly.Monomial, value float64) {
			equation := p.equation(monomial)
			equation.Free = append(equation.Free, sdp.Term{Index: first + i, Value: value})
		})
		return first
	}
	block := len(p.Blocks)
	p.Blocks = append(p.Blocks, len(g.basis))
	g.eachProduct(func(i, j int, monomial poly.Monomial, value float64) {
		equation := p.equation(monomial)
		equation.Entries = append(equation.Entries, sdp.Entry{Block: block, Row: j, Col: i, Value: value})
		if i == j && hasMargin(g.basis[i]) {
			addShifted(equation, 0, value, marginShift)
		}
	})
	return block
}

// solve returns the solution and its margin, or ErrInfeasible if the margin is below the least given.
func (p *program) solve(ctx context.Context, least float64) (*sdp.Solution, float64, error) {
	if len(p.Constraints) > 2*maxEquations {
		return nil, 0, ErrTooLarge
	}
	hopeless := func(at sdp.Progress) bool {
		return at.DualResidual < noMargin/100 && -at.DualObjective-marginShift < least
	}
	solution, err := sdp.Solve(ctx, &p.Problem, sdp.Options{Tolerance: noMargin / 10, Stop: hopeless})
	if err != nil {
		return nil, 0, err
	}
	margin := solution.Linear[0] - marginShift
	if solution.Status != sdp.Optimal && solution.Status != sdp.NearOptimal || margin < least {
		return nil, 0, ErrInfeasible
	}
	return solution, margin, nil
}
