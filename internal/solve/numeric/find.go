package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

const (
	// clearDepth is far above the rounding error of a normalised constraint.
	clearDepth = 1e-8
	// enoughDepth is as deep in a region as a point need be. The cap keeps the search bounded.
	enoughDepth = 0.05
	// restarts is how many starts a local search gets among nonlinear constraints, each from a wider box.
	restarts = 5
	// ManyVariables is the number above which it pays to look at a polynomial's own variables alone.
	ManyVariables = 16
)

// Find looks for a point that is clearly in the region. It gives values to the free variables.
func (r *Region) Find() (Point, bool) {
	if flat := r.Flattened(); flat != r {
		at, found := flat.Find()
		if found {
			flat.Extend(at)
		}
		return at, found
	}
	at := r.scaling.Origin()
	for _, component := range r.Components() {
		var found bool
		if at, found = r.FindFrom(component, at); !found || r.onlyGrazes(component, at) {
			return nil, false
		}
	}
	return at, true
}

// FindFrom moves a point until it clearly satisfies the given rows.
func (r *Region) FindFrom(rows []int, at Point) (Point, bool) {
	constraints := r.Pick(rows)
	vars := varsOf(nil, constraints)
	tries := 1
	if len(vars) > ManyVariables {
		// The newest row is the one in doubt, and what is known of its own variables may rule it out.
		if near := r.Within(rows, varsOf(constraints[len(rows)-1].Poly, nil)); len(near) < len(rows)/2 {
			if _, found := r.FindFrom(near, at); !found {
				return at, false
			}
		}
	}
	if slices.ContainsFunc(constraints, func(g Constraint) bool { return g.Degree() > 1 }) {
		tries = restarts
	}
	descends := len(vars) > hugeDimension && !slices.ContainsFunc(constraints, isEquality)
	random := Seeded()
	start := slices.Clone(at)
	for try := range tries {
		if descends {
			if inside, found := descend(constraints, vars, start); found {
				return inside, true
			}
		}
		// A descent misses a region with no interior. Where one program tells, that has the last word.
		if !descends || tries == 1 {
			if inside, found := r.deepen(rows, start); found {
				return inside, true
			}
		}
		for _, v := range vars {
			start[v] = float64(1+try) * (random.Float64() - 0.5) * 2
		}
	}
	return at, false
}

// deepen goes from a start to where some rows hold clearly, by linear programs.
func (r *Region) deepen(rows []int, start Point) (Point, bool) {
	objective, constraints := r.depthProblem(rows, isOpenOrCurved)
	optimum, found := Maximise(objective, constraints, start)
	needed := math.Sqrt(clearDepth) // a near miss of a curve can hide a tangent
	if !slices.ContainsFunc(constraints, isEquality) {
		// The steps may run out while they circle the middle of a thin ellipse. Only an equality must be met closely.
		needed, found = clearDepth, true
	}
	// The miss is taken off twice, since the depth may have gained as much from it.
	return optimum.At, found && optimum.Value > needed+2*miss(constraints, optimum.At)
}

func isEquality(g Constraint) bool { return g.Equality }

func isOpenOrCurved(g Constraint) bool { return g.Strict || g.Degree() > 1 }

// onlyGrazes reports whether a point that was found on a curved equality may be there by rounding alone: the curve
// does not enter the inequalities, though they have an interior, and no exact point confirms that it touches them.
func (r *Region) onlyGrazes(rows []int, at Point) bool {
	isCurve := func(i int) bool { return r.Rows[i].Equality }
	isTouched := func(i int) bool { return !isCurve(i) && r.Rows[i].At(at) < creep }
	if !slices.ContainsFunc(rows, isCurve) || !slices.ContainsFunc(rows, isTouched) || r.readsTerms(rows) {
		return false
	}
	enters := func(rows []int) bool {
		objective, constraints := r.depthProblem(rows, func(Constraint) bool { return true })
		optimum, _ := Maximise(objective, constraints, at)
		return optimum.Value > creep
	}
	if enters(rows) || !enters(slices.DeleteFunc(slices.Clone(rows), isCurve)) {
		return false
	}
	// In one variable it can be decided, even where the point is irrational.
	if cube := r.ChangedRows(rows); r.Dimension(rows) == 1 && algebra.IsAffordable(cube) {
		_, solvable := algebra.Solve(cube)
		return !solvable
	}
	_, confirmed := r.rationalNear(rows, at)
	return !confirmed
}

// depthProblem asks for the point that lies deepest in some of the inequalities among some rows.
func (r *Region) depthProblem(rows []int, needsDepth func(Constraint) bool) (objective Poly, constraints []Constraint) {
	depth := r.scaling.depth()
	constraints = r.Pick(rows)
	for k, g := range constraints {
		if !g.Equality && needsDepth(g) {
			constraints[k].Poly = append(slices.Clip(g.Poly), newTerm(poly.Power(depth, 1), -1))
		}
	}
	objective = Linear([]poly.Var{depth}, []float64{1})
	return objective, append(constraints, Constraint{Poly: objective.Affine(-1, enoughDepth)})
}
