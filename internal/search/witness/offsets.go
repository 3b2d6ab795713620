package witness

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func tunedOffsets(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return []sketch{s.withOffsets(s.best.policy)}, nil
}

// withOffsets lets each start, and each constant input, move.
func (s *synthesis) withOffsets(p policy) family {
	offset := func(own value) []poly.Poly {
		if own.isStart || isConstant(own.Value) {
			return []poly.Poly{poly.Int(1)}
		}
		return nil
	}
	return s.loosened(p, offset, func(_ value, law poly.Poly) model.Piecewise { return model.Smooth(law) })
}
