package witness

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

const (
	// snap is the scaled distance within which a computed point is taken for a short number. Optimising over a
	// nonlinear set is less accurate.
	snap          = 1e-9
	nonlinearSnap = 1e-6
	// unbounded is the scaled size past which an optimum only shows that there is no limit.
	unbounded = numeric.Far / 10
)

// maxIntervals bounds the pieces of a projection.
const maxIntervals = 8

// limits are the least and greatest value of a variable in a set. Either is nil if there is none.
type limits struct {
	low, high *big.Rat
	// intervals are, in order, the parts between which it has gaps.
	intervals []limits
}

func (l limits) areFinite() bool { return l.low != nil && l.high != nil }

func (l limits) contain(c *big.Rat) bool {
	return (l.low == nil || l.low.Cmp(c) <= 0) && (l.high == nil || c.Cmp(l.high) <= 0)
}

func (l limits) isPoint() bool { return l.areFinite() && l.low.Cmp(l.high) == 0 }

func (s *synthesis) limits(v poly.Var) limits {
	at := s.Coordinate(v)
	return s.ranges[s.PlantIndex(at.Trace)][at.Index]
}

// middle is half way between the limits, or 0 if one is lacking.
func (l limits) middle() poly.Poly {
	if l.areFinite() {
		return poly.Constant(numeric.Half(new(big.Rat).Add(l.low, l.high)))
	}
	return poly.Poly{}
}

// findLimits lists those of a plant's variables, on trace 0.
func (s *synthesis) findLimits(ctx context.Context, plant *model.Plant) (all []limits) {
	starts := reduce.NewFactors(s.scaling.System(), plant.Starts())
	inputs := reduce.NewFactors(s.scaling.System(), plant.InputSet)
	for _, v := range s.varsOf(0) {
		if s.IsState(v) {
			all = append(all, s.limitsIn(ctx, model.And(starts.LinkedTo(v)...), v))
		} else {
			all = append(all, s.inputLimits(ctx, model.And(inputs.LinkedTo(v)...), v))
		}
	}
	return all
}

func (s *synthesis) inputLimits(ctx context.Context, inputs model.Set, v poly.Var) limits {
	all := s.limitsIn(ctx, inputs, v)
	own := inputs.Relaxed(func(u poly.Var) bool { return u == v })
	if !own.HasUnion() || !all.areFinite() {
		return all
	}
	cases, _ := s.scaling.Region().Cases(ctx, own)
	for _, region := range cases[:min(len(cases), maxIntervals)] {
		if part := s.limitsIn(ctx, model.All(region.Cube), v); part.areFinite() {
			all.intervals = append(all.intervals, part)
		}
	}
	slices.SortFunc(all.intervals, func(a, b limits) int { return a.low.Cmp(b.low) })
	return all
}

func (s *synthesis) limitsIn(ctx context.Context, set model.Set, v poly.Var) limits {
	accuracy := snap
	if set.Degree() > 1 {
		accuracy = nonlinearSnap
	}
	cases, _ := s.scaling.Region().Cases(ctx, set) // if there are too many, the first will do
	end := func(sign float64) *big.Rat {
		highest := numeric.Highest(cases, s.scaling.ScaledVariable(v).Scale(numeric.Exact(sign)))
		if highest < unbounded && highest > -numeric.Far {
			return s.scaling.Number(v, sign*highest-accuracy, sign*highest+accuracy)
		}
		return nil
	}
	return limits{low: end(-1), high: end(1)}
}

func constant(c *big.Rat) model.Piecewise { return model.Smooth(poly.Constant(c)) }

// saturated is the legal value of a variable that is nearest to p.
func (s *synthesis) saturated(v poly.Var, p poly.Poly) model.Piecewise { return s.limits(v).nearest(p) }

func (l limits) nearest(p poly.Poly) model.Piecewise {
	if len(l.intervals) > 1 {
		first, rest := l.intervals[0], l.intervals[1:]
		gap := limits{low: first.high, high: rest[0].low}
		beyond := limits{low: rest[0].low, high: l.high, intervals: rest}
		return model.If(model.Where(p.Sub(gap.middle()), model.NonPositive), first.nearest(p), beyond.nearest(p))
	}
	if l.isPoint() {
		return constant(l.low)
	}
	f := model.Smooth(p)
	if l.low != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(l.low)), model.Negative), constant(l.low), f)
	}
	if l.high != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(l.high)), model.Positive), constant(l.high), f)
	}
	return f
}
