package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// tunedGains lets each start move and follow the same state of the trace before, and makes each free input
// saturated feedback on its own states.
func tunedGains(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return []sketch{s.loosened(s.best.policy, s.gainQuantities, s.saturatedIfInput)}, nil
}

func (s *synthesis) gainQuantities(own value) []poly.Poly {
	trace := s.TraceOf(own.Var)
	quantities := []poly.Poly{poly.Int(1)}
	switch {
	case own.isStart && trace > 0:
		return append(quantities, s.scaling.ScaledVariable(s.Twin(own.Var, trace-1)))
	case own.isStart:
		return quantities
	case !slices.Contains(s.freeInputs(trace), own.Var):
		return nil
	}
	for _, x := range s.StateVars(trace) {
		quantities = append(quantities, s.scaling.ScaledVariable(x))
	}
	return quantities
}

func (s *synthesis) saturatedIfInput(own value, law poly.Poly) model.Piecewise {
	if own.isStart {
		return model.Smooth(law)
	}
	return s.saturated(own.Var, law)
}
