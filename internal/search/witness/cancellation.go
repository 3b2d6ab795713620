package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxPieces bounds the pieces of the dynamics that an input is solved from.
const maxPieces = 4

// aim is a next value for a state, with the earlier trace that the other inputs copy meanwhile.
type aim struct {
	value  model.Piecewise
	source int
}

// cancellations lists inputs under which a state meets an aim at the next step. Each comes as it is and saturated.
func cancellations(_ context.Context, t target, _ budget) (all []assignments, err error) {
	for _, x := range t.StateVars(t.trace) {
		law := t.Law(x)
		if law.Len() > maxPieces {
			continue
		}
		for _, v := range t.InputVars(t.trace) {
			if !slices.Contains(law.Vars(), v) {
				continue
			}
			for _, next := range t.aims(x) {
				for _, others := range t.companions(v, next.source, law) {
					all = append(all, t.solutions(v, law.Map(others.substitute), next.value, others)...)
				}
			}
		}
	}
	return all, nil
}

// aims lists a state's present value, its next value on each earlier trace and, in a restricted domain, its limits.
func (t target) aims(x poly.Var) []aim {
	all := []aim{{value: model.Smooth(poly.Variable(x))}}
	for source := range t.trace {
		all = append(all, aim{t.Law(t.Twin(x, source)), source})
	}
	if ends := t.limits(x); t.PlantOf(t.trace).Restrict && ends.areFinite() {
		all = append(all, aim{value: constant(ends.low)}, aim{value: constant(ends.high)})
	}
	return all
}

// substitute takes assignments of polynomials.
func (as assignments) substitute(p poly.Poly) poly.Poly {
	for _, a := range as {
		p = p.Substitute(a.Var, a.Value.Value)
	}
	return p
}

// companions lists the values that the rest of a trace might take while the input v is solved from a law.
func (t target) companions(v poly.Var, source int, law model.Piecewise) (all []assignments) {
	following := t.otherInputs(v, source)
	pinned := t.pinned(following)
	for _, starts := range t.constantGains(v, law) {
		all = append(all, slices.Concat(following, starts), slices.Concat(pinned, starts))
	}
	return slices.CompactFunc(all, assignments.equal)
}

// otherInputs gives the inputs besides v the values that the formula ties them to, or else those of an earlier trace.
func (t target) otherInputs(v poly.Var, source int) assignments {
	if t.trace == 0 {
		return nil
	}
	others := slices.DeleteFunc(t.InputVars(t.trace), func(u poly.Var) bool { return u == v })
	return assign(others, func(other poly.Var) poly.Poly {
		value := poly.Variable(t.Twin(other, source))
		for _, tie := range t.ties(t.trace) {
			if tied, solved := tie.Solve(other); solved && t.mayRead(other, tied.Vars()...) {
				value = tied
			}
		}
		return value
	})
}

// pinned replaces each value by the number that an atom equates its variable with, if there is one.
func (s *synthesis) pinned(values assignments) assignments {
	values = slices.Clone(values)
	for k, a := range values {
		for _, atom := range s.Atoms {
			for c := range atom.Set.Constraints() {
				if value, solved := c.Poly().Solve(a.Var); solved && c.IsEquality() && value.Degree() == 0 {
					values[k].Value = model.Smooth(value)
				}
			}
		}
	}
	return values
}

// constantGains lists the ways to make an input's gain a constant: by starting the states in it, if these never
// change, at their lower limits or at their upper ones. A gain that is constant already needs no start.
func (s *synthesis) constantGains(v poly.Var, law model.Piecewise) []assignments {
	byPower := law.Value.Collect(v)
	isLinear := len(byPower) == 2
	if !isLinear || byPower[1].Degree() == 0 {
		return []assignments{nil}
	}
	var lowest, highest assignments
	for _, x := range byPower[1].Vars() {
		if !s.IsState(x) {
			return nil
		}
		ends := s.limits(x)
		if !s.Law(x).Equal(model.Smooth(poly.Variable(x))) || !ends.areFinite() {
			return nil
		}
		lowest = append(lowest, model.Assignment{Var: x, Value: constant(ends.low)})
		highest = append(highest, model.Assignment{Var: x, Value: constant(ends.high)})
	}
	return []assignments{lowest, highest}
}

// solutions returns the moves that set v so that a law gives the next value, along with some other values.
func (t target) solutions(v poly.Var, law, next model.Piecewise, others assignments) (all []assignments) {
	legal := t.LegalInputs(t.trace, t.trace+1).Map(others.substitute)
	saturate := func(p poly.Poly) model.Piecewise { return t.saturated(v, p) }
	for _, finish := range []func(poly.Poly) model.Piecewise{model.Smooth, saturate} {
		isSolved := true
		input := next.Expand(func(wanted poly.Poly) model.Piecewise {
			choices := solvePieces(v, law, wanted, legal)
			if len(choices) == 0 {
				isSolved = false
				return model.Piecewise{}
			}
			return firstThatApplies(choices, finish)
		})
		if isSolved && t.mayRead(v, input.Vars()...) {
			all = append(all, append(slices.Clone(others), model.Assignment{Var: v, Value: input}))
		}
	}
	return all
}

// solvePieces solves law == wanted for v on each piece of the law. A solution applies where it is legal and lies on its piece.
func solvePieces(v poly.Var, law model.Piecewise, wanted poly.Poly, legal model.Set) (choices []model.Piece) {
	for _, piece := range law.Pieces() {
		value, solved := piece.Value.Sub(wanted).Solve(v)
		if solved {
			applies := model.And(piece.On, legal).Map(func(p poly.Poly) poly.Poly { return p.Substitute(v, value) })
			choices = append(choices, model.Piece{On: applies, Value: value})
		}
	}
	return choices
}

// firstThatApplies takes the last choice where no other applies, and passes it through finish.
func firstThatApplies(choices []model.Piece, finish func(poly.Poly) model.Piecewise) model.Piecewise {
	last := len(choices) - 1
	f := finish(choices[last].Value)
	for _, choice := range slices.Backward(choices[:last]) {
		f = model.If(choice.On, model.Smooth(choice.Value), f)
	}
	return f
}
