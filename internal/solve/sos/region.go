package sos

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// region is a conjunction of constraints after changes of variable.
type region struct {
	members []member
	steps   []step
	targets []poly.Poly // other polynomials that follow the changes
	vars    []poly.Var  // set by split
}

// member is one constraint of a region.
type member struct {
	model.Constraint
	g     poly.Poly // the oriented polynomial, after the changes
	steps []int     // the steps that changed it
}

// step is a change, with the equality that allows it if it cannot be undone.
type step struct {
	proof.Change
	equality *member
}

// newRegion eliminates every variable for which an equality can be solved.
func newRegion(ctx context.Context, cube []model.Constraint, targets []poly.Poly) (*region, error) {
	r := &region{targets: slices.Clone(targets)}
	for _, c := range cube {
		if c.Signs() != 0 && c.Signs() != model.NonZero && c.Signs() != model.AnySign {
			r.members = append(r.members, member{Constraint: c, g: c.Oriented()})
		}
	}
	for {
		i, change := r.solvable()
		if i < 0 {
			break
		}
		equality := r.members[i]
		r.members = slices.Delete(r.members, i, i+1)
		if err := r.apply(ctx, step{change, &equality}); err != nil {
			return nil, err
		}
	}
	r.members = slices.DeleteFunc(r.members, func(m member) bool { return m.g.Degree() == 0 && m.holdsAtOrigin() })
	return r, ctx.Err()
}

func (m member) holdsAtOrigin() bool {
	sign := m.g.Coefficient(poly.One).Sign()
	return sign > 0 && !m.IsEquality() || sign == 0 && !m.IsStrict()
}

// solvable finds the equality that gives the highest variable, or -1.
func (r *region) solvable() (index int, change proof.Change) {
	index = -1
	for i, m := range r.members {
		if !m.IsEquality() {
			continue
		}
		for _, v := range slices.Backward(m.g.Vars()) {
			if index >= 0 && v <= change.Var {
				break
			}
			if value, solved := m.g.Solve(v); solved {
				index, change = i, proof.Change{Var: v, Value: value}
			}
		}
	}
	return index, change
}

func (r *region) apply(ctx context.Context, s step) (err error) {
	for i := range r.members {
		if m := &r.members[i]; m.g.DegreeIn(s.Var) > 0 {
			m.steps = append(m.steps, len(r.steps))
			if m.g, err = substitute(ctx, m.g, s.Change); err != nil {
				return err
			}
		}
	}
	for i, target := range r.targets {
		if r.targets[i], err = substitute(ctx, target, s.Change); err != nil {
			return err
		}
	}
	r.steps = append(r.steps, s)
	return nil
}

// substitute applies a change, unless the result may be enormous.
func substitute(ctx context.Context, p poly.Poly, change proof.Change) (poly.Poly, error) {
	degree, terms := 0, 0.0
	for m := range p.Support() {
		exponent := m.Exponent(change.Var)
		degree = max(degree, m.Degree()+exponent*(change.Value.Degree()-1))
		terms += monomialCount(change.Value.Len()-1, exponent)
	}
	if degree > maxDegree ||
		terms > maxTerms && monomialCount(len(varsOf(p, change.Value))-1, degree) > maxTerms {
		return p, ErrTooLarge
	}
	return p.Substitute(change.Var, change.Value), ctx.Err()
}

func varsOf(polys ...poly.Poly) []poly.Var {
	var vars []poly.Var
	for _, p := range polys {
		vars = append(vars, p.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// split returns the part of the region that shared variables connect to the given ones, and the other members.
func (r *region) split(seed []poly.Var) (part *region, rest []member) {
	reached := map[poly.Var]bool{}
	touches := func(m member) bool {
		return slices.ContainsFunc(m.g.Vars(), func(v poly.Var) bool { return reached[v] })
	}
	part = &region{steps: slices.Clone(r.steps), targets: slices.Clone(r.targets), vars: seed}
	for len(reached) < len(part.vars) {
		for _, v := range part.vars {
			reached[v] = true
		}
		for _, m := range r.members {
			if touches(m) {
				part.vars = append(part.vars, m.g.Vars()...)
			}
		}
		part.vars = slices.Compact(slices.Sorted(slices.Values(part.vars)))
	}
	for _, m := range r.members {
		if touches(m) {
			part.members = append(part.members, m)
		} else {
			rest = append(rest, m)
		}
	}
	return part, rest
}

// degree is the highest degree of a member.
func (r *region) degree() int {
	degree := 0
	for _, m := range r.members {
		degree = max(degree, m.g.Degree())
	}
	return degree
}

// complete turns an identity over the region's members into a checked fact. The fact lists only the
// constraints that the identity uses, and the changes that touch them.
func (r *region) complete(ctx context.Context, fact *proof.Fact) (*proof.Fact, error) {
	needed, number := make([]bool, len(r.steps)), map[int]int{}
	list := func(m *member) {
		fact.Constraints = append(fact.Constraints, m.Constraint)
		for _, k := range m.steps {
			needed[k] = true
		}
	}
	renumber := func(members ...int) []int {
		var numbers []int
		for _, i := range members {
			if _, known := number[i]; !known {
				number[i] = len(fact.Constraints)
				list(&r.members[i])
			}
			numbers = append(numbers, number[i])
		}
		return numbers
	}
	fact.Positive = renumber(fact.Positive...)
	for i := range fact.Terms {
		fact.Terms[i].Factors = renumber(fact.Terms[i].Factors...)
	}
	for i := range fact.Multiples {
		fact.Multiples[i].Of = renumber(fact.Multiples[i].Of)[0]
	}
	for k, s := range slices.Backward(r.steps) {
		if needed[k] {
			fact.Changes = append(fact.Changes, s.Change)
			if s.equality != nil {
				list(s.equality)
			}
		}
	}
	slices.Reverse(fact.Changes)
	if err := fact.Check(ctx); err != nil {
		return nil, rejection(ctx, err)
	}
	return fact, nil
}
