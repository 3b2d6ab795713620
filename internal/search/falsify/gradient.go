package falsify

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxTargets = 8
	// runsPerTarget is about what the pushes of one polynomial cost, in runs of the whole horizon.
	runsPerTarget = 8
	// nonlinearFactor is how much more they cost where each extreme input takes a nonlinear optimisation.
	nonlinearFactor = 12
	// repeatedPushes is how often a run is pushed towards the same step. Nonlinear dynamics change their slopes.
	repeatedPushes = 2
)

// followGradients drives each polynomial of the atoms, up and down, as far as the inputs can. For a linear system
// that gives the worst run at once, however often its inputs must switch.
func followGradients(ctx context.Context, l *leader, budget steps) (Candidate, error) {
	targets := l.atomPolynomials()
	l.random.Shuffle(len(targets), func(i, j int) { targets[i], targets[j] = targets[j], targets[i] })
	affordable := l.runs(budget) / runsPerTarget
	if l.Problem.LegalInputs(0, len(l.Problem.Prefix)).Degree() > 1 {
		affordable /= nonlinearFactor
	}
	best := l.best
	for _, target := range targets[:min(len(targets), maxTargets, affordable)] {
		for _, sign := range []float64{1, -1} {
			best = l.push(l.Scaling.Normalised(target).Affine(sign, 0), best)
		}
	}
	return best, ctx.Err()
}

func (s *search) atomPolynomials() (all []poly.Poly) {
	for _, atom := range s.Problem.Atoms {
		for c := range atom.Set.Constraints() {
			if !slices.ContainsFunc(all, c.Poly().Equal) {
				all = append(all, c.Poly())
			}
		}
	}
	return all
}

// push raises a target at the last steered step, and then afresh at the step where it peaks. It returns the
// best of those runs and the given one.
func (l *leader) push(target numeric.Poly, best Candidate) Candidate {
	pushed := l.best.Scenario
	for pass := 0; pass <= repeatedPushes && !best.isClear(); pass++ {
		if pass < repeatedPushes {
			pushed = l.Pushed(pushed, target, l.steered())
		} else {
			pushed = l.Pushed(l.best.Scenario, target, l.peak(l.best.Scenario, target))
		}
		if trial := l.rate(pushed); trial.Robustness < best.Robustness {
			best = trial
		}
	}
	return best
}

// peak returns the steered step at which a target is highest.
func (s *search) peak(scenario *simulate.Scenario, target numeric.Poly) (peak int) {
	highest := math.Inf(-1)
	step := 0
	s.Visit(scenario, s.steered(), func(x numeric.Point) {
		if value := target.At(x); value > highest {
			highest = value
			peak = step
		}
		step++
	})
	return peak
}
