// Package rank finds ranking functions for the accepting loops that invariants leave open.
package rank

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ErrNone says that some loop has no rank.
var ErrNone = errors.New("no ranking function was found")

// loop is one component in which an accepting run could stay.
type loop struct {
	*invariant.Search
	product *proof.Product
	ctx     context.Context
	// edges, and the accepting ones among them, are those of the argument's automaton.
	edges, accepting []int
	// steps lists, by edge of the automaton, the cases of a step along it that stays in the loop.
	steps [][]*numeric.Region
	// samples holds some points of those cases.
	samples [][]numeric.Point
}

// Close adds ranks to the product's argument until no loop is open, and returns what they claim. Each
// claim has been proved from the search's present sets.
func Close(ctx context.Context, s *invariant.Search, product *proof.Product) (claims []proof.Query, err error) {
	for argument := product.Argument; ; {
		remainder, err := argument.Remainder(ctx)
		if err != nil {
			return nil, err
		}
		open := remainder.OpenLoops()
		if len(open) == 0 {
			return claims, nil
		}
		l, err := newLoop(ctx, s, product, remainder, open[0])
		if err != nil {
			return nil, err
		}
		rank, queries, found := l.rank()
		if !found || len(argument.Ranks) == proof.MaxBarriers {
			return nil, fmt.Errorf("%w for the loop on %s", ErrNone, product.Problem.Describe(argument.Automaton, l.accepting))
		}
		argument.Ranks, claims = append(argument.Ranks, rank), append(claims, queries...)
	}
}

func newLoop(ctx context.Context, s *invariant.Search, product *proof.Product, remainder *proof.Remainder, open []int) (*loop, error) {
	distinct := func(edges []int) []int {
		return slices.Compact(slices.Sorted(slices.Values(remainder.Original(edges))))
	}
	accepting, edges := remainder.IsAccepting(), product.Argument.Automaton.Edges
	l := &loop{
		Search: s, product: product, ctx: ctx, edges: distinct(open), steps: make([][]*numeric.Region, len(edges)), samples: make([][]numeric.Point, len(edges)),
		accepting: distinct(slices.DeleteFunc(slices.Clone(open), func(k int) bool { return !accepting[k] })),
	}
	for _, i := range l.edges {
		cases, err := s.Cases(ctx, edges[i].From, product.Staying(i, l.edges)...)
		if err != nil {
			return nil, err
		}
		for _, r := range cases {
			if points := r.Points(); len(points) > 0 {
				l.steps[i], l.samples[i] = append(l.steps[i], r), append(l.samples[i], points...)
			}
		}
	}
	return l, nil
}

// rank returns the first proposal that can be proved.
func (l *loop) rank() (proof.Rank, []proof.Query, bool) {
	for rank := range l.proposals() {
		var queries []proof.Query
		for _, i := range l.edges {
			queries = append(queries, l.product.Fall("a rank", rank, i)...)
		}
		if !slices.ContainsFunc(queries, func(query proof.Query) bool {
			_, err := l.Prove(l.ctx, query.Within(l.Set(query.At)))
			return err != nil
		}) {
			return rank, queries, true
		}
	}
	return proof.Rank{}, nil, false
}

// proposals yields the ranks that floating point makes of each candidate: the candidate itself, and
// then the candidate cut off at a level below which no edge accepts.
func (l *loop) proposals() iter.Seq[proof.Rank] {
	return func(yield func(proof.Rank) bool) {
		for values := range l.candidates() {
			if l.risesAtSample(values) {
				continue
			}
			if rank, found := l.plain(values); found && !yield(rank) || l.ctx.Err() != nil {
				return
			}
			for _, level := range l.levels(values) {
				if rank, found := l.floored(shifted(values, level)); found && !yield(rank) {
					return
				}
			}
		}
	}
}

