package sos

import (
	"context"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// region is some constraints of a system, after further changes of variable that can be undone.
type region struct {
	system  *reduce.System
	members []member
	changes []proof.Change
	targets []poly.Poly // other polynomials that follow the changes
	vars    []poly.Var  // those of the members and the targets
	// thorough is set for a last resort, whose identities have more to choose from.
	thorough *thorough
}

// member is one constraint of a region.
type member struct {
	model.Constraint
	index int       // in the system
	g     poly.Poly // the oriented polynomial, after the changes
}

// eliminated substitutes the equalities of a cube. It leaves out constraints that fix no sign, which no identity can use.
func eliminated(cube []model.Constraint) *reduce.System {
	cube = slices.DeleteFunc(slices.Clone(cube), func(c model.Constraint) bool {
		return c.Signs() == 0 || c.Signs() == model.NonZero || c.Signs() == model.AnySign
	})
	return reduce.New(isAffordable).With(cube...)
}

// isAffordable is false for a change whose result may be enormous.
func isAffordable(p poly.Poly, change proof.Change) bool {
	if p.DegreeIn(change.Var) == 0 {
		return true
	}
	degree := 0
	terms := 0.0
	for m := range p.Support() {
		exponent := m.Exponent(change.Var)
		degree = max(degree, m.Degree()+exponent*(change.Value.Degree()-1))
		terms += monomialCount(change.Value.Len()-1, exponent)
	}
	// Both counts bound the terms of the result.
	return degree <= maxDegree && (terms <= maxTerms || monomialCount(len(varsOf(p, change.Value))-1, degree) <= maxTerms)
}

// falseConstant finds a constraint of which the system has left a number that breaks it.
func falseConstant(system *reduce.System) (index int, found bool) {
	for i, g := range system.G {
		if g.Degree() == 0 && !system.IsTrue(i) {
			return i, true
		}
	}
	return 0, false
}

// newRegion takes some constraints of a system, and targets that are written in its free variables.
func newRegion(system *reduce.System, constraints []int, targets []poly.Poly) *region {
	r := &region{system: system, targets: targets}
	for _, i := range constraints {
		r.members = append(r.members, member{system.Cube[i], i, system.G[i]})
	}
	r.vars = varsOf(r.polys()...)
	return r
}

func (r *region) clone() *region {
	return &region{r.system, slices.Clone(r.members), slices.Clone(r.changes), slices.Clone(r.targets), r.vars, r.thorough}
}

// polys lists the targets and the members.
func (r *region) polys() []poly.Poly {
	all := slices.Clone(r.targets)
	for _, m := range r.members {
		all = append(all, m.g)
	}
	return all
}

// apply makes changes that can be undone.
func (r *region) apply(ctx context.Context, changes ...proof.Change) error {
	changed, err := substitute(ctx, r.polys(), changes)
	if err != nil {
		return err
	}
	copy(r.targets, changed)
	for i := range r.members {
		r.members[i].g = changed[len(r.targets)+i]
	}
	r.changes = append(r.changes, changes...)
	return nil
}

func substitute(ctx context.Context, polys []poly.Poly, changes []proof.Change) ([]poly.Poly, error) {
	rewriting := poly.NewRewriting(polys)
	for _, change := range changes {
		err := rewriting.SubstituteBy(change.Var, change.Value, func(p poly.Poly, v poly.Var, value poly.Poly) (poly.Poly, error) {
			if !isAffordable(p, change) {
				return p, ErrTooLarge
			}
			return p.Substitute(v, value), ctx.Err()
		})
		if err != nil {
			return nil, err
		}
	}
	changed := make([]poly.Poly, len(polys))
	for i := range changed {
		changed[i] = rewriting.Poly(i)
	}
	return changed, ctx.Err()
}

func varsOf(polys ...poly.Poly) []poly.Var {
	var vars []poly.Var
	for _, p := range polys {
		vars = append(vars, p.Vars()...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// degree is the highest degree of a member.
func (r *region) degree() int {
	degree := 0
	for _, m := range r.members {
		degree = max(degree, m.g.Degree())
	}
	return degree
}

// complete turns an identity over the region's members into a checked fact.
func (r *region) complete(ctx context.Context, identity proof.Fact) (*proof.Fact, error) {
	identity = reduce.Renumber(identity, func(i int) int { return r.members[i].index })
	identity.Changes = r.changes
	fact := r.system.Complete(identity)
	span := trace.Start(ctx, trace.Check, "fact", slog.Int("constraints", len(fact.Constraints)), slog.Int("terms", len(fact.Terms)))
	err := fact.Check(ctx)
	span.End(err)
	if err != nil {
		return nil, rejection(ctx, err)
	}
	return fact, nil
}
