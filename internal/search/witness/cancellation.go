package witness

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// maxPieces bounds the pieces of the dynamics that an input is solved from.
const maxPieces = 4

// aim is a next value for a state, with the earlier trace that the other inputs copy meanwhile.
type aim struct {
	value  model.Piecewise
	source int
}

// cancellations lists inputs under which a state meets an aim at the next step. Each comes as it is and saturated.
func cancellations(ctx context.Context, t target, _ budget) (all []assignments, err error) {
	for _, x := range t.StateVars(t.trace) {
		law := t.Law(x)
		if law.Len() > maxPieces {
			continue
		}
		for _, v := range t.InputVars(t.trace) {
			if !slices.Contains(law.Vars(), v) {
				continue
			}
			chord, start := t.chord(v, law)
			for _, next := range t.aims(ctx, x, v) {
				others := t.otherInputs(v, next.source)
				all = append(all, t.solutions(v, chord.Map(others.substitute), next.value, append(others, start...))...)
				if law.Split != nil && len(others) > 0 {
					// Each piece may have an input of its own, and the move for one must not undo that for another.
					all = append(all, t.solutions(v, law, next.value, nil)...)
				}
			}
		}
	}
	return all, nil
}

// aims lists a state's present value, its next value on each earlier trace and, in a restricted domain, its limits. An
// input v with gaps can hold no equilibrium, so it also aims at the middle of each band that an atom gives the state.
func (t target) aims(ctx context.Context, x, v poly.Var) []aim {
	all := []aim{{value: model.Smooth(poly.Variable(x))}}
	for source := range t.trace {
		all = append(all, aim{t.Law(t.Twin(x, source)), source})
	}
	for _, part := range t.markedParts([]poly.Var{x}) {
		if len(t.limits(v).intervals) == 0 {
			break
		}
		if band := t.limitsIn(ctx, part, x); band.areFinite() {
			all = append(all, aim{value: model.Smooth(band.middle())})
		}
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

// otherInputs gives the inputs besides v the values that the formula's equalities ask for, or else those of an earlier trace.
func (t target) otherInputs(v poly.Var, source int) (values assignments) {
	for _, other := range slices.DeleteFunc(t.InputVars(t.trace), func(u poly.Var) bool { return u == v }) {
		var known []poly.Poly
		if t.trace > 0 {
			known = append(known, poly.Variable(t.Twin(other, source)))
		}
		for _, equality := range t.equalities {
			if value, solved := equality.Solve(other); solved && t.mayRead(other, value.Vars()...) {
				known = append(known, value)
			}
		}
		if len(known) > 0 {
			values = append(values, model.Assignment{Var: other, Value: model.Smooth(known[len(known)-1])})
		}
	}
	return values
}

// chord makes the gain of v in a law a number, if it depends on states, as Newton's chord method does. It takes the start
// at which that is greatest, and returns it too.
func (t target) chord(v poly.Var, law model.Piecewise) (model.Piecewise, assignments) {
	byPower := law.Value.Collect(v)
	if len(byPower) != 2 || byPower[1].Degree() == 0 {
		return law, nil
	}
	size := func(at assignments) float64 {
		return math.Abs(numeric.Float(at.substitute(byPower[1]).Coefficient(poly.One)))
	}
	start := slices.MaxFunc(t.points[t.trace].starts, func(a, b assignments) int { return cmp.Compare(size(a), size(b)) })
	start = slices.DeleteFunc(slices.Clone(start), func(a model.Assignment) bool { return byPower[1].DegreeIn(a.Var) == 0 })
	return model.Smooth(byPower[0].Add(poly.Variable(v).Mul(start.substitute(byPower[1])))), start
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
