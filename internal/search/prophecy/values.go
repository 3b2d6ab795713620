package prophecy

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// values foretells, for one condition at a time, the universal side of each tie. The witnesses may then hold their own
// side at that constant.
func values(ctx context.Context, p *model.Problem, b budget) (outlooks []Outlook, err error) {
	all := conditions(p)
	for _, condition := range all[:min(len(all), b.conditions)] {
		var prophecies []model.Prophecy
		var sides []poly.Poly
		for _, tie := range ties(p) {
			foretold, own := split(p, tie)
			trace, found := foreteller(p, slices.Concat(condition.Vars(), foretold.Vars()))
			if found && isChanging(p, foretold) && len(prophecies) < b.prophecies {
				prophecies = append(prophecies, model.Prophecy{Trace: trace, Claim: model.Claim{Set: condition}, Value: &foretold})
				sides = append(sides, own)
			}
		}
		if len(prophecies) == 0 {
			break
		}
		outlook, err := outlookOf(p, model.Foresight{Prophecies: prophecies})
		if err != nil {
			return nil, err
		}
		outlook.Hints = holding(ctx, p, outlook, sides)
		outlooks = append(outlooks, outlook)
	}
	return outlooks, nil
}

// split writes a tie as the difference of the terms that read only universal traces, and the others. The former lead
// with a positive coefficient.
func split(p *model.Problem, tie poly.Poly) (universal, own poly.Poly) {
	for monomial, coefficient := range tie.Terms() {
		if term := poly.Term(coefficient, monomial); monomial != poly.One && !readsWitness(p, term.Vars()) {
			universal = universal.Add(term)
		}
	}
	own = universal.Sub(tie)
	if _, sign := universal.Primitive(); sign < 0 {
		return universal.Neg(), own.Neg()
	}
	return universal, own
}

func isChanging(p *model.Problem, value poly.Poly) bool {
	return slices.ContainsFunc(p.Leaves(value.Vars()), func(v poly.Var) bool {
		return !p.IsState(v) || !p.Law(v).Equal(model.Smooth(poly.Variable(v)))
	})
}

// holding returns hints that hold each side at its prophecy: from the start if that survives simulation, or else as soon
// as the inputs can.
func holding(ctx context.Context, p *model.Problem, o Outlook, sides []poly.Poly) model.Hints {
	var held []poly.Poly
	for k, side := range sides {
		if !slices.ContainsFunc(side.Vars(), func(v poly.Var) bool { return !p.IsState(v) }) {
			side = side.Rename(func(v poly.Var) poly.Var { return o.Problem.Var(p.Coordinate(v)) })
			told := o.Problem.State(o.Foresight.Prophecies[k].Trace, len(p.States)+k)
			held = append(held, side.Sub(poly.Variable(told)))
		}
	}
	hints, _ := invert(o.Problem, held)
	if survives(ctx, o.Problem, hints) {
		return hints
	}
	hints.Starts = nil
	if survives(ctx, o.Problem, hints) {
		return hints
	}
	return model.Hints{Invariants: hints.Invariants}
}
