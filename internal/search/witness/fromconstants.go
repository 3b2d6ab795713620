package witness

import (
	"context"
	"slices"
)

func fromConstants(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
	return []sketch{descent{s.constantPolicy()}}, nil
}

// constantPolicy takes the middle of the initial set, and that of the input set.
func (s *synthesis) constantPolicy() policy {
	p := s.zeroPolicy()
	for _, trace := range s.Existential() {
		own := s.points[trace]
		p = p.with(slices.Concat(own.starts[0], own.inputs[0]), everywhere)
	}
	return p
}
