package invariant

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// policyRounds is more than the few that a policy takes to stop changing.
	policyRounds = 12
	// A bound that still rises by more than creep after maxSweeps is given up.
	maxSweeps = 20000
	creep     = 1e-8
	// A bound that rises by less than rest has converged.
	rest = 1e-12
	// noise is the error of a program's value and duals.
	noise = 1e-9
	// unbounded stands for no bound. It is finite, so that a program can still say what a bound would be worth.
	unbounded = numeric.Far / 10
)

func isBounded(bound float64) bool { return bound < unbounded/2 }

// policy finds least inductive bounds by policy iteration: the duals of each step's program give the bounds after it
// as linear functions of those before, and the least solution of these is the next guess.
type policy struct {
	transfers             []*transfer
	locations, directions int
}

// transfer is one case of a transition, with a linear estimate of each direction after it in terms of the bounds before.
type transfer struct {
	from, to int
	// local says that there are many states, so each direction is maximised on its own neighbourhood, from one start.
	local  bool
	region *numeric.Region
	// before and after say how each direction reads at the ends of the step.
	before, after []numeric.Poly
	// conserved marks the nonlinear directions that the step does not change.
	conserved []bool
	// optima holds where each direction was last greatest.
	optima    []numeric.Point
	estimates []estimate
	// at holds the bounds at which the estimates were made.
	at []float64
}

// estimate is a constant plus a weight times the bound of each of some directions.
type estimate struct {
	constant float64
	on       []int
	weights  []float64
}

// newPolicy takes directions in pairs, each followed by its opposite.
func (s *Search) newPolicy(ctx context.Context, directions []direction) (*policy, error) {
	p := &policy{locations: s.clauses.Locations, directions: len(directions)}
	for k, transition := range s.clauses.Transitions {
		cases, err := s.casesOf(ctx, k)
		if err != nil {
			return nil, err
		}
		for _, r := range cases {
			inner, found := r.Find()
			if !found {
				continue
			}
			t := &transfer{from: transition.From, to: transition.To, local: s.hasManyStates(), region: r}
			t.optima = slices.Repeat([]numeric.Point{inner}, len(directions))
			for pair := range slices.Chunk(directions, 2) {
				form := pair[0].scaled()
				old := r.Substitute(form)
				next := r.Substitute(form.Rename(s.clauses.Arrival(transition)))
				conserved := transition.From != proof.Outside && old.Degree() > 1 && old.Equal(next)
				t.conserved = append(t.conserved, conserved, conserved)
				t.before = append(t.before, withOpposite(s.Scaling.Poly(old))...)
				t.after = append(t.after, withOpposite(s.Scaling.Poly(next))...)
			}
			p.transfers = append(p.transfers, t)
		}
	}
	return p, nil
}

func withOpposite(p numeric.Poly) []numeric.Poly { return []numeric.Poly{p, p.Affine(-1, 0)} }

// iterate returns the least bounds by location, once the estimates made at them give them again.
func (p *policy) iterate(ctx context.Context) (bounds [][]float64, err error) {
	for range policyRounds {
		for _, t := range p.transfers {
			if t.from != proof.Outside && (bounds == nil || bounds[t.from] == nil) {
				bounds = p.least(0)
			}
			t.estimate(bounds)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		bounds = p.least(0)
		isStale := func(t *transfer) bool { return t.from != proof.Outside && !alike(t.at, bounds[t.from]) }
		if !slices.ContainsFunc(p.transfers, isStale) {
			break
		}
	}
	return bounds, nil
}

func alike(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < noise })
}

// isDue reports whether runs reach the transfer's source, and its estimates are missing or were made at other bounds.
func (t *transfer) isDue(bounds [][]float64) bool {
	if t.from == proof.Outside {
		return t.estimates == nil
	}
	return bounds[t.from] != nil && !alike(t.at, bounds[t.from])
}

// constraints lists those of the step's programs: first the bounds of the directions in on, and then the region's own.
func (t *transfer) constraints() (rows []numeric.Constraint, on []int) {
	for k, bound := range t.at {
		if t.before[k].Degree() > 0 {
			rows = append(rows, numeric.Constraint{Poly: t.before[k].Affine(-1, bound)})
			on = append(on, k)
		}
	}
	for _, row := range t.region.Rows {
		if len(row.Poly) > 0 {
			rows = append(rows, row)
		}
	}
	return rows, on
}

// estimate solves the transfer's programs at the given bounds, if that is due.
func (t *transfer) estimate(bounds [][]float64) {
	if !t.isDue(bounds) {
		return
	}
	if t.from != proof.Outside {
		t.at = bounds[t.from]
	}
	rows, on := t.constraints()
	problem := numeric.NewLocalProblem(rows, t.after...)
	var starts []numeric.Point
	if !t.local && slices.ContainsFunc(t.after, func(p numeric.Poly) bool { return p.Degree() > 1 }) {
		starts = append(problem.Corners(t.optima[0]), t.optima...)
	}
	estimates := make([]estimate, len(t.after))
	for k, objective := range t.after {
		if t.conserved[k] {
			// A maximum along a curve is a little off, and what is conserved would pile that up.
			estimates[k] = estimate{on: []int{k}, weights: []float64{1}}
			continue
		}
		if t.local && t.from != proof.Outside {
			problem = numeric.NewRelaxation(rows, objective)
		}
		optimum, found := maximise(problem, objective, t.optima[k], starts)
		if !found {
			return
		}
		t.optima[k] = optimum.At
		estimates[k] = t.linearised(optimum, on)
	}
	t.estimates = estimates
}

// maximise starts at one point. A nonlinear objective may be higher elsewhere, so it goes on from the others that are.
func maximise(problem *numeric.LocalProblem, objective numeric.Poly, first numeric.Point, others []numeric.Point) (numeric.Optimum, bool) {
	best, found := problem.Maximise(objective, first)
	if !found || objective.Degree() <= 1 {
		return best, found
	}
	for _, start := range others {
		if objective.At(start) > best.Value+noise {
			if other, reached := problem.Maximise(objective, start); reached && other.Value > best.Value {
				best = other
			}
		}
	}
	return best, true
}

// linearised says, by the duals, how an optimum moves with the bounds of the directions in on.
func (t *transfer) linearised(optimum numeric.Optimum, on []int) estimate {
	e := estimate{constant: optimum.Value}
	for i, k := range on {
		if weight := optimum.Duals[i]; weight > noise {
			e.constant -= weight * t.at[k]
			e.on = append(e.on, k)
			e.weights = append(e.weights, weight)
		}
	}
	return e
}

// least returns the least bounds, by location, that leave some slack above every estimate. A location that no
// run reaches has none.
func (p *policy) least(slack float64) [][]float64 {
	bounds := make([][]float64, p.locations)
	rising := true
	for sweep := 0; rising && sweep <= 2*maxSweeps; sweep++ {
		rising = false
		for _, t := range p.transfers {
			if t.estimates == nil || t.from != proof.Outside && bounds[t.from] == nil {
				continue
			}
			if bounds[t.to] == nil {
				bounds[t.to] = slices.Repeat([]float64{-numeric.Far}, p.directions)
			}
			for k, e := range t.estimates {
				value := e.constant + slack
				for i, j := range e.on {
					value += e.weights[i] * bounds[t.from][j]
				}
				value = min(value, unbounded)
				if sweep > maxSweeps && value > bounds[t.to][k]+creep {
					value = unbounded
				}
				if value > bounds[t.to][k]+rest {
					bounds[t.to][k] = value
					rising = true
				}
			}
		}
	}
	return bounds
}
