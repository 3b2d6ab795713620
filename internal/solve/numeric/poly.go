// Package numeric looks at polynomial sets in floating point, in variables that are scaled to about
// [-1, 1]. What it says only guides a search.
package numeric

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Point gives each variable its scaled value.
type Point []float64

// Poly is a polynomial with rounded coefficients.
type Poly []Term

// Term is one term of a Poly.
type Term struct {
	Monomial poly.Monomial
	Value    float64
	vars     []poly.Var // the monomial's variables, each as often as its exponent
	calls    []*call    // likewise its terms, unless they are free
}

func (t Term) isConstant() bool { return len(t.vars)+len(t.calls) == 0 }

func newTerm(m poly.Monomial, value float64) Term {
	t := Term{Monomial: m, Value: value}
	for v, exponent := range m.Powers() {
		for range exponent {
			t.vars = append(t.vars, v)
		}
	}
	return t
}

// Approximate rounds the coefficients of p, and leaves its variables as they are.
func Approximate(p poly.Poly) Poly {
	terms := make(Poly, 0, p.Len())
	for m, c := range p.Terms() {
		terms = append(terms, newTerm(m, Float(c)))
	}
	return terms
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
		value := p[i].Value
		for _, v := range p[i].vars {
			value *= x[v]
		}
		for _, c := range p[i].calls {
			value *= c.at(x)
		}
		sum += value
	}
	return sum
}

// Slopes visits the parts of the gradient at a point. A variable may come several times.
func (p Poly) Slopes(x Point, visit func(v poly.Var, slope float64)) {
	for _, t := range p {
		if len(t.calls) > 0 {
			t.Value = t.callSlopes(x, visit)
		}
		for k, v := range t.vars {
			slope := t.Value
			for j, u := range t.vars {
				if j != k {
					slope *= x[u]
				}
			}
			visit(v, slope)
		}
	}
}

// callSlopes visits what the calls add to the gradient, and returns the coefficient times their values.
func (t Term) callSlopes(x Point, visit func(v poly.Var, slope float64)) (coefficient float64) {
	coefficient = t.Value
	for k, c := range t.calls {
		others := t
		others.calls = slices.Delete(slices.Clone(t.calls), k, k+1)
		c.slopes(x, Poly{others}.At(x), visit)
		coefficient *= c.at(x)
	}
	return coefficient
}

// reads lists the places of a point on which the term depends.
func (t Term) reads() []poly.Var {
	read := slices.Clip(t.vars)
	for _, c := range t.calls {
		read = append(read, c.leaves...)
	}
	return read
}

func (p Poly) constant() (sum float64) {
	for _, t := range p {
		if t.isConstant() {
			sum += t.Value
		}
	}
	return sum
}

// Degree returns the total degree. A call is nonlinear, so it counts as a square.
func (p Poly) Degree() (degree int) {
	for i := range p {
		degree = max(degree, len(p[i].vars)+2*len(p[i].calls))
	}
	return degree
}

// readsOnly takes variables in rising order.
func (p Poly) readsOnly(vars []poly.Var) bool {
	return !slices.ContainsFunc(p, func(t Term) bool {
		return slices.ContainsFunc(t.reads(), func(v poly.Var) bool {
			_, isAmong := slices.BinarySearch(vars, v)
			return !isAmong
		})
	})
}

// Affine returns factor*p + offset.
func (p Poly) Affine(factor, offset float64) Poly {
	result := make(Poly, len(p), len(p)+1)
	for i, t := range p {
		t.Value *= factor
		if t.isConstant() {
			t.Value += offset
			offset = 0
		}
		result[i] = t
	}
	if offset != 0 {
		result = append(result, Term{Value: offset})
	}
	return result
}

// Size is the largest coefficient of a term with a variable, or 0 if there is none.
func (p Poly) Size() (size float64) {
	for _, t := range p {
		if !t.isConstant() {
			size = max(size, math.Abs(t.Value))
		}
	}
	return size
}

func (p Poly) mul(q Poly) (product Poly) {
	for _, a := range p {
		for _, b := range q {
			m := a.Monomial.Mul(b.Monomial)
			if k := slices.IndexFunc(product, func(t Term) bool { return t.Monomial == m }); k >= 0 {
				product[k].Value += a.Value * b.Value
			} else {
				product = append(product, Term{m, a.Value * b.Value, slices.Concat(a.vars, b.vars), slices.Concat(a.calls, b.calls)})
			}
		}
	}
	return product
}
