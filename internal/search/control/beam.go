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
	// A beam keeps runs that are so far from doom, in scaled units, before those that are nearer the goal.
	wantedMargin, doomWeight = 0.1, 4
	// fineChoices is how many controls besides the basic ones each run tries.
	fineChoices = 3
)

// beam is one search by breadth: it keeps so many runs, each of which holds a control for some steps.
type beam struct{ horizon, hold, width int }

var beams = []beam{{32, 1, 48}, {160, 1, 96}, {768, 2, 96}, {2048, 16, 36}}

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

// sweep returns the controls of the best run of one beam. It drops those that come within a margin of doom.
func (k *sketch) sweep(ctx context.Context, from numeric.Point, b beam, margin float64) []int {
	random := numeric.Seeded()
	kept := make([]branch, 1, b.width)
	kept[0].begin(from)
	room := make([]branch, b.width*(k.menu.basic+fineChoices))
	var grown []*branch
	seen := &atlas{visits: map[bucket]int{}, random: random}
	end := b.horizon
	for step := 0; step < end && (step == 0 || ctx.Err() == nil); step += b.hold {
		grown = grown[:0]
		for j := range kept {
			for _, control := range k.choices(&kept[j], random) {
				next := &room[len(grown)]
				k.extend(next, &kept[j], control, b.hold, isTail(step, b.horizon))
				grown = append(grown, next)
			}
		}
		slices.SortFunc(grown, func(a, b *branch) int { return cmp.Compare(a.cost, b.cost) })
		hopeful := slices.DeleteFunc(slices.Clone(grown), func(r *branch) bool { return r.doom > -margin })
		if len(hopeful) == 0 {
			// Polishing may yet save the best, and needs steps in which to finish.
			return grown[0].controls(b.hold, min(2*(step+b.hold), b.horizon))
		}
		if slices.ContainsFunc(hopeful, func(r *branch) bool { return r.alive() < 0 }) {
			// A few more steps go deeper into the goal.
			end = min(end, step+step/4+2*b.hold)
		}
		chosen := k.diverse(hopeful, b.width, seen)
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

// choices lists the basic controls and, if there are others, a few near the run's latest one or near the middle.
func (k *sketch) choices(r *branch, random *rand.Rand) (controls []int) {
	for control := range k.menu.basic {
		controls = append(controls, control)
	}
	for j := 0; j < fineChoices && k.menu.basic < len(k.menu.exact); j++ {
		near := 0
		if r.history != nil && j > 0 {
			near = r.history.control
		}
		direction, times := k.menu.randomNudge(random)
		controls = append(controls, k.menu.nudged(near, direction, times))
	}
	return controls
}

func isTail(step, horizon int) bool { return step >= horizon-1-horizon/tailParts }

func (k *sketch) extend(next, from *branch, control, steps int, isTail bool) {
	next.copyFrom(&from.course)
	for range steps {
		k.step(&next.course, control, isTail)
	}
	next.history = &choice{control, from.history}
	next.cost = max(next.threat, k.judge(&next.course).pending, -1)
	if next.cost < 0 {
		// No margin is worth as much as being in the goal.
		next.cost -= doomWeight * wantedMargin
	}
	next.cost += doomWeight * max(next.doom, -wantedMargin)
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

// diverse picks from runs that are sorted by cost. A third are the best of each bucket, on a grid over the best few and on
// one over more. The others are in places that the beam has seldom been, so a run may first move away from the goal.
func (k *sketch) diverse(sorted []*branch, count int, seen *atlas) (chosen []*branch) {
	shares := []int{16, 3}
	isChosen := make([]bool, len(sorted))
	for pass, share := range shares {
		group := sorted[:(len(sorted)+share-1)/share]
		quota := count * (pass + 1) / (3 * len(shares))
		sides := k.sides(quota - len(chosen))
		hull := k.hullOf(nil, group)
		isFilled := map[int]bool{}
		for i, r := range group {
			key := 0
			for j, v := range k.states {
				key = key*int(sides) + int(sides*(r.at[v]-hull[j].Low)/(width(hull[j])+numeric.Tolerance))
			}
			if !isFilled[key] && !isChosen[i] && len(chosen) < quota {
				isChosen[i] = true
				chosen = append(chosen, r)
			}
			isFilled[key] = true
		}
	}
	seen.hull = k.hullOf(seen.hull, sorted)
	planes := k.planes(seen.random)
	for pass, plane := range planes {
		quota := len(chosen) + (count-len(chosen))/(len(planes)-pass)
		for _, i := range k.novel(sorted, plane, seen, isChosen, quota-len(chosen)) {
			isChosen[i] = true
			chosen = append(chosen, sorted[i])
		}
	}
	return chosen
}

// sides is the number along each state of a grid with about so many buckets.
func (k *sketch) sides(buckets int) float64 {
	return math.Ceil(math.Pow(float64(buckets), 1/float64(max(len(k.states), 1))))
}

// hullOf widens a hull, which may be nil, to hold some runs.
func (k *sketch) hullOf(hull []interval.Float, runs []*branch) []interval.Float {
	for j, v := range k.states {
		if j == len(hull) {
			hull = append(hull, interval.Point(runs[0].at[v]))
		}
		for _, r := range runs {
			hull[j] = hull[j].Hull(interval.Point(r.at[v]))
		}
	}
	return hull
}
