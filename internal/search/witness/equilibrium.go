package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxEquilibria = 4
	// maxControlled is the most states of a trace for which equilibria and gains are worked out.
	maxControlled = 12
)

func isAtRest(t target, _ budget) bool {
	return t.scope == firstEquilibrium || t.scope == laterEquilibrium
}

// restAtEquilibrium lists the inputs that hold an equilibrium, with a start at it and without.
func restAtEquilibrium(_ context.Context, t target, _ budget) ([]assignments, error) {
	free := t.freeInputs(t.trace)
	return []assignments{
		assign(slices.Concat(t.StateVars(t.trace), free), t.valuesAt(t.rest)),
		assign(free, t.valuesAt(t.rest)),
	}, nil
}

// valuesAt gives each variable its value at a point, as a short number.
func (s *synthesis) valuesAt(at numeric.Point) func(poly.Var) poly.Poly {
	return func(v poly.Var) poly.Poly { return poly.Constant(s.scaling.Number(v, at[v]-snap, at[v]+snap)) }
}

// equilibria finds states that some free input holds still, in the middle of each set that an atom marks.
func (s *synthesis) equilibria(ctx context.Context, trace int) (found []numeric.Point) {
	if len(s.States) > maxControlled {
		return nil
	}
	atRest := []model.Set{s.Step(trace, trace+1), s.LegalInputs(trace, trace+1), s.PlantOf(trace).Domain.Rename(s.OnTrace(trace))}
	free := s.freeInputs(trace)
	for _, v := range s.InputVars(trace) {
		if !slices.Contains(free, v) {
			atRest = append(atRest, model.Where(s.scaling.ScaledVariable(v), model.Zero))
		}
	}
	vars := s.varsOf(trace)
	for _, v := range s.StateVars(trace) {
		atRest = append(atRest, model.Where(poly.Variable(s.Next(v)).Sub(poly.Variable(v)), model.Zero))
		vars = append(vars, s.Next(v))
	}
	// What the formula asks for comes before what it does not.
	for _, part := range append(s.markedParts(s.StateVars(trace)), model.Everything()) {
		cases, _ := s.scaling.Region().Cases(ctx, append(slices.Clip(atRest), part)...) // only the first is needed
		if len(cases) == 0 {
			continue
		}
		if sampler, hasPoint := cases[0].Sampler(vars); hasPoint {
			found = append(found, sampler.Middle())
		}
		if len(found) == maxEquilibria {
			break
		}
	}
	return found
}
