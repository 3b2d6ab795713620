package sdp

import (
	"context"
	"errors"
)

// Solve minimises p. It returns an error only for a malformed or oversized problem, or when ctx ends.
// It may be called from several goroutines at once, and equal input gives bit-identical output.
func Solve(_ context.Context, p *Problem, _ Options) (*Solution, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	return nil, errors.New("sdp: the solver is not written yet")
}
