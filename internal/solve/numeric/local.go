package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Far is the scaled distance beyond which nothing is looked for.
const Far = 1e4

const (
	// maxSteps bounds the linear programs of one maximisation. A corner needs no such accuracy.
	maxSteps    = 60
	cornerSteps = 12
	// returnSteps bounds the steps back to a nonlinear boundary.
	returnSteps = 12
	// nearBoundary is the miss of a nonlinear constraint that an optimum may have.
	nearBoundary = 1e-7
	// penalty prices the miss of a nonlinear constraint. It exceeds the usual multipliers of normalised ones.
	penalty = 20
	// inwards is a slight wish for slack, which keeps the variables that do not matter away from curved boundaries.
	inwards = 1e-9
	// leastGain is the relative gain in merit below which a step is rounding error.
	leastGain = 1e-11
)

// The trust region starts as wide as the scaled box, and follows the share of the promised gain that a step brings.
const (
	firstTrust           = 2.0
	goodShare, poorShare = 0.7, 0.2
	trustFactor          = 2
	// trustLeap widens a region that holds no solution of the linear constraints. Three leaps pass Far.
	trustLeap = 30
)

// Optimum is a local maximum. For linear constraints and a linear objective it is the maximum.
type Optimum struct {
	At    Point
	Value float64
	// Duals says what one unit of slack in each constraint is worth.
	Duals []float64
}

// LocalProblem is some constraints, made ready for several maximisations.
type LocalProblem struct {
	constraints []Constraint
	// vars numbers the columns of its programs. One more column is the miss of the nonlinear constraints.
	vars []poly.Var
	// columns is the inverse of vars.
	columns []int32
	// rows has the constraints, and then the other side of each equality. Those in nonlinear change with the point.
	rows      []inequality
	nonlinear []nonlinearRow
}

type nonlinearRow struct {
	Poly
	row int
}

// NewLocalProblem prepares for objectives that read no other variables than the constraints and the given ones do.
func NewLocalProblem(constraints []Constraint, objectives ...Poly) *LocalProblem {
	l := &LocalProblem{constraints: constraints, vars: varsOf(slices.Concat(objectives...), constraints)}
	sides := make([]Poly, len(constraints))
	for i, g := range constraints {
		sides[i] = g.Poly
		if g.Equality {
			sides = append(sides, g.Affine(-1, 0))
		}
	}
	l.rows = make([]inequality, len(sides))
	var origin Point
	if len(l.vars) > 0 {
		origin = make(Point, l.vars[len(l.vars)-1]+1)
	}
	l.columns = make([]int32, len(origin))
	for column, v := range l.vars {
		l.columns[v] = int32(column)
	}
	for i, g := range sides {
		if g.Degree() > 1 {
			l.nonlinear = append(l.nonlinear, nonlinearRow{g, i})
		} else {
			l.setTangent(&l.rows[i], g, origin)
		}
	}
	return l
}

// NewRelaxation keeps only the constraints that read no other variables than the objective does. Its duals
// are still numbered as all the constraints are.
func NewRelaxation(constraints []Constraint, objective Poly) *LocalProblem {
	vars := varsOf(objective, nil)
	near := make([]Constraint, len(constraints))
	for i, g := range constraints {
		if g.readsOnly(vars) {
			near[i] = g
		}
	}
	return NewLocalProblem(near, objective)
}

// Maximise solves a local problem that has just one objective.
func Maximise(objective Poly, constraints []Constraint, start Point) (Optimum, bool) {
	return NewLocalProblem(constraints, objective).Maximise(objective, start)
}

// Maximise finds a local maximum over the closure of the constraints, from a start, by a sequence of
// linear programs in a trust region. It fails if it reaches no point of the closure.
func (l *LocalProblem) Maximise(objective Poly, start Point) (Optimum, bool) {
	return l.maximise(objective, start, maxSteps)
}

