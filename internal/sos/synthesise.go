package sos

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/poly"
	"hyperbarrier.dev/hyperbarrier/internal/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/sdp"
)

// Condition asks that the sum of c[k] * Terms[k] be positive wherever all of Given hold.
type Condition struct {
	Given []model.Constraint
	Terms []poly.Poly
}

// prepared is a condition in scaled variables, with the generators that may show it.
type prepared struct {
	terms      [][]term
	generators []*generator
}

// Synthesise finds coefficients c in [-1, 1] that meet the conditions with the largest margin.
func Synthesise(ctx context.Context, unknowns int, conditions []Condition, frame Frame) ([]float64, error) {
	all := make([]prepared, len(conditions))
	for i, condition := range conditions {
		var err error
		if all[i], err = condition.prepare(ctx, frame); err != nil {
			return nil, err
		}
	}
	// A margin in the constant alone decides feasibility. One in every direction, where it exists, also
	// survives rounding on unbounded sets.
	coefficients, err := maximiseMargin(ctx, unknowns, all, func(m poly.Monomial) bool { return m == poly.One })
	if err != nil {
		return nil, err
	}
	if robust, err := maximiseMargin(ctx, unknowns, all, func(poly.Monomial) bool { return true }); err == nil {
		return robust, nil
	}
	return coefficients, ctx.Err()
}

func (c Condition) prepare(ctx context.Context, frame Frame) (p prepared, err error) {
	s := reduce.New(c.Given)
	frame.rescale(s, varsOf(append(images(s, c.Terms), s.G...)...))
	terms, degree := make([]poly.Poly, len(c.Terms)), 0
	for k, t := range c.Terms {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		terms[k] = s.Apply(t)
		degree = max(degree, terms[k].Degree())
	}
	vars := s.Linked(varsOf(terms...))
	group := s.Within(vars)
	for _, i := range group {
		degree = max(degree, s.G[i].Degree())
	}
	if p.generators, err = generators(s, group, vars, evenAbove(degree)); err != nil {
		return p, err
	}
	var support []term
	scale := unitScale(terms...)
	for _, t := range terms {
		p.terms = append(p.terms, floatTerms(t.Scale(scale)))
		support = append(support, p.terms[len(p.terms)-1]...)
	}
	pruneForced(p.generators, support)
	return p, nil
}

// images returns what the changes so far make of each variable in the terms.
func images(s *reduce.System, terms []poly.Poly) (changed []poly.Poly) {
	for _, v := range varsOf(terms...) {
		changed = append(changed, s.Apply(poly.Variable(v)))
	}
	return changed
}

// maximiseMargin holds c[k] + 1 in linear variable 1 + k, and 1 - c[k] in variable 1 + unknowns + k.
func maximiseMargin(ctx context.Context, unknowns int, all []prepared, hasMargin func(poly.Monomial) bool) ([]float64, error) {
	p := newProgram(2 * unknowns)
	for k := range unknowns {
		box := sdp.Form{Linear: []sdp.Term{{Index: 1 + k, Value: 1}, {Index: 1 + unknowns + k, Value: 1}}}
		p.Constraints = append(p.Constraints, sdp.Constraint{Form: box, RHS: 2})
	}
	for _, condition := range all {
		p.beginIdentity()
		for i, g := range condition.generators {
			p.addGenerator(g, func(m poly.Monomial) bool { return i == 0 && hasMargin(m) })
		}
		for k, terms := range condition.terms {
			for _, t := range terms {
				addShifted(p.equation(t.monomial), 1+k, -t.value, 1)
			}
		}
	}
	solution, _, err := p.solve(ctx, 5*noMargin)
	if err != nil {
		return nil, err
	}
	coefficients := make([]float64, unknowns)
	for k := range coefficients {
		coefficients[k] = solution.Linear[1+k] - 1
	}
	return coefficients, nil
}
