// Package sos states claims about polynomials as sum-of-squares programs, solves them in floating
// point, and rounds the solutions to exact identities.
package sos

import (
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/reduce"
)

// Reasons for which a program gives nothing.
var (
	ErrInfeasible = errors.New("the sum-of-squares program is infeasible")
	ErrRounding   = errors.New("the solution has too little margin to be rounded")
	ErrTooLarge   = errors.New("the sum-of-squares program is too large")
)

const (
	// maxEquations bounds one program: the solver's time grows with the cube of their number.
	maxEquations = 1400
	// maxAllPairs is how many linear constraints may be multiplied each with each.
	maxAllPairs = 6
)

// generator is a product of constraints with its unknown multiplier: a sum of squares over the
// basis, or for an equality any combination of it.
type generator struct {
	factors  []int
	equality bool
	exact    poly.Poly
	// scale times exact has largest coefficient 1, and terms holds that in floating point.
	scale *big.Rat
	terms []term
	basis []poly.Monomial
}

type term struct {
	monomial poly.Monomial
	value    float64
}

func newGenerator(exact poly.Poly, factors ...int) *generator {
	scale := unitScale(exact)
	return &generator{factors: factors, exact: exact, scale: scale, terms: floatTerms(exact.Scale(scale))}
}

// unitScale returns the factor that makes the largest coefficient of all the polynomials 1 in magnitude.
func unitScale(polys ...poly.Poly) *big.Rat {
	largest := new(big.Rat)
	for _, p := range polys {
		for _, c := range p.Terms() {
			if c.Abs(c).Cmp(largest) > 0 {
				largest = c
			}
		}
	}
	if largest.Sign() == 0 {
		return largest.SetInt64(1)
	}
	return largest.Inv(largest)
}

func floatTerms(p poly.Poly) (terms []term) {
	for monomial, c := range p.Terms() {
		value, _ := c.Float64()
		terms = append(terms, term{monomial, value})
	}
	return terms
}

// generators lists 1, the constraints and products of two linear ones, each with the basis that
// keeps its term within an even degree. Without the products, bounds could not weigh against a term
// of that full degree.
func generators(s *reduce.System, group []int, vars []poly.Var, degree int) ([]*generator, error) {
	if new(big.Int).Binomial(int64(len(vars)+degree), int64(degree)).Cmp(big.NewInt(maxEquations)) > 0 {
		return nil, ErrTooLarge
	}
	all := []*generator{newGenerator(poly.Int(1))}
	var linear []int
	for _, i := range group {
		if s.G[i].Degree() == 0 {
			continue
		}
		g := newGenerator(s.G[i], i)
		if g.equality = s.Cube[i].IsEquality(); !g.equality && s.G[i].Degree() == 1 {
			linear = append(linear, i)
		}
		all = append(all, g)
	}
	for k, i := range linear {
		for _, j := range linear[:k] {
			if len(linear) <= maxAllPairs || opposed(s.G[i], s.G[j]) {
				all = append(all, newGenerator(s.G[i].Mul(s.G[j]), j, i))
			}
		}
	}
	all = slices.DeleteFunc(all, func(g *generator) bool { return g.exact.Degree() > degree })
	for _, g := range all {
		room := degree - g.exact.Degree()
		if !g.equality {
			room /= 2
		}
		g.basis = poly.Monomials(vars, room)
	}
	return all, nil
}

// opposed reports whether two linear constraints bound the same direction from both sides.
func opposed(g, h poly.Poly) bool {
	direction := func(p poly.Poly) (poly.Poly, int) {
		return p.Sub(poly.Constant(p.Coefficient(poly.One))).Primitive()
	}
	a, signA := direction(g)
	b, signB := direction(h)
	return signA != signB && a.Equal(b)
}

// eachProduct visits what each unknown of the multiplier adds to the identity: entry (i, j) of the
// Gram matrix with j <= i, or for an equality coefficient i, with j = i.
func (g *generator) eachProduct(visit func(i, j int, monomial poly.Monomial, value float64)) {
	for i, left := range g.basis {
		for j := range i + 1 {
			product := left
			if !g.equality {
				product = left.Mul(g.basis[j])
			} else if j != i {
				continue
			}
			for _, t := range g.terms {
				visit(i, j, product.Mul(t.monomial), t.value)
			}
		}
	}
}

// pruneForced removes basis elements that can only have weight 0: those in an equation that has
// nothing but diagonal entries, all of one sign. They would leave the program without an interior.
func pruneForced(all []*generator, target []term) {
	const positive, negative = 1, 2
	for pruned := true; pruned; {
		pruned = false
		signs := map[poly.Monomial]uint8{}
		for _, t := range target {
			signs[t.monomial] = positive | negative
		}
		for _, g := range all {
			g.eachProduct(func(i, j int, monomial poly.Monomial, value float64) {
				if i != j || g.equality || value > 0 {
					signs[monomial] |= positive
				}
				if i != j || g.equality || value < 0 {
					signs[monomial] |= negative
				}
			})
		}
		for _, g := range all {
			before := len(g.basis)
			g.basis = slices.DeleteFunc(g.basis, func(m poly.Monomial) bool {
				return !g.equality && slices.ContainsFunc(g.terms, func(t term) bool { return signs[m.Mul(m).Mul(t.monomial)] != positive|negative })
			})
			pruned = pruned || len(g.basis) < before
		}
	}
}

func evenAbove(degree int) int { return max(2, degree+degree%2) }

func varsOf(polys ...poly.Poly) []poly.Var {
	var vars []poly.Var
	for _, p := range polys {
		vars = append(vars, p.Vars()...)
	}
	return slices.Compact(slices.Sorted(slices.Values(vars)))
}
