package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Far is the scaled distance beyond which nothing is looked for.
const Far = 1e4

const (
	climbSteps, returnSteps = 60, 12
	nearCurve               = 1e-7
	// penalty prices the miss of a nonlinear constraint. It exceeds the usual multipliers of normalised ones.
	penalty = 20
)

// Optimum is a local maximum. For linear constraints and a linear objective it is the maximum.
type Optimum struct {
	At    Point
	Value float64
	// Duals says what one unit of slack in each constraint is worth.
	Duals []float64
}

// LocalProblem is some constraints, made ready for several climbs.
type LocalProblem struct {
	constraints []Constraint
	// vars numbers the columns of its programs. One more column is the miss of the nonlinear constraints.
	vars []poly.Var
	// rows has the constraints, and then the other side of each equality. Those in nonlinear change with the point.
	rows      []inequality
	nonlinear []curvedRow
}

type curvedRow struct {
	Poly
	row int
}

// NewLocalProblem prepares for climbs whose objectives read no other variables than the constraints and the given ones do.
func NewLocalProblem(constraints []Constraint, objectives ...Poly) *LocalProblem {
	t := &LocalProblem{constraints: constraints, vars: varsOf(slices.Concat(objectives...), constraints)}
	sides := make([]Poly, len(constraints))
	for i, g := range constraints {
		if sides[i] = g.Poly; g.Equality {
			sides = append(sides, g.Affine(-1, 0))
		}
	}
	t.rows = make([]inequality, len(sides))
	var origin Point
	if len(t.vars) > 0 {
		origin = make(Point, t.vars[len(t.vars)-1]+1)
	}
	for i, g := range sides {
		if g.Degree() > 1 {
			t.nonlinear = append(t.nonlinear, curvedRow{g, i})
		} else {
			t.setTangent(&t.rows[i], g, origin)
		}
	}
	return t
}

// NewRelaxation returns the terrain of the constraints that read no other variables than the objective does. Its duals
// are still numbered as all the constraints are.
func NewRelaxation(constraints []Constraint, objective Poly) *LocalProblem {
	vars, near := varsOf(objective, nil), make([]Constraint, len(constraints))
	for i, g := range constraints {
		if g.readsOnly(vars) {
			near[i] = g
		}
	}
	return NewLocalProblem(near, objective)
}

// Maximise is one climb on a terrain of its own.
func Maximise(objective Poly, constraints []Constraint, start Point) (Optimum, bool) {
	return NewLocalProblem(constraints, objective).Maximise(objective, start)
}

// Maximise maximises the objective over the closure of the constraints, from a start, by a sequence of
// linear programs in a trust region. It fails if it reaches no point of the closure.
func (t *LocalProblem) Maximise(objective Poly, start Point) (Optimum, bool) {
	return t.climb(objective, start, climbSteps)
}

// ascend is Maximise for a caller that would rather have a high point than none.
func (t *LocalProblem) ascend(objective Poly, start Point) (Optimum, bool) {
	peak, found := t.Maximise(objective, start)
	if found || peak.Duals == nil || miss(t.constraints, start) > Tolerance {
		return peak, found
	}
	// The steps ran out while following a curve, just outside it. Each short step back squares the miss.
	for range returnSteps {
		back, _, feasible := t.step(nil, peak.At, 2*t.curvedMiss(peak.At))
		if !feasible {
			break
		}
		if peak.At, peak.Value = back.At, objective.At(back.At); t.curvedMiss(peak.At) < nearCurve {
			return peak, true
		}
	}
	return peak, false
}

