package simulate

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// horizons are the lengths of the runs that a hunt tries, in turn.
var horizons = []int{2 * periods, 8 * periods, 32 * periods, 256 * periods}

const (
	// firstBudget is the number of steps of a small system that the first round spends on each horizon.
	firstBudget = 12000
	// Doubtful is above the cost of a run that only touches boundaries, and below that of any real miss.
	Doubtful = numeric.Miss / 2
)

// Suspect is a run that seems to violate the body.
type Suspect struct {
	*Scenario
	Horizon int
	// Cost is 0 if the violation is clear, and at most Doubtful.
	Cost float64
}

type hunt struct {
	*Machine
	ctx        context.Context
	random     *rand.Rand
	prefixOnly bool
	horizon    int
	budget     int
}

// Hunt yields runs that seem to violate the body, short ones first. Each round spends four times as many
// steps as the one before, so the work is the same on every machine.
func (m *Machine) Hunt(ctx context.Context, rounds int) iter.Seq[Suspect] {
	return m.hunt(ctx, rounds, false)
}

// Crosses reports whether a short hunt finds a prefix that violates the body however it goes on.
func (m *Machine) Crosses(ctx context.Context) bool {
	for suspect := range m.hunt(ctx, 1, true) {
		if suspect.Cost == 0 {
			return true
		}
	}
	return false
}

func (m *Machine) hunt(ctx context.Context, rounds int, prefixOnly bool) iter.Seq[Suspect] {
	return func(yield func(Suspect) bool) {
		h := hunt{Machine: m, ctx: ctx, random: numeric.Seeded(), prefixOnly: prefixOnly}
		var best *Scenario
		for round := range rounds {
			pool := m.Pool(ctx, 48<<round)
			for _, h.horizon = range horizons[:min(len(horizons), 3+round)] {
				if len(pool) == 0 || ctx.Err() != nil {
					return
				}
				h.budget = firstBudget << (2 * round) * 4 / max(4, len(m.states))
				seeds := slices.Clone(pool[:min(len(pool), max(8, h.budget/h.horizon))])
				if best != nil {
					seeds = append(seeds, best)
				}
				for k, suspect := range h.pursue(append(seeds, h.explore(seeds)...)) {
					if k == 0 {
						best = suspect.Scenario
					}
					if suspect.Cost <= Doubtful && !yield(suspect) {
						return
					}
				}
			}
		}
	}
}

func (h *hunt) rated(s *Scenario) Suspect {
	return Suspect{s, h.horizon, h.innocence(s, h.horizon, h.prefixOnly)}
}

// pursue improves the best few seeds, and returns them from the best.
func (h *hunt) pursue(seeds []*Scenario) []Suspect {
	const followed, maxProbed = 3, 16
	var suspects []Suspect
	for _, s := range seeds {
		suspects = append(suspects, h.rated(s))
	}
	// Runs that lie on the boundary of a violation all cost the same, and it may be just beside any of them.
	for k, probed := 0, 0; k < len(suspects) && probed < maxProbed && h.horizon == horizons[0]; k++ {
		if cost := suspects[k].Cost; cost >= numeric.Miss && cost < 3*numeric.Miss {
			suspects[k], probed = h.probe(suspects[k]), probed+1
		}
	}
	byCost := func(a, b Suspect) int { return cmp.Compare(a.Cost, b.Cost) }
	slices.SortStableFunc(suspects, byCost)
	suspects = suspects[:min(len(suspects), followed)]
	for k := 0; k < len(suspects) && suspects[0].Cost > 0 && suspects[k].Cost < numeric.Huge; k++ {
		suspects[k] = h.descend(h.pushed(suspects[k]), h.budget/followed, h.rated)
		if suspects[k].Cost == 0 {
			break
		}
	}
	slices.SortStableFunc(suspects, byCost)
	return suspects
}

// probe tries starts close to a suspect's, and returns the first that does better.
func (h *hunt) probe(suspect Suspect) Suspect {
	for reach := 0.03; reach > 1e-7; reach /= 1.5 {
		near := *suspect.Scenario
		near.Start.At = near.Start.Region.Nudge(near.Start.At, reach, h.random)
		if trial := h.rated(&near); trial.Cost < numeric.Miss {
			return trial
		}
	}
	return suspect
}

// explore steers runs into the branches of the dynamics, since a branch that no run takes gives no slope.
func (h *hunt) explore(seeds []*Scenario) (found []*Scenario) {
	branches := h.branches()
	for _, branch := range branches {
		set := h.Scaling.Set(branch)
		distance := func(s *Scenario) Suspect {
			least := Suspect{Scenario: s, Cost: numeric.Huge}
			h.simulate(s, h.horizon/2, 0, func(x numeric.Point, _ int) { least.Cost = min(least.Cost, set.Cost(x, numeric.Judge{})) })
			return least
		}
		nearest := distance(seeds[0])
		for _, s := range seeds[1:] {
			if nearest.Cost == 0 {
				break
			}
			if other := distance(s); other.Cost < nearest.Cost {
				nearest = other
			}
		}
		if nearest.Cost > 0 {
			found = append(found, h.descend(nearest, h.budget, distance).Scenario)
		}
	}
	return found
}

