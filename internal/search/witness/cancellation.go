package witness

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxPieces bounds the pieces of the dynamics that an input is solved from.
const maxPieces = 4

// cancellations lists inputs under which a state takes, at the next step, the value of an earlier trace,
// its own present value, or an end of its range. Each comes as it is and saturated.
func (l *ladder) cancellations(trace int) (moves []move) {
	for i, x := range l.StateVars(trace) {
		own := l.Law(x)
		aims, sources := []model.Piecewise{model.Smooth(poly.Variable(x))}, []int{0}
		for source := range trace {
			aims, sources = append(aims, l.Law(l.State(source, i))), append(sources, source)
		}
		if low, high := l.limits(x); l.Restrict && low != nil && high != nil {
			aims, sources = append(aims, model.Smooth(poly.Constant(low)), model.Smooth(poly.Constant(high))), append(sources, 0, 0)
		}
		for _, v := range l.InputVars(trace) {
			for k := 0; k < len(aims) && own.Len() <= maxPieces && slices.Contains(own.Vars(), v); k++ {
				for _, along := range l.companions(v, sources[k], own) {
					moves = append(moves, l.solved(v, own.Map(along.substitute), aims[k], along)...)
				}
			}
		}
	}
	return moves
}

func (m move) substitute(p poly.Poly) poly.Poly {
	for _, a := range m {
		p = p.Substitute(a.Var, a.Value.Value)
	}
	return p
}

// companions lists the values that the rest of a trace might take while the input v is solved from a function.
func (l *ladder) companions(v poly.Var, source int, own model.Piecewise) (moves []move) {
	others := l.besides(v, source)
	pinned := l.pinned(others)
	for _, frozen := range l.freezings(v, own) {
		moves = append(moves, slices.Concat(others, frozen), slices.Concat(pinned, frozen))
	}
	return slices.CompactFunc(moves, move.equal)
}

// pinned replaces each value by the number that the formula equates its variable with, if there is one.
func (l *ladder) pinned(m move) move {
	m = slices.Clone(m)
	for k, a := range m {
		for _, atom := range l.Atoms {
			for c := range atom.Set.Constraints() {
				if value, solved := c.Poly().Solve(a.Var); solved && c.IsEquality() && value.Degree() == 0 {
					m[k].Value = model.Smooth(value)
				}
			}
		}
	}
	return m
}

// besides gives a trace's other inputs the values that the formula ties them to, or else those of an earlier trace.
func (l *ladder) besides(v poly.Var, source int) (m move) {
	trace := l.TraceOf(v)
	for _, other := range l.InputVars(trace) {
		if other == v || trace == 0 {
			continue
		}
		value := l.copied(other, source)
		for _, tie := range l.ties(trace) {
			if tied, solved := tie.Solve(other); solved && l.visible(other, tied.Vars()) {
				value = tied
			}
		}
		m = append(m, model.Assignment{Var: other, Value: model.Smooth(value)})
	}
	return m
}

// freezings lists the ways to make an input's gain a constant: by starting the states in it, if these never
// change, at their lower limits or at their upper ones.
func (l *ladder) freezings(v poly.Var, own model.Piecewise) []move {
	parts := own.Value.Collect(v)
	if len(parts) != 2 || parts[1].Degree() == 0 {
		return []move{nil}
	}
	moves := make([]move, 2)
	for _, x := range parts[1].Vars() {
		i := int(x) % l.Width()
		if !l.IsState(x) || !l.Dynamics[i].Equal(model.Smooth(poly.Variable(poly.Var(i)))) {
			return nil
		}
		low, high := l.limits(x)
		for k, limit := range []*big.Rat{low, high} {
			if limit == nil {
				return nil
			}
			moves[k] = append(moves[k], model.Assignment{Var: x, Value: model.Smooth(poly.Constant(limit))})
		}
	}
	return moves
}

// solved returns the moves that set v so that a function meets an aim, along with some other values.
func (l *ladder) solved(v poly.Var, own, aim model.Piecewise, along move) []move {
	possible, legal := true, l.InputSet.Rename(l.OnTrace(l.TraceOf(v))).Map(along.substitute)
	// Of several pieces it takes the first whose solution is a legal input and lies on that piece.
	solve := func(target poly.Poly, finish func(poly.Poly) model.Piecewise) model.Piecewise {
		var choices []model.Piece
		for _, piece := range own.Pieces() {
			if value, solved := piece.Value.Sub(target).Solve(v); solved {
				choices = append(choices, model.Piece{On: model.And(piece.On, legal).Map(func(p poly.Poly) poly.Poly { return p.Substitute(v, value) }), Value: value})
			}
		}
		if possible = possible && len(choices) > 0; !possible {
			return model.Piecewise{}
		}
		f := finish(choices[len(choices)-1].Value)
		for _, choice := range slices.Backward(choices[:len(choices)-1]) {
			f = model.If(choice.On, model.Smooth(choice.Value), f)
		}
		return f
	}
	var moves []move
	for _, finish := range []func(poly.Poly) model.Piecewise{model.Smooth, func(p poly.Poly) model.Piecewise { return l.clipped(v, p) }} {
		if f := aim.Expand(func(target poly.Poly) model.Piecewise { return solve(target, finish) }); possible && l.visible(v, f.Vars()) {
			moves = append(moves, append(slices.Clone(along), model.Assignment{Var: v, Value: f}))
		}
	}
	return moves
}
