package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	poolSize   = 48
	trialSteps = 4 * simulate.CommonPeriod
	// fewTrials is the size of a pool below which its runs are made longer, since they are then cheap.
	fewTrials = 4
	// Where starts or inputs have no bound, distantTrials begin up to distantRadii out. A constant would outdo the others.
	distantTrials, distantRadii = 8, 30
	// longRun is the fewest steps after which a run that has not yet succeeded may be given up.
	longRun = 16 * trialSteps
	// definiteWeight makes a failure that has happened count for more than one that only seems to be coming.
	definiteWeight = 10
)

// trial is a scenario with the number of steps for which it is run.
type trial struct {
	scenario *simulate.Scenario
	steps    int
}

func firstTrials(ctx context.Context, machine *simulate.Machine) (trials []trial) {
	pool := machine.Pool(ctx, poolSize)
	for _, scenario := range pool {
		trials = append(trials, trial{scenario, trialSteps * max(1, fewTrials/len(pool))})
	}
	random := numeric.Seeded()
	distant := func(c simulate.Choice) simulate.Choice {
		c.Region, c.At = c.Region.Distant(c.At, distantRadii, random)
		return c
	}
	for _, scenario := range pool[:min(len(pool), distantTrials)] {
		far := scenario.Unrolled(1)
		if far.Start.Region.IsUnbounded() || far.Stem[0].Region.IsUnbounded() {
			far.Start, far.Stem[0] = distant(far.Start), distant(far.Stem[0])
			trials = append(trials, trial{far, trialSteps})
		}
	}
	return trials
}

// addTrial puts a trial first, where it soonest shows that a policy is no better.
func (s *synthesis) addTrial(t trial) { s.trials = slices.Insert(s.trials, 0, t) }

// objective is the sum of the shortfalls on some trials.
type objective struct {
	trials []trial
	// margin is the scaled depth inside each set that a run must reach to cost nothing.
	margin float64
}

// upTo looks at only the first steps of each trial.
func (o objective) upTo(steps int) objective {
	o.trials = slices.Clone(o.trials)
	for k := range o.trials {
		o.trials[k].steps = steps
	}
	return o
}

// cost gives up once the sum is above the cutoff.
func (o objective) cost(machine *simulate.Machine, cutoff float64) (sum float64) {
	for _, t := range o.trials {
		definite, eventual := machine.Shortfall(t.scenario, t.steps, o.margin)
		sum += definiteWeight*definite + eventual
		if sum > cutoff {
			break
		}
	}
	return sum
}

// rated is a policy with its cost.
type rated struct {
	policy
	cost float64
}

// passing is the objective of just passing the trials.
func (s *synthesis) passing() objective { return objective{trials: s.trials} }

func (s *synthesis) guided(p policy) *simulate.Machine {
	return s.machine.Guided(s.witnesses(p), s.Modes)
}

func (s *synthesis) rate(p policy) rated { return s.rateBy(s.passing(), p, numeric.Huge) }

// rateBy gives the right cost only up to the cutoff.
func (s *synthesis) rateBy(o objective, p policy, cutoff float64) rated {
	return rated{p, o.cost(s.guided(p), cutoff)}
}

// passesTrials reports whether no trial beats a policy. One with a cost may only be slow.
func (s *synthesis) passesTrials(r rated) bool {
	switch {
	case r.cost <= simulate.Doubtful:
		return true
	case r.cost >= numeric.Huge:
		return false
	}
	machine := s.guided(r.policy)
	return !slices.ContainsFunc(s.trials, func(t trial) bool { return t.beats(machine) })
}

// counterexample gives falsification one round to find a run that beats a policy. That looks where the formula is at
// risk, and a witness must be legal everywhere, so the first step from each corner of the initial set comes before it.
func (s *synthesis) counterexample(ctx context.Context, p policy) (trial, bool) {
	machine := s.guided(p)
	for _, start := range s.machine.AnyStarts(ctx) {
		opening := *s.trials[len(s.trials)-1].scenario
		opening.Start = start
		if definite, _ := machine.Shortfall(&opening, 1, 0); definite > simulate.Doubtful {
			return trial{&opening, trialSteps}, true
		}
	}
	for candidate := range falsify.Violations(ctx, machine, 1) {
		if t := (trial{candidate.Scenario, candidate.Horizon}); t.beats(machine) {
			return t, true
		}
	}
	return trial{}, false
}

// beats reports whether a trial fails for good, or has not succeeded after long and no longer gets nearer.
func (t trial) beats(machine *simulate.Machine) bool {
	long := max(longRun, t.steps)
	for _, steps := range []int{t.steps, long} {
		definite, eventual := machine.Shortfall(t.scenario, steps, 0)
		if definite > simulate.Doubtful {
			return true
		}
		if eventual <= simulate.Doubtful {
			return false
		}
	}
	// Progress is measured over an eighth more steps.
	longer := 2 * long
	_, before := machine.Shortfall(t.scenario, longer, 0)
	definite, after := machine.Shortfall(t.scenario, longer+longer/8, 0)
	return definite > simulate.Doubtful || after > simulate.Doubtful && after >= before
}
