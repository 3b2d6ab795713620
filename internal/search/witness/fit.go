package witness

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// A fit looks at the firstSteps of each trial. In each of its refinements, it looks growth times as far along the
	// worstTrials of those that its solution fails.
	firstSteps  = 3
	refinements = 8
	growth      = 4
	worstTrials = 3
)

var errNoSolution = errors.New("no member of its template meets the trials")

func (f *fit) stepsOf(t trial) int { return min(t.steps, max(firstSteps, f.steps[t.scenario])) }

// solve fits the coefficients, from a start, to as much of the trials as it takes to pass them all. It returns the best
// that it found, and whether no residual is left there.
func (f *fit) solve(ctx context.Context, at []float64) (best []float64, isExact bool) {
	all := make([]int, len(at))
	for k := range all {
		all[k] = k
	}
	for range refinements {
		var squares float64
		at, squares = leastSquares(ctx, f.linearise, at, all)
		if isExact = squares < solved; !isExact || !f.lookFurther(at) {
			break
		}
	}
	return at, isExact
}

// lookFurther reports whether some coefficients fail a trial of which the fit had not seen all.
func (f *fit) lookFurther(at []float64) bool {
	type failure struct {
		trial
		cost float64
	}
	var failures []failure
	machine := f.machine.WithParameters(at)
	for _, t := range f.trials {
		if f.stepsOf(t) == t.steps {
			continue
		}
		if cost := f.shortfall(machine, t); cost > simulate.Doubtful {
			failures = append(failures, failure{t, cost})
		}
	}
	slices.SortStableFunc(failures, func(a, b failure) int { return cmp.Compare(b.cost, a.cost) })
	for _, worst := range failures[:min(len(failures), worstTrials)] {
		f.steps[worst.scenario] = growth * f.stepsOf(worst.trial)
	}
	return len(failures) > 0
}

// shortfall is the cost of a whole trial. An unstable plant blows up the rounding errors of a relation, so there it is
// that of the run which is put back on the relation at each step.
func (f *fit) shortfall(machine *simulate.Machine, t trial) float64 {
	cost := objective{trials: []trial{t}}.cost(machine, numeric.Huge)
	if cost <= simulate.Doubtful || !f.isRelation {
		return cost
	}
	whole := newNormalEquations(len(f.coefficients))
	f.lineariseRun(machine, t, t.steps, whole)
	return math.Sqrt(whole.squares)
}

// rounded returns a policy with short numbers, near coefficients that leave no residual.
func (f *fit) rounded(ctx context.Context, at []float64) (policy, error) {
	units := f.units(f.synthesis)
	for range refinements {
		weights, found := rational(ctx, f.linearise, at, units)
		if chart, applies := f.cayleyChart(); applies && !found {
			weights, found = chart.rational(ctx, f.linearise, at, units)
		}
		if !found {
			break
		}
		if at = floats(weights); !f.lookFurther(at) {
			return f.member(f.synthesis, weights), nil
		}
		if at, found = f.solve(ctx, at); !found {
			break
		}
	}
	return policy{}, errNoSolution
}

func floats(weights []*big.Rat) (at []float64) {
	for _, weight := range weights {
		at = append(at, numeric.Float(weight))
	}
	return at
}
