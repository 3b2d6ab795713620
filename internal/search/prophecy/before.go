package prophecy

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxWritten bounds the terms of what is written out, and maxDegree its degree. Both multiply with each step.
const maxWritten, maxDegree = 256, 9

// before writes what a polynomial of the states will be after one step, in the present states and inputs.
func before(p *model.Problem, value poly.Poly) (f model.Piecewise, written bool) {
	vars := slices.DeleteFunc(value.Vars(), model.IsGround)
	if slices.ContainsFunc(vars, func(v poly.Var) bool { return !p.IsState(v) }) {
		return f, false
	}
	f = model.Smooth(value.Rename(p.Next))
	for _, v := range vars {
		law := p.Law(v)
		for _, piece := range law.Pieces() {
			if piece.Value.Degree()*value.Degree() > maxDegree {
				return f, false
			}
		}
		f = f.Expand(func(leaf poly.Poly) model.Piecewise {
			return law.Expand(func(next poly.Poly) model.Piecewise { return model.Smooth(leaf.Substitute(p.Next(v), next)) })
		})
		if f.Size() > maxWritten {
			return f, false
		}
	}
	return f, true
}

func setBefore(p *model.Problem, set model.Set) (_ model.Set, written bool) {
	if set.Kind() == model.Basic {
		f, written := before(p, set.Constraint().Poly())
		return f.Where(func(value poly.Poly) model.Set { return model.Where(value, set.Constraint().Signs()) }), written
	}
	parts := slices.Clone(set.Parts())
	for k, part := range parts {
		if parts[k], written = setBefore(p, part); !written {
			return set, false
		}
	}
	if set.Kind() == model.Union {
		return model.Or(parts...), true
	}
	return model.And(parts...), true
}

func functionBefore(p *model.Problem, f model.Piecewise) (_ model.Piecewise, written bool) {
	if f.Split == nil {
		return before(p, f.Value)
	}
	condition, conditionWritten := setBefore(p, f.Split.If)
	inside, insideWritten := functionBefore(p, f.Split.Then)
	outside, outsideWritten := functionBefore(p, f.Split.Else)
	f = model.If(condition, inside, outside)
	return f, conditionWritten && insideWritten && outsideWritten && f.Size() <= maxWritten
}
