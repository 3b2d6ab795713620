package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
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
	at := r.scaling.Origin()
	for _, component := range r.Components() {
		var found bool
		if at, found = r.FindFrom(component, at); !found {
			return nil, false
		}
	}
	return at, true
}

// FindFrom moves a point until it clearly satisfies the given rows.
func (r *Region) FindFrom(rows []int, at Point) (Point, bool) {
	constraints := r.Pick(rows)
	needed := clearDepth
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
	for _, g := range constraints {
		if g.Degree() > 1 {
			tries = restarts
		}
		if g.Equality {
			needed = math.Sqrt(clearDepth) // a near miss of a curve can hide a tangent
		}
	}
	objective, constraints := r.depthProblem(rows)
	random := Seeded()
	start := slices.Clone(at)
	for try := range tries {
		optimum, found := Maximise(objective, constraints, start)
		// The miss is taken off twice, since the depth may have gained as much from it.
		if found && optimum.Value > needed+2*miss(constraints, optimum.At) {
			return optimum.At, true
		}
		for _, v := range vars {
			start[v] = float64(1+try) * (random.Float64() - 0.5) * 2
		}
	}
	return at, false
}

// depthProblem asks for the point that lies deepest in the open and the nonlinear inequalities among some rows.
func (r *Region) depthProblem(rows []int) (objective Poly, constraints []Constraint) {
	depth := r.scaling.depth()
	constraints = r.Pick(rows)
	for k, g := range constraints {
		if !g.Equality && (g.Strict || g.Degree() > 1) {
			constraints[k].Poly = append(slices.Clip(g.Poly), newTerm(poly.Power(depth, 1), -1))
		}
	}
	objective = Linear([]poly.Var{depth}, []float64{1})
	return objective, append(constraints, Constraint{Poly: objective.Affine(-1, enoughDepth)})
}
