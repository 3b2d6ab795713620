package rank

import (
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

const (
	// maxGuesses bounds the functions that one strategy tries on a loop without synthesis, since each takes a few programs.
	maxGuesses = 64
	// clearRise is the share of its size by which a function must rise at a sample to be ruled out.
	clearRise = 1e-6
	// levelPlay says that a level may lie so many times nearer than its gap, so that it is a short number.
	levelPlay = 4
)

// levelGaps say how far below the accepting edges a function is cut off, as shares of its size.
var levelGaps = []float64{1e-2, 1e-4, 1e-7}

// proved is a rank whose claims have been proved.
type proved struct {
	rank   proof.Rank
	claims []proof.Query
}

// guess tries each function for all the states of the loop alike. It skips those that read more than the traces'
// states, or have been tried.
func (l *loop) guess(ctx context.Context, functions ...model.Piecewise) (proved, error) {
	for _, f := range functions[:min(len(functions), maxGuesses)] {
		if !l.product.System.ReadsStates(l.product.Traces, f.Vars()) || slices.ContainsFunc(l.guessed, f.Equal) {
			continue
		}
		l.guessed = append(l.guessed, f)
		if result, found := l.try(ctx, l.everywhere(f)); found {
			return result, nil
		}
		if err := ctx.Err(); err != nil {
			return proved{}, err
		}
	}
	return proved{}, ErrNone
}

// everywhere gives each state of the loop the same function.
func (l *loop) everywhere(f model.Piecewise) []model.Piecewise {
	values := make([]model.Piecewise, l.automaton().States)
	for _, state := range l.states {
		values[state] = f
	}
	return values
}

// try makes a rank of a function for each state of the automaton: as they are, or else cut off at a level below
// which no edge accepts.
func (l *loop) try(ctx context.Context, values []model.Piecewise) (proved, bool) {
	if l.risesAtSample(values) {
		return proved{}, false
	}
	if rank, shaped := l.plain(ctx, values); shaped {
		if result, found := l.prove(ctx, rank); found {
			return result, true
		}
	}
	for _, level := range l.levels(ctx, values) {
		if rank, shaped := l.floored(ctx, shifted(values, level)); shaped {
			if result, found := l.prove(ctx, rank); found {
				return result, true
			}
		}
	}
	return proved{}, false
}

func (l *loop) prove(ctx context.Context, rank proof.Rank) (proved, bool) {
	var claims []proof.Query
	for _, i := range l.edges {
		for _, claim := range l.product.Fall("a rank", rank, i) {
			claims = append(claims, claim)
			// The facts of the fewer cases close all the claim's own.
			claim.Given = l.staying(i)
			if _, err := l.Prove(ctx, claim.Within(l.Set(claim.At))); err != nil {
				return proved{}, false
			}
		}
	}
	return proved{rank, claims}, true
}

// risesAtSample is a quick test that rules out most candidates.
func (l *loop) risesAtSample(values []model.Piecewise) bool {
	// A parameter is not scaled, so it gives the functions in the user's units.
	unscaled := l.Scaling.Parameter(0)
	for _, i := range l.accepting {
		before, after := l.ends(values, i)
		old, next := l.Scaling.Function(unscaled, before), l.Scaling.Function(unscaled, after)
		for _, at := range l.samples[i] {
			size := old.Piece(at).Size() + math.Abs(old.At(at))
			if next.At(at)-old.At(at) > clearRise*size {
				return true
			}
		}
	}
	return false
}

// shifted subtracts a number from each function.
func shifted(values []model.Piecewise, by *big.Rat) []model.Piecewise {
	result := make([]model.Piecewise, len(values))
	for k, f := range values {
		result[k] = f.Expand(func(p poly.Poly) model.Piecewise { return model.Smooth(p.Sub(poly.Constant(by))) })
	}
	return result
}

// lifted makes functions positive, given their least value. Those that are positive already are not lowered, since
// that value may have been missed.
func lifted(values []model.Piecewise, least extreme) []model.Piecewise {
	floor := least.below(leastShare, mostShare)
	if floor.Sign() > 0 {
		floor = new(big.Rat)
	}
	return shifted(values, floor)
}

func atMostZero(f model.Piecewise) model.Set {
	return f.Where(func(p poly.Poly) model.Set { return model.Where(p, model.NonPositive) })
}

// ends returns a function's values before and after a step along an edge.
func (l *loop) ends(values []model.Piecewise, i int) (before, after model.Piecewise) {
	edge := l.automaton().Edges[i]
	return values[edge.From], values[edge.To].Rename(l.product.System.Next)
}

// plain makes a rank of functions that never rise, if they fall on some edge where they are bounded.
func (l *loop) plain(ctx context.Context, values []model.Piecewise) (proof.Rank, bool) {
	rank := proof.Rank{Within: l.edges}
	var by, low extreme
	for _, i := range l.edges {
		fall := l.fall(ctx, values, i, model.Everything())
		if fall.isNegative() {
			return rank, false
		}
		if !fall.isPositive() {
			continue
		}
		if least := l.lowest(ctx, values, i); !least.unbounded {
			rank.Falls = append(rank.Falls, i)
			by = by.lower(fall)
			low = low.lower(least)
		}
	}
	rank.Values = lifted(values, low)
	rank.By = poly.NewNumber(by.share())
	return rank, len(rank.Falls) > 0
}

// levels lists numbers just below what the functions reach on the accepting edges, and last that number itself,
// which serves if the edges only come close to it.
func (l *loop) levels(ctx context.Context, values []model.Piecewise) (levels []*big.Rat) {
	if l.alwaysAccepts() {
		return nil
	}
	var low extreme
	for _, i := range l.accepting {
		low = low.lower(l.lowest(ctx, values, i))
	}
	if low.unbounded || low.value == nil {
		return nil
	}
	for _, gap := range levelGaps {
		levels = append(levels, low.below(gap/levelPlay, gap))
	}
	return append(levels, low.below(-clearly, clearly))
}

// floored makes a rank that is 0 where the functions are at most 0. Steps must keep that set, and outside
// it the functions must fall. So a fixed point, at which nothing can fall, may lie inside.
func (l *loop) floored(ctx context.Context, values []model.Piecewise) (proof.Rank, bool) {
	rank := proof.Rank{Within: l.edges, Falls: l.accepting}
	var by extreme
	for _, i := range l.edges {
		before, after := l.ends(values, i)
		for _, r := range l.steps[i] {
			if _, escapes, err := r.Meets(ctx, atMostZero(before), atMostZero(after).Not()); escapes || err != nil {
				return rank, false
			}
		}
		fall := l.fall(ctx, values, i, model.Or(atMostZero(before), atMostZero(after)).Not())
		accepts := slices.Contains(l.accepting, i)
		if fall.isNegative() || accepts && !fall.isPositive() {
			return rank, false
		}
		if accepts {
			by = by.lower(fall)
		}
	}
	rank.By = poly.NewNumber(by.share())
	for k, raised := range shifted(values, new(big.Rat).Neg(by.share())) {
		rank.Values = append(rank.Values, model.If(atMostZero(values[k]), model.Piecewise{}, raised))
	}
	return rank, true
}

// fall returns the least amount by which the functions fall along an edge, on the steps in a set.
func (l *loop) fall(ctx context.Context, values []model.Piecewise, i int, on model.Set) (least extreme) {
	before, after := l.ends(values, i)
	for _, a := range before.Pieces() {
		for _, b := range after.Pieces() {
			least = least.lower(l.minimum(ctx, i, a.Value.Sub(b.Value), on, a.On, b.On))
			if least.isNegative() {
				return least
			}
		}
	}
	return least
}

// lowest returns the least value of the functions at the source of an edge.
func (l *loop) lowest(ctx context.Context, values []model.Piecewise, i int) (least extreme) {
	before, _ := l.ends(values, i)
	for _, piece := range before.Pieces() {
		least = least.lower(l.minimum(ctx, i, piece.Value, piece.On))
	}
	return least
}
