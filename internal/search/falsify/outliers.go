package falsify

import (
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// Distant runs begin up to 10^decades radii away, which is still well short of where a run is given up.
	decades       = 10
	runsPerDecade = 32
	// exactVars and exactDegree bound the conjunctions in which exact lines are drawn.
	exactVars, exactDegree = 8, 32
)

// distantRuns simulates from starts, and under inputs, that lie further and further out.
func distantRuns(ctx context.Context, c *certifier, budget outlierBudget) (*proof.Proof, error) {
	isBounded := func(s *simulate.Scenario) bool {
		return !s.Start.Region.IsUnbounded() && !s.Loop[0].Region.IsUnbounded()
	}
	pool := slices.DeleteFunc(c.machine.Pool(ctx, firstPool), isBounded)
	random := numeric.Seeded()
	for k := 0; k < decades*runsPerDecade && len(pool) > 0 && budget.runs > 0 && ctx.Err() == nil; k++ {
		near := pool[k%len(pool)]
		distance := math.Pow(10, 1+float64(k)/runsPerDecade)
		moved := func(choice simulate.Choice) simulate.Choice {
			choice.Region, choice.At = choice.Region.Distant(choice.At, distance, random)
			return choice
		}
		distant := &simulate.Scenario{Start: moved(near.Start), Loop: []simulate.Choice{moved(near.Loop[0])}}
		candidate := Candidate{Scenario: distant, Horizon: horizons[0], Robustness: c.machine.Robustness(distant, horizons[0])}
		if !candidate.isClear() {
			continue
		}
		budget.runs--
		if found, err := c.certify(ctx, candidate); err == nil {
			return found, nil
		}
	}
	return nil, ErrNone
}

// hasNonlinearCondition leaves out the problems whose first step a linear program sees whole.
func hasNonlinearCondition(c *certifier, _ outlierBudget) bool {
	isNonlinear := func(atom model.Atom) bool { return atom.Set.Degree() > 1 }
	isCurved := func(p *model.Plant) bool { return p.Starts().Degree() > 1 || p.InputSet.Degree() > 1 }
	return c.problem.AnyPlant(isCurved) || slices.ContainsFunc(c.problem.Atoms, isNonlinear)
}

// exactStarts solves for starts, and inputs that are then held, with which the first letter takes the automaton of
// the violations on. No simulation judges them, since it could not tell.
func exactStarts(ctx context.Context, c *certifier, budget outlierBudget) (*proof.Proof, error) {
	traces := len(c.problem.Prefix)
	legal := c.problem.OnTraces(0, traces, func(k int) model.Set { return model.And(c.problem.Plants[k].Starts(), c.problem.Plants[k].InputSet) })
	for _, guard := range c.firstGuards() {
		cases, _ := c.Scaling.Region().Cases(ctx, legal, guard) // if there are too many, the first will do
		for _, region := range cases {
			if budget.conjunctions == 0 || budget.runs == 0 {
				return nil, ErrNone
			}
			if !isSmall(region) {
				continue
			}
			budget.conjunctions--
			at, exists := region.Pinpoint(ctx)
			if !exists {
				continue
			}
			budget.runs--
			if found, err := c.end(ctx, c.held(at.Value), horizons[0]); err == nil {
				return found, nil
			}
		}
	}
	return nil, ErrNone
}

// firstGuards lists the conditions on the first letter of a violation. One that asks for nothing says nothing.
func (c *certifier) firstGuards() (guards []model.Set) {
	for _, edge := range c.machine.Violations.Edges {
		if guard := c.problem.Guard(edge.Guard); edge.From == automaton.Start && !guard.IsEverything() {
			guards = append(guards, guard)
		}
	}
	return guards
}

func isSmall(region *numeric.Region) bool {
	isLarge := func(rows []int) bool { return region.Dimension(rows) > exactVars }
	isHigh := func(g poly.Poly) bool { return g.Degree() > exactDegree || slices.ContainsFunc(g.Vars(), model.IsTerm) }
	return !slices.ContainsFunc(region.Components(), isLarge) && !slices.ContainsFunc(region.G, isHigh)
}

// held returns the scenario that starts at a point and keeps its inputs.
func (c *certifier) held(value func(poly.Var) *big.Rat) *exactScenario {
	var vars []poly.Var
	for trace := range c.problem.Prefix {
		vars = slices.Concat(vars, c.problem.StateVars(trace), c.problem.InputVars(trace))
	}
	choice := simulate.Choice{At: c.Scaling.Point(vars, value)}
	return &exactScenario{
		Scenario: &simulate.Scenario{Start: choice, Loop: []simulate.Choice{choice}},
		starts:   c.values(c.problem.StateVars, value),
		loop:     []proof.Values{c.values(c.problem.InputVars, value)},
	}
}
