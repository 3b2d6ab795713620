package expr

import (
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// propagationRounds is the longest chain of constraints along which a bound is sure to travel.
	propagationRounds = 6
	// A constraint with more terms, or a quadratic form in more variables, costs more than its bounds are worth.
	maxBoundingTerms = 128
	maxFormVars      = 12
)

// Bounds returns a box, with a side for each of vars, that holds every solution of the constraints, or finds that there is none.
// Each constraint narrows the variables in which it is linear or convex quadratic, given the ranges of the others.
func Bounds(ctx context.Context, system *model.System, constraints []model.Constraint, vars []poly.Var) (box []interval.Float, empty bool, err error) {
	p := propagation{meter: meter{ctx: ctx}, system: system, ranges: map[poly.Var]interval.Float{}}
	for _, c := range constraints {
		if c.Signs()&model.Positive == 0 {
			p.require(c.Poly())
		}
		if c.Signs()&model.Negative == 0 {
			p.require(c.Poly().Neg())
		}
	}
	for range propagationRounds {
		for _, g := range p.inequalities {
			if !p.spend(len(g.vars) * len(g.monomials) / termsPerStep) {
				return nil, false, p.err
			}
			if !p.narrow(g) {
				return nil, true, nil
			}
		}
	}
	for _, v := range vars {
		box = append(box, p.rangeOf(v))
	}
	return box, false, p.err
}

// termsPerStep is how many terms are enclosed in the time of one operation on rationals.
const termsPerStep = 8

type propagation struct {
	meter
	system       *model.System
	ranges       map[poly.Var]interval.Float
	inequalities []inequality
}

// An inequality says that the sum of its terms is at most 0.
type inequality struct {
	vars         []poly.Var
	monomials    []poly.Monomial
	coefficients []interval.Float
}

func (p *propagation) rangeOf(v poly.Var) interval.Float {
	x, found := p.ranges[v]
	if !found {
		x = p.system.Enclose(poly.Variable(v))
		p.ranges[v] = x
	}
	return x
}

// require adds g <= 0, and if g is a quadratic form, its shadow on each variable.
func (p *propagation) require(g poly.Poly) {
	if g.Len() > maxBoundingTerms || !p.spend(weight(g)) {
		return
	}
	p.add(g)
	if vars := g.Vars(); g.Degree() == 2 && len(vars) <= maxFormVars {
		for _, kept := range vars {
			if shadow := p.shadow(g, kept); !shadow.Equal(g) {
				p.add(shadow)
			}
		}
	}
}

func (p *propagation) add(g poly.Poly) {
	primitive, sign := g.Primitive()
	added := inequality{vars: g.Vars()}
	for monomial, coefficient := range Normalised(primitive).Terms() {
		added.monomials = append(added.monomials, monomial)
		added.coefficients = append(added.coefficients, interval.Around(coefficient).Times(interval.Point(float64(sign))))
	}
	p.inequalities = append(p.inequalities, added)
}

// shadow minimises a quadratic g over the other variables, as far as it can: a*v^2 + b*v + c >= c - b^2/(4a) if a > 0.
func (p *propagation) shadow(g poly.Poly, kept poly.Var) poly.Poly {
	for _, v := range g.Vars() {
		a := g.Coefficient(poly.Power(v, 2))
		if v == kept || a.Sign() <= 0 || !p.spend(weight(g)) {
			continue
		}
		parts := g.Collect(v)
		g = parts[0].Sub(parts[1].Mul(parts[1]).Scale(new(big.Rat).Quo(big.NewRat(1, 4), a)))
	}
	return g
}

// narrow reports false if the inequality has no solution within the ranges.
func (p *propagation) narrow(g inequality) bool {
	for _, v := range g.vars {
		if slices.ContainsFunc(g.monomials, func(m poly.Monomial) bool { return m.Exponent(v) > 2 }) {
			continue
		}
		var byPower [3]interval.Float
		for k, monomial := range g.monomials {
			term := g.coefficients[k]
			for u, exponent := range monomial.Powers() {
				if u != v {
					term = term.Times(p.rangeOf(u).Pow(exponent))
				}
			}
			byPower[monomial.Exponent(v)] = byPower[monomial.Exponent(v)].Plus(term)
		}
		roots, exist := solutions(byPower[2], byPower[1], byPower[0])
		narrower, meets := p.rangeOf(v).Meet(roots)
		if !exist || !meets {
			return false
		}
		p.ranges[v] = narrower
	}
	return true
}

// solutions encloses the v with a*v^2 + b*v + c <= 0, and reports false if there are none.
func solutions(a, b, c interval.Float) (interval.Float, bool) {
	switch {
	case a.Low > 0:
		centre := b.Over(a.Plus(a)).Neg()
		square := centre.Pow(2).Minus(c.Over(a)).High // at least (v - centre)^2
		radius := interval.Sqrt.Range(interval.Float{High: max(square, 0)})
		return centre.Plus(radius.Hull(radius.Neg())), square >= 0
	case a.Low == 0:
		return interval.Float{Low: math.Inf(-1), High: -c.Low}.Over(b), true
	}
	return interval.Entire(), true
}