// descend keeps each random change that lowers the cost, with a step that follows how often that happens.
func (h *hunt) descend(best Suspect, steps int, rate func(*Scenario) Suspect) Suspect {
	reach := 0.3
	for ; steps > 0 && best.Cost > 0 && h.ctx.Err() == nil; steps -= h.horizon {
		trial := rate(h.changed(best.Scenario, reach))
		if trial.Cost < best.Cost {
			reach = min(3*reach, 1)
		} else if reach *= 0.85; reach < 1e-9 {
			reach = 1
		}
		if trial.Cost <= best.Cost {
			best = trial
		}
	}
	return best
}

// changed moves the start, or the inputs of some steps, or of the loop.
func (h *hunt) changed(s *Scenario, reach float64) *Scenario {
	random, length := h.random, h.horizon/2
	vary := func(c Choice, pools [][]Choice, fresh bool) Choice {
		if fresh {
			return pick(pools[random.IntN(len(pools))], random)
		}
		return Choice{c.Region, c.Region.Nudge(c.At, reach, random)}
	}
	if len(h.inputs) == 0 || random.IntN(3) == 0 {
		changed := *s
		changed.Start = vary(s.Start, h.samplers.starts, random.IntN(6) == 0)
		return &changed
	}
	s = s.unrolled(length)
	// Early steps and short spans come up more often.
	skewed := func() int { return int(math.Pow(float64(length+1), random.Float64())) - 1 }
	first := skewed()
	input := vary(s.Stem[first], h.samplers.inputs, random.IntN(2) == 0)
	switch random.IntN(6) {
	case 0:
		s.Stem, s.Loop = s.Stem[:first], []Choice{input}
	case 1:
		s.Loop = append(s.Loop[:min(len(s.Loop), random.IntN(4))], input)
		s.Stem = s.Stem[:first]
	case 2:
		s.Stem = slices.Insert(s.Stem, first, input)[:len(s.Stem)]
	default:
		for t, end := first, min(first+1+skewed(), length); t < end; t++ {
			s.Stem[t] = input
		}
	}
	return s
}

// pushed drives each polynomial of the atoms, up and down, as far as the inputs can. For a linear system
// that gives the worst run at once, however often its inputs must switch.
func (h *hunt) pushed(best Suspect) Suspect {
	const maxTargets, passes = 8, 3
	var targets []poly.Poly
	for _, atom := range h.Problem.Atoms {
		for c := range atom.Set.Constraints() {
			if !slices.ContainsFunc(targets, c.Poly().Equal) {
				targets = append(targets, c.Poly())
			}
		}
	}
	h.random.Shuffle(len(targets), func(i, j int) { targets[i], targets[j] = targets[j], targets[i] })
	base := best.Scenario
	for _, target := range targets[:min(len(targets), maxTargets, h.budget/(8*h.horizon*h.pushCost()))] {
		for _, sign := range []float64{1, -1} {
			objective, s := h.Scaling.Normalised(target).Affine(sign, 0), base
			for pass := 0; pass < passes && best.Cost > 0; pass++ {
				// The last pass starts afresh from the step at which the objective peaks.
				if pass == passes-1 {
					s = h.push(base, objective, h.peak(base, objective))
				} else {
					s = h.push(s, objective, h.horizon/2)
				}
				if trial := h.rated(s); trial.Cost < best.Cost {
					best = trial
				}
			}
		}
	}
	return best
}

// pushCost is higher where finding an extreme input takes a climb along a curve.
func (h *hunt) pushCost() int {
	if h.Problem.InputSet.Degree() > 1 {
		return 12
	}
	return 1
}

func (h *hunt) peak(s *Scenario, objective numeric.Poly) (step int) {
	highest, t := math.Inf(-1), 0
	h.simulate(s, h.horizon/2, 0, func(x numeric.Point, _ int) {
		if value := objective.At(x); value > highest {
			highest, step = value, t
		}
		t++
	})
	return step
}

// push moves every choice to the extreme that the objective's gradient at one step points to.
func (h *hunt) push(s *Scenario, objective numeric.Poly, step int) *Scenario {
	var points []numeric.Point
	var modes []int
	h.simulate(s, step+1, 0, func(x numeric.Point, mode int) { points, modes = append(points, slices.Clone(x)), append(modes, mode) })
	s = s.unrolled(len(points))
	slopes := h.Scaling.Origin()
	// through adds to the slopes what reaches the objective by way of some assignments.
	through := func(assignments []assignment, x, later numeric.Point) {
		for _, a := range slices.Backward(assignments) {
			weight := later[a.v]
			a.value.Piece(x).Slopes(x, func(v poly.Var, slope float64) { slopes[v] += weight * slope })
		}
	}
	for t, x := range slices.Backward(points) {
		later := slopes
		if slopes = h.Scaling.Origin(); t == len(points)-1 {
			objective.Slopes(x, func(v poly.Var, slope float64) { slopes[v] += slope })
		}
		through(h.dynamics, x, later)
		if through(h.choices[modes[t]], x, slopes); len(h.inputs) > 0 {
			s.Stem[t].At = s.Stem[t].Region.Extreme(slopes, s.Stem[t].At)
		}
	}
	through(h.starts, points[0], slopes)
	s.Start.At = s.Start.Region.Extreme(slopes, s.Start.At)
	return s
}