// Improve is Maximise for a caller that would rather have a high point than none.
func (l *LocalProblem) Improve(objective Poly, start Point) (Optimum, bool) {
	optimum, found := l.Maximise(objective, start)
	if found || optimum.Duals == nil || miss(l.constraints, start) > Tolerance {
		return optimum, found
	}
	// The steps ran out while following a nonlinear boundary, just outside it. Each short step back squares the miss.
	for range returnSteps {
		back, _, feasible := l.step(nil, optimum.At, 2*l.nonlinearMiss(optimum.At))
		if !feasible {
			break
		}
		optimum.At = back.At
		optimum.Value = objective.At(back.At)
		if l.nonlinearMiss(optimum.At) < nearBoundary {
			return optimum, true
		}
	}
	// The boundary of a very small set is too flat for that, and is met on the way back to the start.
	optimum.At = l.lastInside(start, optimum.At)
	optimum.Value = objective.At(optimum.At)
	return optimum, true
}

// lastInside bisects the way from a point inside the nonlinear constraints to one outside.
func (l *LocalProblem) lastInside(inside, outside Point) Point {
	const halvings = 30
	inside, outside = slices.Clone(inside), slices.Clone(outside)
	middle := slices.Clone(inside)
	for range halvings {
		for _, v := range l.vars {
			middle[v] = (inside[v] + outside[v]) / 2
		}
		if l.nonlinearMiss(middle) > 0 {
			copy(outside, middle)
		} else {
			copy(inside, middle)
		}
	}
	return inside
}

func (l *LocalProblem) maximise(objective Poly, start Point, steps int) (Optimum, bool) {
	nonlinear := objective.Degree() > 1 || len(l.nonlinear) > 0
	optimum := Optimum{At: start}
	merit := math.Inf(-1)
	trust := firstTrust
	if !nonlinear {
		trust = 2 * Far
	} else if len(l.nonlinear) > 0 && miss(l.constraints, start) == 0 {
		// A tangent says little about a thin set, so a step away from a start inside must earn its place.
		optimum.Value = objective.At(start)
		optimum.Duals = make([]float64, len(l.constraints))
		merit = optimum.Value
	}
	for range steps {
		trial, promise, feasible := l.step(objective, optimum.At, trust)
		if !feasible && (trust > Far || optimum.Duals != nil) {
			break
		}
		if !feasible {
			trust *= trustLeap
			continue
		}
		if !nonlinear {
			return trial, true
		}
		if promise-merit < leastGain*(1+math.Abs(merit)) && optimum.Duals != nil {
			optimum.Duals = trial.Duals
			break
		}
		reached := trial.Value - penalty*l.nonlinearMiss(trial.At)
		if len(l.nonlinear) > 0 && reached-merit < goodShare*(promise-merit) {
			if back, isBack := l.corrected(objective, trial, optimum.At, trust); isBack && back.Value-penalty*l.nonlinearMiss(back.At) > reached {
				trial, reached = back, back.Value-penalty*l.nonlinearMiss(back.At)
			}
		}
		switch share := (reached - merit) / (promise - merit); {
		case !(reached > merit):
			trust /= trustFactor * trustFactor
			continue
		case share > goodShare:
			trust *= trustFactor
		case share < poorShare:
			trust /= trustFactor
		}
		optimum = trial
		merit = reached
	}
	return optimum, optimum.Duals != nil && l.nonlinearMiss(optimum.At) < nearBoundary
}

// corrected solves the last step's program again, with each tangent moved by its error at the trial. Without this
// second-order correction, steps along a curved boundary stay tiny.
func (l *LocalProblem) corrected(objective Poly, trial Optimum, from Point, trust float64) (Optimum, bool) {
	errors := make([]float64, len(l.nonlinear))
	for k, g := range l.nonlinear {
		tangent := g.At(from)
		g.Slopes(from, func(v poly.Var, slope float64) { tangent += slope * (trial.At[v] - from[v]) })
		errors[k] = g.At(trial.At) - tangent
	}
	back, _, feasible := l.shiftedStep(objective, from, trust, errors)
	return back, feasible
}

