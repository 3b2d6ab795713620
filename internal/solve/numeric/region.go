package numeric

import (
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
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
func (s *Scaling) Region(cube ...model.Constraint) *Region {
	return (&Region{System: reduce.New(reduce.LowDegree), scaling: s}).With(cube...)
}

// With returns the part of the region in which more constraints hold.
func (r *Region) With(constraints ...model.Constraint) *Region {
	part := &Region{System: r.System.With(constraints...), scaling: r.scaling}
	for i, g := range part.G {
		c := part.Cube[i]
		switch {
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
		case part.IsTrue(i):
			part.Rows = append(part.Rows, Constraint{})
		default:
			part.Rows = append(part.Rows, Constraint{Poly: Poly{{Value: -1}}})
		}
	}
	return part
}

// Poly writes a polynomial in the free, scaled variables.
func (r *Region) Poly(p poly.Poly) Poly { return r.scaling.Poly(r.Substitute(p)) }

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

// localProblem has the rows that say something.
func (r *Region) localProblem(objectives ...Poly) *LocalProblem {
	return NewLocalProblem(r.Pick(slices.Concat(r.Components()...)), objectives...)
}

// Points returns a point that is clearly in the region and some of its corners, with every variable's value.
func (r *Region) Points() []Point {
	inner, found := r.Find()
	if !found {
		return nil
	}
	points := append(r.localProblem().Corners(inner), inner)
	for _, at := range points {
		r.Extend(at)
	}
	return points
}
