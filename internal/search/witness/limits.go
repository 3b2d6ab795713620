package witness

import (
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// snap is the scaled distance within which a computed point is taken for a short number. Optimising over a
	// nonlinear set is less accurate.
	snap          = 1e-9
	nonlinearSnap = 1e-6
	// unbounded is the scaled size past which an optimum only shows that there is no limit.
	unbounded = numeric.Far / 10
)

// limits are the least and greatest start, or input, of a variable. Either is nil if there is none.
type limits struct{ low, high *big.Rat }

func (l limits) areFinite() bool { return l.low != nil && l.high != nil }

func (s *synthesis) limits(v poly.Var) limits {
	at := s.Coordinate(v)
	return s.ranges[s.PlantIndex(at.Trace)][at.Index]
}

// findLimits takes a variable of trace 0.
func (s *synthesis) findLimits(ctx context.Context, plant *model.Plant, v poly.Var) limits {
	set := plant.InputSet
	if s.IsState(v) {
		set = plant.Starts()
	}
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
	return limits{end(-1), end(1)}
}

func constant(c *big.Rat) model.Piecewise { return model.Smooth(poly.Constant(c)) }

// saturated keeps a value within the limits of its input.
func (s *synthesis) saturated(v poly.Var, p poly.Poly) model.Piecewise {
	f := model.Smooth(p)
	own := s.limits(v)
	if own.low != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(own.low)), model.Negative), constant(own.low), f)
	}
	if own.high != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(own.high)), model.Positive), constant(own.high), f)
	}
	return f
}
