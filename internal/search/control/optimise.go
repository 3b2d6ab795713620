package control

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// The tail of a run is the last of so many parts.
	tailParts = 8
	// shortestEndless is the fewest steps that are taken to show that a run can go on for ever.
	shortestEndless = 128
	// Polishing ends after so many changes in a row have gained little, or after maxChanges in all.
	patience, maxChanges = 120, 1500
	// furtherPolishes is how often a run that nearly wins is polished again.
	furtherPolishes = 6
)

// scout is a run in floating point.
type scout struct {
	from     numeric.Point
	controls []int
	score
}

// explore looks for the run with the most margin, over ever longer horizons.
func (k *sketch) explore(ctx context.Context, from numeric.Point) (best scout) {
	for _, b := range beams {
		found := k.polish(ctx, k.sweep(ctx, from, b, 0), []numeric.Point{from})
		isTooShort := found.endless && b.horizon < shortestEndless
		if isTooShort {
			continue
		}
		if best.controls == nil || found.cost() < best.cost() {
			best = found
		}
		if best.violation() < 0 {
			break
		}
		if !k.isCalibrated && b.horizon >= shortestEndless {
			k.isCalibrated = true
			for j := range k.atoms {
				k.atoms[j].calibrate()
			}
			best.score = k.worst(&course{}, best.controls, []numeric.Point{from}, math.Inf(1))
		}
	}
	for try := 0; try < furtherPolishes && best.violation() >= 0 && k.isPromising(best); try++ {
		best = k.polish(ctx, best.controls, []numeric.Point{from})
	}
	return best
}

// widen looks for a run that keeps further from doom. Polishing cannot do that for one that grazes many walls.
func (k *sketch) widen(ctx context.Context, run scout) scout {
	const margin = 0.025
	if run.doom < -margin {
		return run
	}
	b := beams[slices.IndexFunc(beams, func(b beam) bool { return b.horizon >= len(run.controls) })]
	for _, width := range []int{b.width, 3 * b.width} {
		b.width = width
		wider := k.polish(ctx, k.sweep(ctx, run.from, b, margin), []numeric.Point{run.from})
		if wider.cost() < run.cost() && wider.violation() < 0 {
			return wider
		}
	}
	return run
}

// polish changes stretches of the controls at random, and keeps what makes the worst run from some starts better.
func (k *sketch) polish(ctx context.Context, controls []int, starts []numeric.Point) scout {
	// progress is the share of the cost that counts as a gain.
	const progress = 0.01
	var c course
	best := scout{starts[0], slices.Clone(controls), k.worst(&c, controls, starts, math.Inf(1))}
	trial := make([]int, len(controls))
	for change, idle := 0, 0; change < maxChanges && idle < patience && ctx.Err() == nil; change++ {
		copy(trial, best.controls)
		k.mutate(trial, k.random)
		own := k.worst(&c, trial, starts, best.cost())
		idle++
		if own.cost() < best.cost()-progress*math.Abs(best.cost()) {
			idle = 0
		}
		if own.cost() < best.cost() {
			best.controls, trial = trial, best.controls
			best.score = own
		}
	}
	return best
}

// worst scores the runs from some starts. It stops at one that costs as much as a bound.
func (k *sketch) worst(c *course, controls []int, starts []numeric.Point, bound float64) (worst score) {
	for j, from := range starts {
		c.begin(from)
		for step := 0; step < len(controls) && (score{doom: c.doom, pending: -certain}).cost() < bound; step++ {
			k.step(c, controls[step], isTail(step, len(controls)))
		}
		own := k.judge(c)
		if j == 0 || own.cost() > worst.cost() {
			worst = own
		}
		if worst.cost() >= bound {
			break
		}
	}
	return worst
}

// mutate changes one stretch, whose length is as likely to be of one order as of another.
func (k *sketch) mutate(controls []int, random *rand.Rand) {
	length := int(math.Pow(float64(len(controls)), random.Float64()))
	first := random.IntN(len(controls) - length + 1)
	stretch := controls[first : first+length]
	nudge := func(part []int, direction, times int) {
		for j, control := range part {
			part[j] = k.menu.nudged(control, direction, times)
		}
	}
	const kinds = 6
	direction, times := k.menu.randomNudge(random)
	switch random.IntN(kinds) {
	case 0:
		copy(stretch, slices.Repeat([]int{random.IntN(k.menu.basic)}, length))
	case 1: // what follows comes sooner
		copy(controls[first:], controls[first+max(1, length/tailParts):])
	case 2: // or later
		copy(controls[first+max(1, length/tailParts):], controls[first:])
	case 3: // the second half undoes the first
		nudge(stretch[:length/2], direction, times)
		nudge(stretch[length/2:], direction^1, times)
	default:
		nudge(stretch, direction, times)
	}
}

// isPromising reports whether a run satisfies the formula, or ends far nearer to its goal than it has been. With no
// feedback it is hard to stay in a small goal.
func (k *sketch) isPromising(run scout) bool {
	const nearShare = 0.05
	var c course
	c.begin(run.from)
	furthest := 0.0
	for _, control := range run.controls {
		if k.step(&c, control, false); c.threat < certain {
			furthest = max(furthest, c.threat)
		}
	}
	return run.doom < 0 && run.pending < nearShare*furthest
}

// path lists the tracked states of a run, in the user's units, for as long as the automaton may watch it.
func (k *sketch) path(run scout) (points [][]float64) {
	var c course
	c.begin(run.from)
	for _, control := range run.controls {
		points = append(points, k.unscaled(c.at))
		if k.step(&c, control, false); c.doom > 0 {
			break
		}
	}
	return points
}

func (k *sketch) unscaled(at numeric.Point) (point []float64) {
	for _, v := range k.states {
		point = append(point, k.scaling.Value(v, at[v]))
	}
	return point
}
