package invariant

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Coordinates lists the choices of scaled forms in which to write a polynomial that is about one case of a
// set, the smaller program first: the gaps between its two traces, the states that influence it, and then
// those that a guard ties to them. States that equalities fix are left out.
func (s *Search) Coordinates(ctx context.Context, location int, set model.Set, cube []model.Constraint) (choices [][]poly.Poly) {
	var equalities []model.Constraint
	for _, part := range s.parts[location] {
		if part.Kind() == model.Basic && part.Constraint().IsEquality() {
			equalities = append(equalities, part.Constraint())
		}
	}
	fixed, system := s.Scaling.Region(equalities...), s.clauses.System
	cone, tied := s.influence(ctx, set, cube)
	var traces []int
	for _, v := range cone {
		traces = append(traces, system.TraceOf(v))
	}
	if traces = slices.Compact(traces); len(traces) == 2 {
		var gaps []poly.Poly
		for i := range system.States {
			a, b := system.State(traces[0], i), system.State(traces[1], i)
			if gap := s.Scaling.ScaledVariable(a).Sub(s.Scaling.ScaledVariable(b)); fixed.Substitute(gap).Degree() > 0 && (slices.Contains(cone, a) || slices.Contains(cone, b)) {
				gaps = append(gaps, gap.Scale(s.gapScale(set, traces)))
			}
		}
		choices = append(choices, gaps)
	}
	for _, vars := range slices.CompactFunc([][]poly.Var{cone, tied}, slices.Equal) {
		var coordinates []poly.Poly
		for _, v := range fixed.Free(vars) {
			coordinates = append(coordinates, s.Scaling.ScaledVariable(v))
		}
		choices = append(choices, coordinates)
	}
	return slices.DeleteFunc(choices, func(choice []poly.Poly) bool { return len(choice) == 0 })
}

// influence lists the states on which the constraints that a case takes from a set depend, now or at a
// later step; and those together with the states that the constraints of a step tie to them, or that choose their branch.
func (s *Search) influence(ctx context.Context, set model.Set, cube []model.Constraint) (cone, tied []poly.Var) {
	var steps []*numeric.Region
	for k, m := range s.clauses.Transitions {
		if cases, _ := s.casesOf(ctx, k); m.From != proof.Outside && !s.isStart(m.From) {
			steps = append(steps, cases...)
		}
	}
	var reached []poly.Var
	system := s.clauses.System
	add := func(vars []poly.Var) {
		reached = slices.Compact(slices.Sorted(slices.Values(slices.Concat(reached, vars))))
	}
	own := s.Scaling.Region(cube...)
	for _, p := range breaking(set, cube) {
		// A mode has one value in each case, and still matters.
		if pulled := own.Substitute(p); pulled.Degree() > 0 {
			p = pulled
		}
		add(p.Vars())
	}
	grow := func(ties bool) []poly.Var {
		for before := -1; before < len(reached); {
			before = len(reached)
			for _, r := range steps {
				for _, v := range reached {
					if !system.IsState(v) {
						continue
					}
					add(r.Substitute(poly.Variable(system.Next(v))).Vars())
					if !ties {
						continue
					}
					if f := system.Law(v); f.Split != nil {
						add(f.Vars())
					}
				}
				for _, g := range r.G {
					if vars := g.Vars(); ties && slices.ContainsFunc(vars, func(v poly.Var) bool { return slices.Contains(reached, v) }) {
						add(vars)
					}
				}
			}
		}
		return slices.DeleteFunc(slices.Clone(reached), func(v poly.Var) bool { return !s.readsStates([]poly.Var{v}) })
	}
	return grow(false), grow(true)
}

// breaking lists the polynomials that a case takes from a set. Its strict constraints, if it has any, are
// the ones that break a property.
func breaking(set model.Set, cube []model.Constraint) (polys []poly.Poly) {
	for _, strictOnly := range []bool{true, false} {
		for own := range set.Constraints() {
			if (own.IsStrict() || !strictOnly) && slices.ContainsFunc(cube, func(c model.Constraint) bool { return c.Key() == own.Key() && c.Signs()&^own.Signs() == 0 }) {
				polys = append(polys, own.Poly())
			}
		}
		if len(polys) > 0 {
			return polys
		}
	}
	for _, c := range cube {
		polys = append(polys, c.Poly())
	}
	return polys
}

// gapScale magnifies gaps that the set measures on a far smaller scale than the states themselves.
func (s *Search) gapScale(set model.Set, traces []int) *big.Rat {
	size := 1.0
	for c := range set.Constraints() {
		if vars := c.Poly().Vars(); c.Poly().Degree() == 1 && s.clauses.System.TraceOf(vars[0]) == traces[0] && s.clauses.System.TraceOf(vars[len(vars)-1]) == traces[1] {
			if at := s.Scaling.Normalised(c.Poly()).At(s.Scaling.Origin()); at != 0 {
				size = min(size, max(at, -at, 1.0/30))
			}
		}
	}
	return numeric.Near(1/size, 0.3/size)
}
