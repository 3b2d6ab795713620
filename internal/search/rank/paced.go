package rank

import (
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// maxPaces bounds the paces that are tried for one function.
const maxPaces = 8

// paced tries the depths, the states and the gaps again. Their paces are read off the amounts by which they fall.
func paced(ctx context.Context, l *loop, _ Budget) (proved, error) {
	functions := append(l.depths(), l.statesAndGaps()...)
	for _, f := range functions[:min(len(functions), maxGuesses)] {
		values := l.everywhere(f)
		if !l.product.System.ReadsStates(l.product.Traces, f.Vars()) || l.risesAtSample(values) {
			continue
		}
		for _, pace := range l.paces(values) {
			if rank, shaped := l.withPace(ctx, values, pace); shaped {
				if result, found := l.prove(ctx, rank); found {
					return result, nil
				}
			}
			if err := ctx.Err(); err != nil {
				return proved{}, err
			}
		}
	}
	return proved{}, ErrNone
}

// paces lists, for each case of an accepting step, the factor of each monomial of the inputs in the fall.
func (l *loop) paces(values []model.Piecewise) (paces []poly.Poly) {
	system := l.product.System
	for _, i := range l.accepting {
		before, _ := l.ends(values, i)
		for _, step := range l.steps[i] {
			for _, piece := range before.Pieces() {
				factors := []poly.Poly{step.Substitute(piece.Value.Sub(piece.Value.Rename(system.Next)))}
				for _, v := range factors[0].Vars() {
					if !system.ReadsStates(l.product.Traces, []poly.Var{v}) {
						factors = coefficientsOf(v, factors)
					}
				}
				for _, factor := range factors {
					if factor.Degree() > 0 && len(paces) < maxPaces && !slices.ContainsFunc(paces, factor.Equal) {
						paces = append(paces, factor)
					}
				}
			}
		}
	}
	return paces
}

func coefficientsOf(v poly.Var, polys []poly.Poly) (coefficients []poly.Poly) {
	for _, p := range polys {
		coefficients = append(coefficients, p.Collect(v)...)
	}
	return coefficients
}

// withPace makes a rank that falls on the accepting edges, if the pace seems not to shrink and the functions are bounded there.
func (l *loop) withPace(ctx context.Context, values []model.Piecewise, pace poly.Poly) (proof.Rank, bool) {
	by, isPositive := l.shareOfPace(values, pace)
	if !isPositive || l.risesAtSample(l.everywhere(model.Smooth(pace.Neg()))) {
		return proof.Rank{}, false
	}
	var low extreme
	for _, i := range l.accepting {
		low = low.lower(l.lowest(ctx, values, i))
	}
	return proof.Rank{Values: lifted(values, low), Within: l.edges, Falls: l.accepting, By: poly.NewNumber(by), Pace: pace}, !low.unbounded
}

// shareOfPace returns a short number that is well under the least ratio of the fall to the pace, over the samples.
func (l *loop) shareOfPace(values []model.Piecewise, pace poly.Poly) (by *big.Rat, isPositive bool) {
	unscaled := l.Scaling.Parameter(0)
	speed := l.Scaling.Function(unscaled, model.Smooth(pace))
	least := math.Inf(1)
	for _, i := range l.accepting {
		before, after := l.ends(values, i)
		old, next := l.Scaling.Function(unscaled, before), l.Scaling.Function(unscaled, after)
		for _, at := range l.samples[i] {
			noise := clearRise * speed.Piece(at).Size()
			if speed.At(at) < -noise {
				return nil, false
			}
			if speed.At(at) > noise {
				least = min(least, (old.At(at)-next.At(at))/speed.At(at))
			}
		}
	}
	if least <= 0 || math.IsInf(least, 1) || math.IsNaN(least) {
		return nil, false
	}
	// The samples may miss the worst input, and a smaller share costs nothing.
	const caution = 100
	return extreme{value: numeric.Exact(least / caution)}.share(), true
}
