package numeric

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

const (
	// clearDepth is far above the rounding error of a normalised constraint.
	clearDepth = 1e-8
	restarts   = 5
	// ManyVariables is the number above which it pays to look at a polynomial's own variables alone.
	ManyVariables = 16
)

// Region is a conjunction of constraints, in the variables that its equalities leave free.
type Region struct {
	*reduce.System
	scaling *Scaling
	// Rows holds each constraint of the system. One that says nothing has no term.
	Rows []Constraint
}

// Seeded returns the random numbers of a search, which are the same on every run.
func Seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// Region returns the region in which all the constraints hold.
func (f *Scaling) Region(cube ...model.Constraint) *Region {
	return (&Region{System: &reduce.System{}, scaling: f}).With(cube...)
}

// With returns the part of the region in which more constraints hold.
func (r *Region) With(constraints ...model.Constraint) *Region {
	part := &Region{System: r.System.With(constraints...), scaling: r.scaling}
	for i, g := range part.G {
		switch c := part.Cube[i]; {
		case i < len(r.G) && g.Equal(r.G[i]):
			part.Rows = append(part.Rows, r.Rows[i])
		case g.Degree() > 0:
			signs := model.NonNegative
			if c.IsStrict() {
				signs = model.Positive
			}
			row := r.scaling.constraint(model.NewConstraint(g, signs))
			row.Equality = c.IsEquality()
			part.Rows = append(part.Rows, row)
		case g.IsZero() && !c.IsStrict() || !c.IsEquality() && g.Coefficient(poly.One).Sign() > 0:
			part.Rows = append(part.Rows, Constraint{})
		default:
			part.Rows = append(part.Rows, Constraint{Poly: Poly{{value: -1}}})
		}
	}
	return part
}

// Poly writes a polynomial in the free, scaled variables.
func (r *Region) Poly(p poly.Poly) Poly { return r.scaling.Poly(r.Substitute(p)) }

// Components groups the rows that say something, by the variables that join them.
func (r *Region) Components() (components [][]int) {
	leader := map[poly.Var]int{} // a row of the variable's component
	parent := make([]int, len(r.Rows))
	root := func(i int) int {
		for parent[i] != i {
			i, parent[i] = parent[i], parent[parent[i]]
		}
		return i
	}
	for i, row := range r.Rows {
		parent[i] = i
		for _, v := range varsOf(row.Poly, nil) {
			if other, known := leader[v]; known {
				a, b := root(i), root(other)
				parent[max(a, b)] = min(a, b)
			}
			leader[v] = i
		}
	}
	place := make([]int, len(r.Rows))
	for i, row := range r.Rows {
		if len(row.Poly) == 0 {
			continue
		}
		if root(i) == i {
			place[i], components = len(components), append(components, nil)
		}
		components[place[root(i)]] = append(components[place[root(i)]], i)
	}
	return components
}

// Pick returns the given rows.
func (r *Region) Pick(rows []int) []Constraint {
	picked := make([]Constraint, len(rows))
	for k, i := range rows {
		picked[k] = r.Rows[i]
	}
	return picked
}

// Dimension counts the variables of the given rows.
func (r *Region) Dimension(rows []int) int { return len(varsOf(nil, r.Pick(rows))) }

// Find looks for a point that is clearly in the region. It gives values to the free variables.
func (r *Region) Find() (Point, bool) {
	at := r.scaling.Origin()
	for _, component := range r.Components() {
		var found bool
		if at, found = r.Inhabit(component, at); !found {
			return nil, false
		}
	}
	return at, true
}

