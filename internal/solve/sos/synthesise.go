package sos

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

const (
	// synthesisLinear is the most linear constraints of which every pair is a generator.
	synthesisLinear = 6
	// synthesisShare is the share of the best margin at which the solver stops. Later proofs live on that margin.
	synthesisShare = 0.9
	// leastMargin is the margin that coefficients rounded to eight places can keep.
	leastMargin = 1e-7
)

// Condition demands that the sum of c[k]*Terms[k] be at least the margin wherever all of Given hold.
type Condition struct {
	Given []model.Constraint
	Terms []poly.Poly // one for each unknown
	// Tight asks for at least 0, with no margin.
	Tight bool
}

// Synthesise finds c, with each |c[k]| at most 1, that meets the conditions with nearly the largest
// margin. It returns ErrInfeasible if it finds no positive margin. The result is only a candidate.
func Synthesise(ctx context.Context, unknowns int, conditions []Condition, scaling *numeric.Scaling) ([]float64, error) {
	for i, condition := range conditions {
		if len(condition.Terms) != unknowns {
			return nil, fmt.Errorf("condition %d has %d terms for %d unknowns", i, len(condition.Terms), unknowns)
		}
	}
	problem, err := marginProgram(ctx, unknowns, conditions, scaling)
	if err != nil {
		return nil, err
	}
	solution, err := maximise(ctx, "synthesis", problem, synthesisShare, leastMargin)
	if err != nil {
		return nil, err
	}
	if margin := solution.Linear[unknowns] - 1; !(margin > leastMargin && margin > solution.PrimalResidual) {
		return nil, ErrInfeasible
	}
	c := make([]float64, unknowns)
	for k := range c {
		c[k] = min(solution.Linear[k]-1, 1)
	}
	return c, nil
}

// marginProgram builds the program whose first linear variables are 1 + c[k], then 1 + margin, each in [0, 2].
func marginProgram(ctx context.Context, unknowns int, conditions []Condition, scaling *numeric.Scaling) (*sdp.Problem, error) {
	boxed := unknowns + 1
	problem := &sdp.Problem{Linear: 2 * boxed}
	for k := range boxed {
		problem.Constraints = append(problem.Constraints, sdp.Constraint{
			Form: sdp.Form{Linear: []sdp.Term{{Index: k, Value: 1}, {Index: boxed + k, Value: 1}}}, RHS: 2,
		})
	}
	// Half the slack less half the variable is minus the margin.
	problem.Objective.Linear = []sdp.Term{{Index: unknowns, Value: -0.5}, {Index: boxed + unknowns, Value: 0.5}}
	for _, condition := range conditions {
		if err := condition.addTo(ctx, problem, scaling); err != nil {
			return nil, err
		}
	}
	return problem, nil
}

// addTo adds the equations: certificate - sum of c[k]*Terms[k] + margin = 0.
func (c Condition) addTo(ctx context.Context, problem *sdp.Problem, scaling *numeric.Scaling) error {
	system := eliminated(c.Given)
	if _, vacuous := falseConstant(system); vacuous {
		return nil
	}
	r, err := c.region(ctx, system)
	if err != nil {
		return err
	}
	degree := r.synthesisDegree()
	rows := monomialCount(len(r.vars), degree)
	sparse := len(r.vars) >= SparseVars && rows > spareRows
	if !sparse && (rows > maxRows || rows+float64(len(problem.Constraints)) > maxTotalRows) {
		return ErrTooLarge
	}
	if err := r.scale(ctx, scaling); err != nil {
		return err
	}
	var id *identity
	if sparse {
		if r, err = r.inDifferences(ctx); err != nil {
			return err
		}
		id, err = r.sparseIdentity(ownTerms)
	} else {
		id, err = r.identity(degree, synthesisLinear, maxRows)
	}
	if err != nil {
		return err
	}
	if err := id.prune(ctx, r.targets); err != nil {
		return err
	}
	e := addIdentity(problem, id)
	for k, target := range r.targets {
		for _, t := range numeric.Approximate(target) {
			row := e.row(t.Monomial)
			row.Linear = append(row.Linear, sdp.Term{Index: k, Value: -t.Value})
			row.RHS -= t.Value
		}
	}
	return nil
}

// region has the terms and the margin as its targets, and the constraints that shared variables connect to them.
func (c Condition) region(ctx context.Context, system *reduce.System) (*region, error) {
	targets, err := substitute(ctx, c.Terms, system.Changes)
	if err != nil {
		return nil, err
	}
	if !c.Tight {
		targets = append(targets, poly.Int(-1))
	}
	vars := varsOf(targets...)
	readsTarget := func(i int) bool {
		return slices.ContainsFunc(system.G[i].Vars(), func(v poly.Var) bool { return slices.Contains(vars, v) })
	}
	var connected []int
	for _, component := range system.Components() {
		if slices.ContainsFunc(component, readsTarget) {
			connected = append(connected, component...)
		}
	}
	slices.Sort(connected)
	return newRegion(system, connected, targets), nil
}

// synthesisDegree is that of the targets, or that of the constraints if it is higher and cheap.
func (r *region) synthesisDegree() int {
	degree := 0
	for _, target := range r.targets {
		degree = max(degree, target.Degree())
	}
	if full := evenDegree(max(degree, r.degree())); monomialCount(len(r.vars), full) <= spareRows {
		return full
	}
	return evenDegree(degree)
}