// Corners returns some extreme points of the constraints, in random directions.
func (l *LocalProblem) Corners(start Point) (corners []Point) {
	random := Seeded()
	weights := make([]float64, len(l.vars))
	// Enough directions to meet each face of a box several times. A corner is on half the faces, so a large box needs no more.
	const directions, directionsPerVariable = 8, 4
	count := directions + directionsPerVariable*len(l.vars)
	if len(l.vars) > 2*ManyVariables {
		count = 2 * directions
	}
	for range count {
		for k := range weights {
			weights[k] = random.NormFloat64()
		}
		if optimum, found := l.maximise(Linear(l.vars, weights), start, cornerSteps); found {
			corners = append(corners, optimum.At)
		}
	}
	return corners
}

func (l *LocalProblem) nonlinearMiss(x Point) (worst float64) {
	for _, g := range l.nonlinear {
		worst = max(worst, -g.At(x))
	}
	return worst
}

func varsOf(p Poly, constraints []Constraint) (vars []poly.Var) {
	add := func(p Poly) {
		for _, t := range p {
			vars = append(vars, t.reads()...)
		}
	}
	add(p)
	for _, g := range constraints {
		add(g.Poly)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// miss says how far a point lies outside the closure of the constraints.
func miss(constraints []Constraint, x Point) (worst float64) {
	for _, g := range constraints {
		value := g.At(x)
		if g.Equality {
			worst = max(worst, math.Abs(value))
		} else {
			worst = max(worst, -value)
		}
	}
	return worst
}

// setTangent makes a row the polynomial's tangent at a point.
func (l *LocalProblem) setTangent(row *inequality, p Poly, at Point) {
	row.columns = slices.Grow(row.columns[:0], len(p))
	row.weights = slices.Grow(row.weights[:0], len(p))
	row.constant = p.At(at)
	p.Slopes(at, func(v poly.Var, slope float64) {
		row.add(int(l.columns[v]), slope)
		row.constant -= slope * at[v]
	})
}

// step solves the program that is linear about a point, and returns the merit that it promises.
func (l *LocalProblem) step(objective Poly, at Point, trust float64) (trial Optimum, promise float64, feasible bool) {
	return l.shiftedStep(objective, at, trust, make([]float64, len(l.nonlinear)))
}

// shiftedStep adds a number to the tangent of each nonlinear constraint.
func (l *LocalProblem) shiftedStep(objective Poly, at Point, trust float64, shifts []float64) (trial Optimum, promise float64, feasible bool) {
	elastic := len(l.vars)
	slopes := make([]float64, elastic+1)
	low := make([]float64, elastic+1)
	high := make([]float64, elastic+1)
	for j, v := range l.vars {
		low[j] = max(at[v]-trust, -Far)
		high[j] = min(at[v]+trust, Far)
	}
	var goal inequality
	l.setTangent(&goal, objective, at)
	for k, column := range goal.columns {
		slopes[column] += goal.weights[k]
	}
	slopes[elastic] = -penalty
	high[elastic] = Far * Far
	for k, g := range l.nonlinear {
		l.setTangent(&l.rows[g.row], g.Poly, at)
		l.rows[g.row].constant += shifts[k]
		for j, column := range l.rows[g.row].columns {
			slopes[column] += inwards * l.rows[g.row].weights[j]
		}
		l.rows[g.row].add(elastic, 1)
	}
	end := simplex(slopes, l.rows, low, high)
	trial = Optimum{At: slices.Clone(at), Duals: end.duals[:len(l.constraints)]}
	for j, v := range l.vars {
		trial.At[v] = end.x[j]
	}
	trial.Value = objective.At(trial.At)
	return trial, goal.constant + goal.slope(end.x) - penalty*end.x[elastic], end.feasible
}
