package reach

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// The runs that show where the tracked states go.
	surveyRuns, surveySteps = 32, 1024
	// Runs diverge if the last half of their steps makes their hull so many times wider.
	divergence = 1.9
	// thinShare is the share of its usual extent that stands for the size of a state which hardly moves.
	thinShare = 1e-3
)

// survey is what simulation shows of the tracked states, in the user's units.
type survey struct {
	hull []interval.Float
	// weights are the inverses of their sizes.
	weights  []float64
	diverges bool
	// ends has the last state of each run.
	ends [][]interval.Float
}

func (s *Search) surveyRuns(ctx context.Context) (seen survey) {
	states := s.states
	centres, radii := make([]float64, len(states)), make([]float64, len(states))
	for k, v := range states {
		centre, radius := s.Scaling.Extent(v)
		centres[k], radii[k] = numeric.Float(centre), numeric.Float(radius)
	}
	seen.hull = slices.Repeat([]interval.Float{{Low: math.Inf(1), High: math.Inf(-1)}}, len(states))
	early := slices.Clone(seen.hull)
	horizon := min(surveySteps, s.horizon())
	for _, scenario := range s.machine.Pool(ctx, surveyRuns) {
		step := 0
		point := make([]interval.Float, len(states))
		s.machine.Visit(scenario, horizon, func(x numeric.Point) {
			for k, v := range states {
				point[k] = interval.Point(centres[k] + radii[k]*x[v])
				seen.hull[k] = seen.hull[k].Hull(point[k])
				if step < horizon/2 {
					early[k] = early[k].Hull(point[k])
				}
			}
			step++
		})
		seen.diverges = seen.diverges || step < horizon && !s.product.Problem.IsRestricted()
		seen.ends = append(seen.ends, point)
	}
	for k, side := range seen.hull {
		if side.Low > side.High {
			seen.hull[k] = interval.Float{Low: centres[k] - radii[k], High: centres[k] + radii[k]}
		}
		size := max(width(seen.hull[k]), thinShare*radii[k])
		seen.diverges = seen.diverges || horizon == surveySteps && size > divergence*max(width(early[k]), thinShare*radii[k])
		seen.weights = append(seen.weights, 1/size)
	}
	return seen
}

func width(x interval.Float) float64 { return x.High - x.Low }

// widest returns the side of a box that is longest in the sizes of the states, with that length.
func (v survey) widest(box []interval.Float) (side int, length float64) {
	for k, x := range box {
		if own := width(x) * v.weights[k]; own > length {
			side, length = k, own
		}
	}
	return side, length
}

// distance says how far a box lies outside the hull.
func (v survey) distance(box []interval.Float) (length float64) {
	for k, x := range box {
		length = max(length, (x.Low-v.hull[k].High)*v.weights[k], (v.hull[k].Low-x.High)*v.weights[k])
	}
	return length
}

// shift says how far the ends of a box have moved.
func (v survey) shift(from, to []interval.Float) (length float64) {
	for k, x := range to {
		length = max(length, math.Abs(x.Low-from[k].Low)*v.weights[k], math.Abs(x.High-from[k].High)*v.weights[k])
	}
	return length
}

// largest measures some radii in the sizes of the states.
func (v survey) largest(radii []float64) (length float64) {
	for k, radius := range radii {
		length = max(length, radius*v.weights[k])
	}
	return length
}

// horizon bounds the steps of a run of the automaton that could yet be accepted, but for those in a terminal state.
func (s *Search) horizon() int {
	a := s.setting.Automaton
	terminal := a.Terminal()
	live := a.Among(s.setting.Live())
	if len(a.Loops(func(i int) bool { return live[i] && !terminal[a.Edges[i].To] })) > 0 {
		return math.MaxInt
	}
	return a.States + 1
}
