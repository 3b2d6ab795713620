package control

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// The tail of a run is the last of so many parts.
	tailParts = 8
	// shortestEndless is the fewest steps that are taken to show that a run can go on for ever.
	shortestEndless = 128
	// A beam keeps runs that are so far from doom, in scaled units, before those that are nearer the goal.
	wantedMargin, doomWeight = 0.1, 4
	// Polishing ends after so many changes in a row have gained little, or after maxChanges in all.
	patience, maxChanges = 120, 1500
)

// beam is one search by breadth: it keeps so many runs, each of which holds a control for some steps.
type beam struct{ horizon, hold, width int }

var beams = []beam{{32, 1, 48}, {160, 1, 96}, {512, 4, 72}, {2048, 16, 36}}

// scout is a run in floating point.
type scout struct {
	from     numeric.Point
	controls []int
	score
}

// explore looks for the run with the most margin, over ever longer horizons.
func (k *sketch) explore(ctx context.Context, from numeric.Point) (best scout) {
	for _, b := range beams {
		found := k.polish(ctx, k.sweep(ctx, from, b), []numeric.Point{from})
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
	}
	return best
}

// branch is a run of a beam.
type branch struct {
	course
	history *choice
	cost    float64
}

type choice struct {
	control int
	earlier *choice
}

// sweep returns the controls of the best run of one beam.
func (k *sketch) sweep(ctx context.Context, from numeric.Point, b beam) []int {
	random := numeric.Seeded()
	kept := make([]branch, 1, b.width)
	kept[0].begin(from)
	room := make([]branch, b.width*(k.menu.basic+1))
	var grown []*branch
	end := b.horizon
	for step := 0; step < end && (step == 0 || ctx.Err() == nil); step += b.hold {
		grown = grown[:0]
		for j := range kept {
			for control := range min(k.menu.basic+1, len(k.menu.exact)) {
				if control == k.menu.basic {
					control += random.IntN(len(k.menu.exact) - control)
				}
				next := &room[len(grown)]
				k.extend(next, &kept[j], control, b.hold, isTail(step, b.horizon))
				grown = append(grown, next)
			}
		}
		slices.SortFunc(grown, func(a, b *branch) int { return cmp.Compare(a.cost, b.cost) })
		hopeful := slices.DeleteFunc(slices.Clone(grown), func(r *branch) bool { return r.doom > 0 })
		if len(hopeful) == 0 {
			// Polishing may yet save the best, and needs steps in which to finish.
			return grown[0].controls(b.hold, min(2*(step+b.hold), b.horizon))
		}
		if slices.ContainsFunc(hopeful, func(r *branch) bool { return r.alive() < 0 }) {
			// A few more steps go deeper into the goal.
			end = min(end, step+step/4+2*b.hold)
		}
		chosen := k.diverse(hopeful, b.width)
		kept = kept[:len(chosen)]
		for j, r := range chosen {
			kept[j].copyFrom(&r.course)
			kept[j].history = r.history
		}
	}
	final := func(r *branch) float64 {
		if end < b.horizon {
			return max(r.doom, r.alive())
		}
		return k.judge(&r.course).cost()
	}
	return slices.MinFunc(grown, func(a, b *branch) int { return cmp.Compare(final(a), final(b)) }).controls(b.hold, 0)
}

func isTail(step, horizon int) bool { return step >= horizon-1-horizon/tailParts }

func (k *sketch) extend(next, from *branch, control, steps int, isTail bool) {
	next.copyFrom(&from.course)
	for range steps {
		k.step(&next.course, control, isTail)
	}
	next.history = &choice{control, from.history}
	next.cost = max(next.threat, k.judge(&next.course).pending, -1) + doomWeight*max(next.doom, -wantedMargin)
}

// controls lists one for each step, and holds the last until there are at least so many.
func (r *branch) controls(hold, least int) (controls []int) {
	for at := r.history; at != nil; at = at.earlier {
		controls = append(controls, slices.Repeat([]int{at.control}, hold)...)
	}
	slices.Reverse(controls)
	for len(controls) < least {
		controls = append(controls, r.history.control)
	}
	return controls
}

// diverse picks from runs that are sorted by cost. It lays a grid over the best few, one over more and one over all,
// and takes the best of each bucket. So a run that must first move away from the goal is kept.
func (k *sketch) diverse(sorted []*branch, count int) (chosen []*branch) {
	shares := []int{16, 4, 1}
	isChosen := make([]bool, len(sorted))
	for pass, share := range shares {
		group := sorted[:(len(sorted)+share-1)/share]
		quota := count * (pass + 1) / len(shares)
		sides := math.Ceil(math.Pow(float64(quota-len(chosen)), 1/float64(max(len(k.states), 1))))
		hull := make([]interval.Float, len(k.states))
		for j, v := range k.states {
			hull[j] = interval.Point(group[0].at[v])
			for _, r := range group {
				hull[j] = hull[j].Hull(interval.Point(r.at[v]))
			}
		}
		isFilled := map[int]bool{}
		for i, r := range group {
			bucket := 0
			for j, v := range k.states {
				bucket = bucket*int(sides) + int(sides*(r.at[v]-hull[j].Low)/(width(hull[j])+numeric.Tolerance))
			}
			if !isFilled[bucket] && !isChosen[i] && len(chosen) < quota {
				isChosen[i] = true
				chosen = append(chosen, r)
			}
			isFilled[bucket] = true
		}
	}
	return chosen
}

// polish changes stretches of the controls at random, and keeps what makes the worst run from some starts better.
func (k *sketch) polish(ctx context.Context, controls []int, starts []numeric.Point) scout {
	// progress is the share of the cost that counts as a gain.
	const progress = 0.01
	random := numeric.Seeded()
	var c course
	best := scout{starts[0], slices.Clone(controls), k.worst(&c, controls, starts, math.Inf(1))}
	trial := make([]int, len(controls))
	for change, idle := 0, 0; change < maxChanges && idle < patience && ctx.Err() == nil; change++ {
		copy(trial, best.controls)
		k.mutate(trial, random)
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
		for range times {
			for j, control := range part {
				part[j] = k.menu.neighbours[control][direction]
			}
		}
	}
	const kinds, nudgeOrders = 6, 4
	direction, times := random.IntN(2*len(k.menu.inputs)), 1<<random.IntN(nudgeOrders)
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
