package numeric

import (
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// Region is a conjunction of constraints, in the variables that its equalities leave free.
type Region struct {
	*reduce.System
	scaling  *Scaling
	compiler *compiler
	// Rows holds each constraint of the system. One that says nothing has no term.
	Rows []Constraint
	// definitions has the scaled value of each change's variable, once a point has been extended.
	definitions []Poly
}

// Seeded returns the random numbers of a search, which are the same on every run.
func Seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// Region returns the region in which all the constraints hold.
func (s *Scaling) Region(cube ...model.Constraint) *Region {
	return (&Region{System: reduce.NewGuarded(reduce.LowDegree, s.mayDefine), scaling: s}).With(cube...)
}

// With returns the part of the region in which more constraints hold.
func (r *Region) With(constraints ...model.Constraint) *Region {
	part := &Region{System: r.System.With(constraints...), scaling: r.scaling}
	if r.scaling.evaluates() {
		part.System = r.scaling.withImplied(part.System)
	}
	if len(part.Changes) == len(r.Changes) {
		part.definitions = r.definitions
	}
	part.compiler = newCompiler(r.scaling, part.System)
	// A new equality may change the argument of a term.
	areSettled := !r.scaling.evaluates() || len(part.Changes) == len(r.Changes)
	for i, g := range part.G {
		if i < len(r.G) && g.Equal(r.G[i]) && areSettled {
			part.Rows = append(part.Rows, r.Rows[i])
		} else {
			part.Rows = append(part.Rows, part.row(i))
		}
	}
	return part
}

func (r *Region) row(i int) Constraint {
	c := r.Cube[i]
	g := r.scaling.folded(r.G[i])
	switch {
	case g.Degree() > 0:
		signs := model.NonNegative
		if c.IsStrict() {
			signs = model.Positive
		}
		row := r.compiler.constraint(model.NewConstraint(g, signs))
		row.Equality = c.IsEquality()
		return row
	case reduce.Satisfies(g, c):
		return Constraint{}
	}
	return Constraint{Poly: Poly{{Value: -1}}}
}

// Components groups the rows that say something, by the variables that join them, inside terms too. Very many
// that are only closed bounds on a variable make one group, since a program for each would cost the square of their number.
func (r *Region) Components() [][]int {
	const mostApart = 256
	components := r.connected()
	if len(components) <= mostApart {
		return components
	}
	var bounds []int
	isMore := func(i int) bool { return isOpenOrCurved(r.Rows[i]) || len(varsOf(r.Rows[i].Poly, nil)) != 1 }
	components = slices.DeleteFunc(components, func(rows []int) bool {
		if slices.ContainsFunc(rows, isMore) {
			return false
		}
		bounds = append(bounds, rows...)
		return true
	})
	if len(bounds) == 0 {
		return components
	}
	return append(components, bounds)
}

func (r *Region) connected() [][]int {
	if !r.scaling.evaluates() {
		return r.System.Components()
	}
	return reduce.Connected(len(r.Rows), func(i int) ([]poly.Var, bool) { return varsOf(r.Rows[i].Poly, nil), len(r.Rows[i].Poly) > 0 })
}

// Poly writes a polynomial in the free, scaled variables.
func (r *Region) Poly(p poly.Poly) Poly { return r.compiler.poly(r.Substitute(p)) }

// Scaling returns the one in which the region is written.
func (r *Region) Scaling() *Scaling { return r.scaling }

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
	if len(r.scaling.system.Terms) > 0 {
		vars = r.placesOf(vars)
	}
	return r.readingOnly(rows, slices.Sorted(slices.Values(vars)))
}

// readingOnly takes places of a point, in rising order.
func (r *Region) readingOnly(rows []int, places []poly.Var) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !r.Rows[i].readsOnly(places) })
}

// placesOf lists the places of a point that some variables read.
func (r *Region) placesOf(vars []poly.Var) []poly.Var {
	var sum poly.Sum
	for _, v := range vars {
		sum.Add(poly.Variable(v))
	}
	return varsOf(r.compiler.rounded(sum.Poly()), nil)
}

// Extend gives values to the variables that equalities define, in place.
func (r *Region) Extend(at Point) Point {
	for _, change := range r.Changes[len(r.definitions):] {
		r.definitions = append(r.definitions, r.definition(change))
	}
	for k, change := range slices.Backward(r.Changes) {
		if !model.IsTerm(change.Var) {
			at[change.Var] = r.definitions[k].At(at)
		}
	}
	return at
}

func (r *Region) definition(change proof.Change) Poly {
	switch v := change.Var; {
	case len(r.scaling.system.Terms) == 0:
		return r.scaling.definition(v, change.Value)
	case model.IsTerm(v):
		return nil
	default:
		return r.Poly(r.scaling.ScaledVariable(v))
	}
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
