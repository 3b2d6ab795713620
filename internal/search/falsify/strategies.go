package falsify

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// Falsification has three stages, and each has a table. At each horizon the seeders gather runs, and the
// optimisers then lower the robustness of the best few. A run that seems to violate the body is rounded to
// short numbers and replayed exactly, and an ending shows how it goes on for ever.

// seeders add candidates to those so far, of which there is always one, and return them all.
var seeders = strategy.Table[*population, steps, []Candidate]{
	// Corners of the initial and input sets, and of their parts in which a premise or a branch holds.
	{Name: "falsify/corners", Run: corners},
	// The best run of the horizon before, for a violation that builds up slowly.
	{Name: "falsify/warm-start", Applies: hasEarlierBest, Run: warmStart},
	// A run into each branch of the dynamics that no other takes, since there the robustness has no slope.
	{Name: "falsify/branches", Applies: hasBranches, Run: coverBranches},
	// Starts just beside one that lies on the boundary of a violation, such as two equal traces.
	{Name: "falsify/boundary", Applies: isFirstHorizon, Run: probeBoundaries},
}

// optimisers return a candidate that is no more robust than the one that they are given.
var optimisers = strategy.Table[*leader, steps, Candidate]{
	// Each atom pushed to its extremes along the gradient, which gives a linear system's worst run at once.
	{Name: "falsify/gradient", Applies: isRobust, Run: followGradients},
	// Random changes that lower the robustness, for what no gradient points to.
	{Name: "falsify/random-descent", Applies: isRobust, Run: descendRandomly},
}

// endings turn an exact run into a checked counterexample. The simplest comes first.
var endings = strategy.Table[*exactRun, endingBudget, *proof.Proof]{
	// A prefix that violates the body however it goes on.
	{Name: "falsify/bad-prefix", Applies: mayStop, Run: stopAtBadPrefix},
	// States and inputs that repeat exactly.
	{Name: "falsify/cycle", Applies: repeats, Run: closeCycle},
	// A set that the last inputs keep, for a run that only tends to its limit.
	{Name: "falsify/invariant-tail", Applies: mayGoOn, Run: encloseTail},
	// New last inputs, from a linear program, that bring an affine system to rest inside a restricted domain.
	{Name: "falsify/steer-to-rest", Applies: canSteer, Run: steerToRest},
}

// outliers come last, for the counterexamples that no run at the manifest's own scale, within the horizons, comes near.
var outliers = strategy.Table[*certifier, outlierBudget, *proof.Proof]{
	// Runs of up to 98,304 steps, for as long as their margins shrink.
	{Name: "falsify/late-runs", Applies: mayFailLate, Run: lateRuns},
	// Starts and inputs up to ten orders of magnitude further out, where their sets have no end.
	{Name: "falsify/distant-runs", Run: distantRuns},
	// Starts and inputs on lines that exact arithmetic decides, for a first letter that holds in a sliver or far away.
	{Name: "falsify/exact-starts", Applies: hasNonlinearCondition, Run: exactStarts},
}

// outlierBudget bounds the runs that are replayed exactly, and the conjunctions in which an exact point is looked for.
type outlierBudget struct{ runs, conjunctions int }

// forOutliers is small, since every formula that holds pays for it.
var forOutliers = outlierBudget{runs: 4, conjunctions: 8}

// Strategies lists the names of the strategies of falsification.
func Strategies() []string {
	return slices.Concat(seeders.Names(), optimisers.Names(), endings.Names(), outliers.Names())
}

// steps is a budget of simulated steps.
type steps int

// horizons are the lengths of the runs that are tried, in turn: from 24 to 3,072 steps.
var horizons = []int{2 * simulate.CommonPeriod, 8 * simulate.CommonPeriod, 32 * simulate.CommonPeriod, 256 * simulate.CommonPeriod}

// endingBudget bounds the work on one exact run.
type endingBudget struct {
	// degree is the highest of a tail's invariant.
	degree int
	// unknowns is the most inputs, over all steps and traces, of one linear program.
	unknowns int
}

// forEachEnding is small, since most runs that need an ending have none.
var forEachEnding = endingBudget{degree: 2, unknowns: 128}
