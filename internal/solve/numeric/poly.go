// Package numeric looks at polynomial sets in floating point, in variables that are scaled to about
// [-1, 1]. What it says only guides a search.
package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Point gives each variable its scaled value.
type Point []float64

// Poly is a polynomial in the scaled variables.
type Poly []Term

// Term is one term of a Poly.
type Term struct {
	monomial poly.Monomial
	vars     []poly.Var // the monomial's variables, each as often as its exponent
	value    float64
}

func newTerm(m poly.Monomial, value float64) Term {
	t := Term{monomial: m, value: value}
	for v, exponent := range m.Powers() {
		for range exponent {
			t.vars = append(t.vars, v)
		}
	}
	return t
}

// Linear returns the sum of weights[k]*vars[k].
func Linear(vars []poly.Var, weights []float64) Poly {
	p := make(Poly, len(vars))
	for k, v := range vars {
		p[k] = newTerm(poly.Power(v, 1), weights[k])
	}
	return p
}

// At returns the value at a point.
func (p Poly) At(x Point) (sum float64) {
	for i := range p {
		value := p[i].value
		for _, v := range p[i].vars {
			value *= x[v]
		}
		sum += value
	}
	return sum
}

// Slopes visits the parts of the gradient at a point. A variable may come several times.
func (p Poly) Slopes(x Point, visit func(v poly.Var, slope float64)) {
	for _, t := range p {
		for k, v := range t.vars {
			slope := t.value
			for j, u := range t.vars {
				if j != k {
					slope *= x[u]
				}
			}
			visit(v, slope)
		}
	}
}

// Degree returns the total degree.
func (p Poly) Degree() (degree int) {
	for i := range p {
		degree = max(degree, len(p[i].vars))
	}
	return degree
}

func (p Poly) readsOnly(vars []poly.Var) bool {
	return !slices.ContainsFunc(p, func(t Term) bool {
		return slices.ContainsFunc(t.vars, func(v poly.Var) bool { return !slices.Contains(vars, v) })
	})
}

// Affine returns factor*p + offset.
func (p Poly) Affine(factor, offset float64) Poly {
	result := make(Poly, len(p), len(p)+1)
	for i, t := range p {
		if t.value *= factor; len(t.vars) == 0 {
			t.value, offset = t.value+offset, 0
		}
		result[i] = t
	}
	if offset != 0 {
		result = append(result, Term{value: offset})
	}
	return result
}

// Size is the largest coefficient of a term with a variable, or 0 if there is none.
func (p Poly) Size() (size float64) {
	for _, t := range p {
		if len(t.vars) > 0 {
			size = max(size, math.Abs(t.value))
		}
	}
	return size
}

func (p Poly) mul(q Poly) (product Poly) {
	for _, a := range p {
		for _, b := range q {
			m := a.monomial.Mul(b.monomial)
			if k := slices.IndexFunc(product, func(t Term) bool { return t.monomial == m }); k >= 0 {
				product[k].value += a.value * b.value
			} else {
				product = append(product, Term{m, slices.Concat(a.vars, b.vars), a.value * b.value})
			}
		}
	}
	return product
}

// Constraint says that a polynomial is at least 0, above 0 or equal to 0.
type Constraint struct {
	Poly
	Strict, Equality bool
}

// Costs that tell how a point misses a set.
const (
	// Tolerance is the rounding error within which a point counts as on a boundary.
	Tolerance = 1e-10
	// Doubt is the cost of a point on a boundary that a run may only be tending to, and Miss the least
	// cost of one outside.
	Doubt = 1e-16
	Miss  = 1e-7
	// creep is the distance from a boundary at which a run is taken to be tending to it.
	creep = 1e-6
)

// Set is a model.Set in the scaled variables.
type Set struct {
	kind       model.SetKind
	parts      []Set
	constraint Constraint
}

// Judge sets how a boundary is judged.
type Judge struct {
	// Crept, if not nil, is set once a point has come very near a boundary without being on it. From then
	// on a point on a boundary is in doubt. Until then it is taken to be exactly there.
	Crept *bool
	// Margin, if above 0, adds a small cost for points that lie less deep in the set than this.
	Margin float64
}

// Cost is 0 inside the set, and outside it grows with the distance.
func (s *Set) Cost(x Point, judge Judge) (cost float64) {
	switch s.kind {
	case model.Intersection:
		for i := range s.parts {
			cost += s.parts[i].Cost(x, judge)
		}
	case model.Union:
		cost = Huge
		for i := 0; i < len(s.parts) && cost > 0; i++ {
			cost = min(cost, s.parts[i].Cost(x, judge))
		}
	default:
		cost = s.constraint.cost(x, judge)
	}
	return cost
}

// Huge is the cost of what cannot be reached. Sums of it stay finite.
const Huge = 1e30

func (c *Constraint) cost(x Point, judge Judge) float64 {
	const marginWeight = 1e-3
	value := c.At(x)
	if c.Equality {
		value = -math.Abs(value)
	}
	size := math.Abs(value)
	if judge.Crept != nil && size > Tolerance && size < creep {
		*judge.Crept = true
	}
	switch margin := marginWeight * max(0, judge.Margin-max(value, 0)); {
	case value > Tolerance:
		return margin
	case size <= Tolerance && judge.Crept != nil && *judge.Crept:
		return Doubt + margin
	case size <= Tolerance && !c.Strict:
		return margin
	case size <= Tolerance:
		return Miss + margin
	case value > -Huge:
		return Miss + margin - value
	}
	return Huge // also for NaN
}

// Contains reports whether a point lies in the set. On a boundary it goes by whether the set is closed.
func (s *Set) Contains(x Point) bool { return s.Cost(x, Judge{}) == 0 }

// Function is a model.Piecewise in the scaled variables.
type Function struct {
	value           Poly
	on              *Set
	inside, outside *Function
}

// Piece returns the polynomial that applies at a point.
func (f *Function) Piece(x Point) Poly {
	for f.on != nil {
		if f.on.Contains(x) {
			f = f.inside
		} else {
			f = f.outside
		}
	}
	return f.value
}

// At returns the value at a point.
func (f *Function) At(x Point) float64 { return f.Piece(x).At(x) }
