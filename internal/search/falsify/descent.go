package falsify

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// The scaled size of a change grows after a success and shrinks after a failure, so that about one in eight
// succeeds. Once it is too small to matter it starts again from the largest.
const (
	firstChange    = 0.3
	largestChange  = 1.0
	smallestChange = 1e-9
	growth         = 3
	shrinkage      = 0.85
)

// One change in so many is of the start; and one in so many of a start, or of an input, draws it afresh.
const (
	oneStartIn      = 3
	oneFreshStartIn = 6
	oneFreshInputIn = 2
)

// The edits that put a changed input into a scenario, which are equally likely.
const (
	holdForEver = iota
	addToLoop
	insertStep
	// The other three hold it for a span of steps.
	edits = 6
)

// longestLoop is the most inputs that addToLoop leaves in a loop.
const longestLoop = 4

// descendRandomly is a random descent on the robustness. The leaders share the budget.
func descendRandomly(ctx context.Context, l *leader, budget steps) (Candidate, error) {
	best := l.best
	best.Scenario, best.Robustness = l.descend(ctx, l.objective, best.Scenario, best.Robustness, budget/leaders)
	return best, ctx.Err()
}

// descend keeps each random change that does not raise an objective. It is the (1+1) evolution strategy.
func (s *search) descend(ctx context.Context, measure objective, best *simulate.Scenario, least float64, budget steps) (*simulate.Scenario, float64) {
	size := firstChange
	for ; budget > 0 && least > 0 && ctx.Err() == nil; budget -= steps(s.horizon) {
		trial := s.mutated(ctx, best, size)
		value := measure(trial, s.horizon)
		size = nextSize(size, value < least)
		if value <= least {
			best, least = trial, value
		}
	}
	return best, least
}

func nextSize(size float64, succeeded bool) float64 {
	switch {
	case succeeded:
		return min(growth*size, largestChange)
	case shrinkage*size < smallestChange:
		return largestChange
	}
	return shrinkage * size
}

func (s *search) mutated(ctx context.Context, scenario *simulate.Scenario, size float64) *simulate.Scenario {
	if len(s.Problem.Inputs) == 0 || s.random.IntN(oneStartIn) == 0 {
		return s.withOtherStart(ctx, scenario, size)
	}
	return s.withOtherInputs(ctx, scenario, size)
}

func (s *search) withOtherStart(ctx context.Context, scenario *simulate.Scenario, size float64) *simulate.Scenario {
	changed := *scenario
	if s.random.IntN(oneFreshStartIn) == 0 {
		changed.Start = s.RandomStart(ctx, s.random)
	} else {
		changed.Start.At = changed.Start.Region.Nudge(changed.Start.At, size, s.random)
	}
	return &changed
}

func (s *search) withOtherInputs(ctx context.Context, scenario *simulate.Scenario, size float64) *simulate.Scenario {
	changed := scenario.Unrolled(s.steered())
	first := s.fewSteps()
	input := changed.Stem[first]
	if s.random.IntN(oneFreshInputIn) == 0 {
		input = s.RandomInput(ctx, s.random)
	} else {
		input.At = input.Region.Nudge(input.At, size, s.random)
	}
	switch s.random.IntN(edits) {
	case holdForEver:
		changed.Stem = changed.Stem[:first]
		changed.Loop = []simulate.Choice{input}
	case addToLoop:
		kept := min(len(changed.Loop), s.random.IntN(longestLoop))
		changed.Stem = changed.Stem[:first]
		changed.Loop = append(changed.Loop[:kept], input)
	case insertStep:
		changed.Stem = slices.Insert(changed.Stem, first, input)[:len(changed.Stem)]
	default:
		end := min(first+1+s.fewSteps(), s.steered())
		for t := first; t < end; t++ {
			changed.Stem[t] = input
		}
	}
	return changed
}

// fewSteps draws a number below the steered steps log-uniformly, so that early steps and short spans come up more often.
func (s *search) fewSteps() int {
	return int(math.Pow(float64(s.steered()+1), s.random.Float64())) - 1
}