func (t *LocalProblem) climb(objective Poly, start Point, steps int) (Optimum, bool) {
	nonlinear := objective.Degree() > 1 || len(t.nonlinear) > 0
	peak, merit, trust := Optimum{At: start}, math.Inf(-1), 2.0
	if !nonlinear {
		trust = 2 * Far
	} else if len(t.nonlinear) > 0 && miss(t.constraints, start) == 0 {
		// A tangent says little about a thin set, so a step away from a start inside must earn its place.
		peak.Value = objective.At(start)
		peak.Duals, merit = make([]float64, len(t.constraints)), peak.Value
	}
	for range steps {
		trial, promise, feasible := t.step(objective, peak.At, trust)
		if !feasible && (trust > Far || peak.Duals != nil) {
			break
		}
		if !feasible {
			trust *= 30
			continue
		}
		if !nonlinear {
			return trial, true
		}
		if promise-merit < 1e-11*(1+math.Abs(merit)) && peak.Duals != nil {
			peak.Duals = trial.Duals
			break
		}
		reached := trial.Value - penalty*t.curvedMiss(trial.At)
		switch share := (reached - merit) / (promise - merit); {
		case !(reached > merit):
			trust /= 4
			continue
		case share > 0.7:
			trust *= 2
		case share < 0.2:
			trust /= 2
		}
		peak, merit = trial, reached
	}
	return peak, peak.Duals != nil && t.curvedMiss(peak.At) < nearCurve
}

// Corners returns some extreme points of the terrain, in random directions.
func (t *LocalProblem) Corners(start Point) (corners []Point) {
	random, weights := Seeded(), make([]float64, len(t.vars))
	for range 8 + 4*len(t.vars) {
		for k := range weights {
			weights[k] = random.NormFloat64()
		}
		if peak, found := t.climb(Linear(t.vars, weights), start, climbSteps/5); found {
			corners = append(corners, peak.At)
		}
	}
	return corners
}

func (t *LocalProblem) curvedMiss(x Point) (worst float64) {
	for _, g := range t.nonlinear {
		worst = max(worst, -g.At(x))
	}
	return worst
}

func varsOf(p Poly, constraints []Constraint) (vars []poly.Var) {
	add := func(p Poly) {
		for _, t := range p {
			for _, v := range t.vars {
				if k, known := slices.BinarySearch(vars, v); !known {
					vars = slices.Insert(vars, k, v)
				}
			}
		}
	}
	add(p)
	for _, g := range constraints {
		add(g.Poly)
	}
	return vars
}

// miss says how far a point lies outside the closure of the constraints.
func miss(constraints []Constraint, x Point) (worst float64) {
	for _, g := range constraints {
		if value := g.At(x); g.Equality {
			worst = max(worst, math.Abs(value))
		} else {
			worst = max(worst, -value)
		}
	}
	return worst
}

// setTangent makes a row the polynomial's tangent at a point.
func (t *LocalProblem) setTangent(row *inequality, p Poly, at Point) {
	row.columns, row.weights, row.constant = slices.Grow(row.columns[:0], len(p)), slices.Grow(row.weights[:0], len(p)), p.At(at)
	p.Slopes(at, func(v poly.Var, slope float64) {
		column, _ := slices.BinarySearch(t.vars, v)
		row.add(column, slope)
		row.constant -= slope * at[v]
	})
}

// step solves the program that is linear about a point, and returns the merit that it promises.
func (t *LocalProblem) step(objective Poly, at Point, trust float64) (trial Optimum, promise float64, feasible bool) {
	elastic := len(t.vars)
	slopes, low, high := make([]float64, elastic+1), make([]float64, elastic+1), make([]float64, elastic+1)
	for j, v := range t.vars {
		low[j], high[j] = max(at[v]-trust, -Far), min(at[v]+trust, Far)
	}
	var goal inequality
	t.setTangent(&goal, objective, at)
	for k, column := range goal.columns {
		slopes[column] += goal.weights[k]
	}
	slopes[elastic], high[elastic] = -penalty, Far*Far
	for _, g := range t.nonlinear {
		t.setTangent(&t.rows[g.row], g.Poly, at)
		t.rows[g.row].add(elastic, 1)
	}
	end := simplex(slopes, t.rows, low, high)
	trial = Optimum{At: slices.Clone(at), Duals: end.duals[:len(t.constraints)]}
	for j, v := range t.vars {
		trial.At[v] = end.x[j]
	}
	trial.Value = objective.At(trial.At)
	return trial, goal.constant + goal.slope(end.x) - penalty*end.x[elastic], end.feasible
}
