package simulate

import "hyperbarrier.dev/hyperbarrier/internal/solve/numeric"

// Choice is the starts, or one step's inputs, of all traces, with the region in which they may be moved.
type Choice struct {
	Region *numeric.Sampler
	At     numeric.Point
}

// Scenario is what the universal traces do: after Stem, their inputs go round Loop. It is never changed once made.
type Scenario struct {
	Start      Choice
	Stem, Loop []Choice
	Response   Response
}

// Input returns the inputs of a step.
func (s *Scenario) Input(step int) Choice {
	if step < len(s.Stem) {
		return s.Stem[step]
	}
	return s.Loop[(step-len(s.Stem))%len(s.Loop)]
}

// Unrolled returns a copy with the same run, whose stem has at least the given length. The caller may change it.
func (s *Scenario) Unrolled(length int) *Scenario {
	copied := *s
	copied.Stem = make([]Choice, max(length, len(s.Stem)))
	for t := range copied.Stem {
		copied.Stem[t] = s.Input(t)
	}
	copied.Loop = make([]Choice, len(s.Loop))
	for k := range copied.Loop {
		copied.Loop[k] = s.Input(len(copied.Stem) + k)
	}
	return &copied
}
