package witness

import "context"

func followsATrace(s *synthesis, _ budget) bool { return s.firstExistential() > 0 }

// fromCopies starts a descent from each trace before the first existential one, the nearest first.
func fromCopies(_ context.Context, s *synthesis, _ budget) (sketches []sketch, err error) {
	for source := s.firstExistential() - 1; source >= 0; source-- {
		sketches = append(sketches, descent{s.copyPolicy(source)})
	}
	return sketches, nil
}

// copyPolicy makes every existential trace a copy of one before them all.
func (s *synthesis) copyPolicy(source int) policy {
	p := s.zeroPolicy()
	for _, trace := range s.Existential() {
		p = p.with(assign(s.varsOf(trace), s.copyOf(source)), everywhere)
	}
	return p
}
