package rank

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// states tries each state, and its gap to the same state of each earlier trace, with both signs.
func states(ctx context.Context, l *loop, _ Budget) (proved, error) {
	return l.guess(ctx, l.statesAndGaps()...)
}

func (l *loop) statesAndGaps() (functions []model.Piecewise) {
	system := l.product.System
	add := func(p poly.Poly) { functions = append(functions, model.Smooth(p), model.Smooth(p.Neg())) }
	for trace := range l.product.Traces {
		for i := range system.States {
			own := poly.Variable(system.State(trace, i))
			add(own)
			for earlier := trace - 1; earlier >= 0; earlier-- {
				add(own.Sub(poly.Variable(system.State(earlier, i))))
			}
		}
	}
	return functions
}
