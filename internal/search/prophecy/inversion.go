package prophecy

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// inversions lengthens the buffer for as long as a universal input reaches a tie before an input of a witness does.
func inversions(ctx context.Context, p *model.Problem, b budget) ([]Outlook, error) {
	var buffered []int
	outlook := Outlook{Problem: p}
	for steps := 0; steps <= b.steps; {
		hints, early := invert(outlook.Problem, ties(outlook.Problem))
		if len(early) == 0 {
			if steps == 0 || !survives(ctx, outlook.Problem, hints) {
				return nil, nil
			}
			outlook.Hints = hints
			return []Outlook{outlook}, nil
		}
		if slices.ContainsFunc(early, func(trace int) bool { return !slices.Contains(foreseeable(p), trace) }) {
			break
		}
		known := len(buffered)
		buffered = slices.Compact(slices.Sorted(slices.Values(append(buffered, early...))))
		if steps == 0 || len(buffered) == known {
			steps++
		}
		var err error
		if outlook, err = buffering(p, buffered, steps); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// solution gives some variables values, none of which reads one of those variables.
type solution []model.Assignment

func (s solution) apply(value poly.Poly) poly.Poly {
	for _, a := range s {
		value = value.Substitute(a.Var, a.Value.Value)
	}
	return value
}

// solve extends the solution by an equation, if the last trace in it is a witness that has a variable of the wanted
// kind to solve for.
func (s *solution) solve(p *model.Problem, equation poly.Poly, forState bool) (solved bool) {
	traces := tracesOf(p, equation.Vars())
	for _, v := range slices.Backward(equation.Vars()) {
		if model.IsTerm(v) || p.IsState(v) != forState || p.TraceOf(v) != slices.Max(traces) || !p.Prefix[p.TraceOf(v)].Exists {
			continue
		}
		if value, solved := equation.Solve(v); solved {
			for k, a := range *s {
				(*s)[k].Value = model.Smooth(a.Value.Value.Substitute(v, value))
			}
			*s = append(*s, model.Assignment{Var: v, Value: model.Smooth(value)})
			return true
		}
	}
	return false
}

// invert holds some polynomials at 0, by Silverman's structure algorithm. One that reads an input of a witness gives
// that input. One that reads only states gives a start, and must be 0 after the next step too. Otherwise it fails, and
// lists the universal traces whose inputs come too early.
func invert(p *model.Problem, held []poly.Poly) (hints model.Hints, early []int) {
	var starts, inputs solution
	for queue := slices.Clone(held); len(queue) > 0; queue = queue[1:] {
		tie := inputs.apply(queue[0])
		if inputs.solve(p, tie, false) {
			continue
		}
		tie = starts.apply(tie)
		for _, v := range p.Leaves(tie.Vars()) {
			if !p.IsState(v) && !p.Prefix[p.TraceOf(v)].Exists {
				early = append(early, p.TraceOf(v))
			}
		}
		if len(early) > 0 {
			return model.Hints{}, early
		}
		if !p.ReadsStates(len(p.Prefix), tie.Vars()) || tie.Len() > maxWritten || tie.Degree() > maxDegree || !starts.solve(p, tie, true) {
			continue
		}
		hints.Invariants = append(hints.Invariants, model.Where(tie, model.Zero))
		if next, written := before(p, tie); written && next.Split == nil {
			queue = append(queue, next.Value)
		} else if written {
			hints.Invariants = append(hints.Invariants, starts.guarded(tie, next)...)
		}
	}
	starts.meetInitialSets(p)
	hints.Starts, hints.Inputs = starts.closed(p), inputs.closed(p)
	return hints, nil
}

// meetInitialSets also solves each equality of a witness's initial set that is about a start which the values read.
func (s *solution) meetInitialSets(p *model.Problem) {
	isRead := func(v poly.Var) bool {
		return slices.ContainsFunc(*s, func(a model.Assignment) bool { return slices.Contains(a.Value.Vars(), v) })
	}
	for _, trace := range p.Existential() {
		for _, condition := range p.Starts(trace, trace+1).Conjuncts() {
			if condition.Kind() == model.Basic && condition.Constraint().IsEquality() && slices.ContainsFunc(condition.Vars(), isRead) {
				s.solve(p, s.apply(condition.Constraint().Poly()), true)
			}
		}
	}
}

// guarded is for a tie that some branches of the laws break. It lists that the tie holds, unless the starts that it
// gives lie on one side of a branch.
func (s solution) guarded(tie poly.Poly, next model.Piecewise) (sets []model.Set) {
	for _, piece := range next.Pieces() {
		for c := range piece.On.Constraints() {
			side := s.apply(c.Poly())
			set := model.Or(model.Where(tie, model.Zero), model.Where(side, c.Signs()))
			if !side.Equal(c.Poly()) && !slices.ContainsFunc(sets, set.Equal) {
				sets = append(sets, set)
			}
		}
	}
	return sets
}

// closed settles what the values read of their own trace and may not: such a start is that of the first trace, and such
// an input is 0.
func (s solution) closed(p *model.Problem) (closed solution) {
	var free solution
	for _, a := range s {
		for _, v := range a.Value.Vars() {
			isOwn := !model.IsTerm(v) && p.TraceOf(v) == p.TraceOf(a.Var) && p.IsState(v) == p.IsState(a.Var)
			if !isOwn || slices.ContainsFunc(free, func(known model.Assignment) bool { return known.Var == v }) {
				continue
			}
			settled := model.Assignment{Var: v}
			if p.IsState(v) && p.TraceOf(v) > 0 {
				settled.Value = model.Smooth(poly.Variable(p.Twin(v, 0)))
			}
			free = append(free, settled)
		}
		closed = append(closed, model.Assignment{Var: a.Var, Value: model.Smooth(free.apply(a.Value.Value))})
	}
	return append(closed, free...)
}
