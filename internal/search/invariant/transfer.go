package invariant

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// curvedAccuracy is that of a bound which rests on a maximum over an ellipsoid.
const curvedAccuracy = 1e-5

// transfer is one case of a transition, with a linear estimate of some directions after it in terms of the bounds before.
type transfer struct {
	from, to int
	// oneStart says that there are many states, so that each maximisation starts only where it last ended.
	oneStart bool
	region   *numeric.Region
	// sources and targets number the directions that matter at the ends of the step. before and after say how they read there.
	sources, targets []int
	before, after    []numeric.Poly
	// directions is the whole list, into which the numbers point.
	directions []direction
	// conserved marks the nonlinear targets that the step does not change.
	conserved []bool
	// optima holds where each target was last greatest.
	optima    []numeric.Point
	estimates []estimate
	// at holds the bounds of all directions at which the estimates were made.
	at []float64
}

// estimate is a constant plus a weight times the bound of each of some directions.
type estimate struct {
	constant float64
	on       []int
	weights  []float64
}

// transfers makes one for each case that has a point. A source or a target brings its opposite along.
func (s *Search) transfers(transition proof.Transition, cases []*numeric.Region, directions []direction, sources, targets []int) (all []*transfer) {
	for _, r := range cases {
		inner, found := r.Find()
		if !found {
			continue
		}
		t := &transfer{from: transition.From, to: transition.To, oneStart: s.hasManyStates(), region: r, directions: directions}
		for _, k := range sources {
			if old := r.Substitute(directions[k].scaled()); transition.From != proof.Outside && old.Degree() > 0 {
				for j, p := range t.withOpposite(k, s.Scaling.Poly(old)) {
					t.sources = append(t.sources, k+j)
					t.before = append(t.before, p)
				}
			}
		}
		for _, k := range targets {
			form := directions[k].scaled()
			next := r.Substitute(form.Rename(s.clauses.Arrival(transition)))
			conserved := transition.From != proof.Outside && next.Degree() > 1 && r.Substitute(form).Equal(next)
			for j, p := range t.withOpposite(k, s.Scaling.Poly(next)) {
				t.targets = append(t.targets, k+j)
				t.after = append(t.after, p)
				t.conserved = append(t.conserved, conserved)
				t.optima = append(t.optima, inner)
			}
			// A norm is greatest at some corner, and its neighbourhood has few.
			if directions[k].isNorm && len(targets) == 1 {
				t.oneStart = false
			}
		}
		all = append(all, t)
	}
	return all
}

func (t *transfer) withOpposite(k int, p numeric.Poly) []numeric.Poly {
	if t.directions[k].isNorm {
		return []numeric.Poly{p}
	}
	return []numeric.Poly{p, p.Affine(-1, 0)}
}

// isDue reports whether runs reach the transfer's source, and its estimates are missing or were made at other bounds.
func (t *transfer) isDue(bounds [][]float64) bool {
	if t.from == proof.Outside {
		return t.estimates == nil
	}
	accuracy := noise
	if len(t.sources) > 0 && t.directions[t.sources[0]].isNorm {
		accuracy = curvedAccuracy
	}
	hasMoved := func(k int) bool { return math.Abs(t.at[k]-bounds[t.from][k]) >= accuracy }
	return bounds[t.from] != nil && (t.at == nil || slices.ContainsFunc(t.sources, hasMoved))
}

// constraints lists those of the step's programs: first the bounds of the sources, and then the region's own.
func (t *transfer) constraints() (rows []numeric.Constraint) {
	for i, k := range t.sources {
		row := t.before[i].Affine(-1, t.at[k])
		if radius := t.at[k]; t.directions[k].isNorm {
			// At the boundary this rises with the radius at the rate 1, as a linear row does with its bound.
			row = t.before[i].Affine(-1/(2*radius), radius/2)
		}
		rows = append(rows, numeric.Constraint{Poly: row})
	}
	for _, row := range t.region.Rows {
		if len(row.Poly) > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// estimate solves the transfer's programs at the given bounds, if that is due.
func (t *transfer) estimate(bounds [][]float64) {
	if !t.isDue(bounds) {
		return
	}
	if t.from != proof.Outside {
		t.at = bounds[t.from]
	}
	rows := t.constraints()
	problem := numeric.NewLocalProblem(rows, t.after...)
	var starts []numeric.Point
	if !t.oneStart && slices.ContainsFunc(t.after, func(p numeric.Poly) bool { return p.Degree() > 1 }) {
		starts = append(problem.Corners(t.optima[0]), t.optima...)
	}
	var slicer *numeric.Slicer
	if t.oneStart && t.from == proof.Outside && len(t.after) > 2 {
		slicer = numeric.NewSlicer(rows, t.optima[0])
	}
	estimates := make([]estimate, len(t.after))
	for i, objective := range t.after {
		if t.conserved[i] {
			// A maximum along a curve is a little off, and what is conserved would pile that up.
			estimates[i] = estimate{on: []int{t.targets[i]}, weights: []float64{1}}
			continue
		}
		if slicer != nil {
			problem = slicer.Slice(objective)
		}
		optimum, found := maximise(problem, objective, t.optima[i], starts)
		if !found {
			return
		}
		t.optima[i] = optimum.At
		estimates[i] = t.linearised(optimum, t.directions[t.targets[i]].isNorm)
	}
	t.estimates = estimates
}

// maximise starts at one point. A nonlinear objective may be higher elsewhere, so it goes on from the others that are.
func maximise(problem *numeric.LocalProblem, objective numeric.Poly, first numeric.Point, others []numeric.Point) (numeric.Optimum, bool) {
	best, found := problem.Improve(objective, first)
	if !found || objective.Degree() <= 1 {
		return best, found
	}
	for _, start := range others {
		if objective.At(start) > best.Value+noise {
			if other, reached := problem.Improve(objective, start); reached && other.Value > best.Value {
				best = other
			}
		}
	}
	return best, true
}

// linearised says, by the duals, how an optimum moves with the bounds of the sources.
func (t *transfer) linearised(optimum numeric.Optimum, isNorm bool) estimate {
	e := estimate{constant: optimum.Value}
	rate := 1.0
	if isNorm {
		e.constant = math.Sqrt(max(optimum.Value, noise))
		rate = 1 / (2 * e.constant)
	}
	for i, k := range t.sources {
		if weight := rate * optimum.Duals[i]; weight > noise {
			e.constant -= weight * t.at[k]
			e.on = append(e.on, k)
			e.weights = append(e.weights, weight)
		}
	}
	return e
}