// Inhabit moves a point until it clearly satisfies the given rows.
func (r *Region) Inhabit(rows []int, at Point) (Point, bool) {
	const enough = 0.05
	depth := r.scaling.depth()
	constraints, needed := r.Pick(rows), clearDepth
	vars, tries := varsOf(nil, constraints), 1
	if len(vars) > ManyVariables {
		// The newest row is the one in doubt, and what is known of its own variables may rule it out.
		if near := r.Within(rows, varsOf(constraints[len(rows)-1].Poly, nil)); len(near) < len(rows)/2 {
			if _, found := r.Inhabit(near, at); !found {
				return at, false
			}
		}
	}
	for k, g := range constraints {
		if g.Degree() > 1 {
			tries = restarts
		}
		if g.Equality {
			needed = math.Sqrt(clearDepth) // a near miss of a curve can hide a tangent
		} else if g.Strict || g.Degree() > 1 {
			constraints[k].Poly = append(slices.Clip(g.Poly), newTerm(poly.Power(depth, 1), -1))
		}
	}
	objective := Linear([]poly.Var{depth}, []float64{1})
	constraints = append(constraints, Constraint{Poly: objective.Affine(-1, enough)})
	random, start := Seeded(), slices.Clone(at)
	for try := range tries {
		if peak, found := Maximise(objective, constraints, start); found && peak.Value > needed+2*miss(constraints, peak.At) {
			return peak.At, true
		}
		for _, v := range vars {
			start[v] = float64(1+try) * (random.Float64() - 0.5) * 2
		}
	}
	return at, false
}

// Within returns those of the rows that read no other variables than the given ones.
func (r *Region) Within(rows []int, vars []poly.Var) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !r.Rows[i].readsOnly(vars) })
}

// Extend gives values to the variables that equalities define, in place.
func (r *Region) Extend(at Point) Point {
	for _, change := range slices.Backward(r.Changes) {
		at[change.Var] = r.scaling.definition(change.Var, change.Value).At(at)
	}
	return at
}

// Points returns a point that is clearly in the region and some of its corners, with every variable's value.
func (r *Region) Points() []Point {
	inner, found := r.Find()
	if !found {
		return nil
	}
	points := append(NewLocalProblem(r.Pick(slices.Concat(r.Components()...))).Corners(inner), inner)
	for _, at := range points {
		r.Extend(at)
	}
	return points
}

// Highest returns the greatest value of a polynomial that it finds in any of the regions, or minus
// infinity if it finds no point.
func Highest(regions []*Region, p poly.Poly) float64 {
	highest := math.Inf(-1)
	for _, r := range regions {
		inner, found := r.Find()
		if !found {
			continue
		}
		objective, starts := r.Poly(p), []Point{inner}
		terrain := NewLocalProblem(r.Pick(slices.Concat(r.Components()...)), objective)
		if objective.Degree() > 1 || len(terrain.nonlinear) > 0 {
			corners := terrain.Corners(inner)
			slices.SortStableFunc(corners, func(a, b Point) int { return cmp.Compare(objective.At(b), objective.At(a)) })
			starts = append(starts, corners[:min(len(corners), 2)]...)
		}
		for _, start := range starts {
			if peak, reached := terrain.Maximise(objective, start); reached {
				highest = max(highest, peak.Value)
			}
		}
	}
	return highest
}

// Attained returns a high value of a polynomial in a region, which need not be a peak, or minus infinity.
func Attained(r *Region, p poly.Poly) float64 {
	inner, found := r.Find()
	if !found {
		return math.Inf(-1)
	}
	objective := r.Poly(p)
	if peak, reached := NewLocalProblem(r.Pick(slices.Concat(r.Components()...)), objective).ascend(objective, inner); reached {
		return peak.Value
	}
	return math.Inf(-1)
}

// Exceeds reports whether a linear polynomial seems to pass a level in any of the regions.
func Exceeds(regions []*Region, p poly.Poly, level float64) bool {
	return slices.ContainsFunc(regions, func(r *Region) bool {
		objective := r.Poly(p)
		peak, found := NewRelaxation(r.Rows, objective).Maximise(objective, r.scaling.Origin())
		return (!found || peak.Value > level) && Highest([]*Region{r}, p) > level
	})
}
