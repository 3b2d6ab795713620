package witness

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

func copies(_ context.Context, t target, _ budget) (all []assignments, err error) {
	for source := range t.trace {
		all = append(all, assign(t.vars, t.copyOf(source)))
	}
	return all, nil
}

// copyOf gives each variable the value that it has on another trace.
func (s *synthesis) copyOf(source int) func(poly.Var) poly.Poly {
	return func(v poly.Var) poly.Poly { return poly.Variable(s.Twin(v, source)) }
}