// risesAtSample is a quick test that rules out most candidates.
func (l *loop) risesAtSample(values []model.Piecewise) bool {
	for _, i := range l.accepting {
		before, after := l.ends(values, i)
		// A parameter is not scaled, so these give the functions in the user's units.
		old, next := l.Scaling.Function(l.Scaling.Parameter(0), before), l.Scaling.Function(l.Scaling.Parameter(0), after)
		for _, at := range l.samples[i] {
			if size := old.Piece(at).Size() + math.Abs(old.At(at)); next.At(at)-old.At(at) > 1e-6*size {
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

func atMostZero(f model.Piecewise) model.Set {
	return f.Where(func(p poly.Poly) model.Set { return model.Where(p, model.NonPositive) })
}

// ends returns a function's values before and after a step along an edge.
func (l *loop) ends(values []model.Piecewise, i int) (before, after model.Piecewise) {
	edge := l.product.Argument.Automaton.Edges[i]
	return values[edge.From], values[edge.To].Rename(l.product.System.Next)
}

// plain makes a rank of functions that never rise, if they fall on some edge where they are bounded.
func (l *loop) plain(values []model.Piecewise) (proof.Rank, bool) {
	rank := proof.Rank{Within: l.edges}
	var by, low extreme
	for _, i := range l.edges {
		fall := l.fall(values, i, model.Everything())
		if fall.isNegative() {
			return rank, false
		}
		if least := l.lowest(values, i); fall.isPositive() && !least.unbounded {
			rank.Falls, by, low = append(rank.Falls, i), by.lower(fall), low.lower(least)
		}
	}
	// Functions that are positive already are not lowered, since their least value may have been missed.
	floor := low.below(0.1, 0.6)
	if floor.Sign() > 0 {
		floor = new(big.Rat)
	}
	rank.Values, rank.By = shifted(values, floor), poly.NewNumber(by.share())
	return rank, len(rank.Falls) > 0
}

// levels lists numbers just below what the functions reach on the accepting edges, and last that number itself,
// which serves if the edges only come close to it.
func (l *loop) levels(values []model.Piecewise) (levels []*big.Rat) {
	var low extreme
	for _, i := range l.accepting {
		low = low.lower(l.lowest(values, i))
	}
	if low.unbounded || low.value == nil || len(l.accepting) == len(l.edges) {
		return nil
	}
	for _, gap := range []float64{1e-2, 1e-4, 1e-7} {
		levels = append(levels, low.below(gap/4, gap))
	}
	return append(levels, low.below(-clearly, clearly))
}

// floored makes a rank that is 0 where the functions are at most 0. Steps must keep that set, and outside
// it the functions must fall. So a fixed point, at which nothing can fall, may lie inside.
func (l *loop) floored(values []model.Piecewise) (proof.Rank, bool) {
	rank := proof.Rank{Within: l.edges, Falls: l.accepting}
	var by extreme
	for _, i := range l.edges {
		before, after := l.ends(values, i)
		for _, r := range l.steps[i] {
			if _, escapes, err := r.Meets(l.ctx, atMostZero(before), atMostZero(after).Not()); escapes || err != nil {
				return rank, false
			}
		}
		fall := l.fall(values, i, model.Or(atMostZero(before), atMostZero(after)).Not())
		if accepts := slices.Contains(l.accepting, i); fall.isNegative() || accepts && !fall.isPositive() {
			return rank, false
		} else if accepts {
			by = by.lower(fall)
		}
	}
	rank.By = poly.NewNumber(by.share())
	for k, lifted := range shifted(values, new(big.Rat).Neg(by.share())) {
		rank.Values = append(rank.Values, model.If(atMostZero(values[k]), model.Piecewise{}, lifted))
	}
	return rank, true
}

// fall returns the least amount by which the functions fall along an edge, on the steps in a set.
func (l *loop) fall(values []model.Piecewise, i int, on model.Set) (least extreme) {
	before, after := l.ends(values, i)
	for _, a := range before.Pieces() {
		for _, b := range after.Pieces() {
			if least = least.lower(l.minimum(i, a.Value.Sub(b.Value), on, a.On, b.On)); least.isNegative() {
				return least
			}
		}
	}
	return least
}

func (l *loop) lowest(values []model.Piecewise, i int) (least extreme) {
	before, _ := l.ends(values, i)
	for _, piece := range before.Pieces() {
		least = least.lower(l.minimum(i, piece.Value, piece.On))
	}
	return least
}
