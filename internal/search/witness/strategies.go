package witness

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// A strategy returns sketches of a policy. Each sketch is completed on the trial runs, and its policy is proposed
// if falsification finds no run that beats it. A run that does becomes a trial, and the sketch is completed again.
type table = strategy.Table[*synthesis, budget, []sketch]

// strategies go from the simplest witnesses to the most contrived.
var strategies = table{
	// What the user's hints give, with the rest filled in by descent.
	{Name: "witness/hints", Applies: hasHints, Run: fromHints},
	// A descent over the moves, from a copy of each earlier trace.
	{Name: "witness/from-copy", Applies: followsATrace, Run: fromCopies},
	// A descent from a constant start and constant inputs.
	{Name: "witness/from-constants", Run: fromConstants},
	// An affine map of the earlier traces that every step keeps exactly: a symmetry, a superposition or a simulation.
	{Name: "witness/relation", Applies: followsATrace, Run: relations},
	// Random moves for each mode, for a patrol that gains nothing until two modes change at once.
	{Name: "witness/random-moves", Applies: hasModes, Run: fromRandomMoves},
	// The best policy so far, with its constants fitted to the trials.
	{Name: "witness/learnt-constants", Run: learnFromBestAndSeed(0)},
	// The best so far, with other values on each side of a visible condition; and then of a second, and a third.
	{Name: "witness/piecewise", Run: piecewise},
	{Name: "witness/piecewise", Applies: gainedBySplits(1), Run: splitFurther},
	{Name: "witness/piecewise", Applies: gainedBySplits(2), Run: splitFurther},
	// The paper's sum-of-squares lemma, for a barrier that larger inputs lower, and for one that they raise.
	{Name: "witness/sos-lemma", Applies: hasSmallSeparation, Run: lemmaForLoweringInputs},
	{Name: "witness/sos-lemma", Applies: hasSmallSeparation, Run: lemmaForRaisingInputs},
	// The best so far, with affine laws of all that it may read fitted to the trials; and then on each side of a split.
	{Name: "witness/learnt-affine", Run: learnFromBestAndSeed(1)},
	{Name: "witness/learnt-affine", Run: piecewiseAffine},
	// Random pairs of moves, for a start that gains nothing without its input.
	{Name: "witness/random-moves", Applies: hasNoModes, Run: fromRandomMoves},
	// Each single move from a best policy that survives simulation and still has no proof.
	{Name: "witness/neighbours", Applies: bestSurvives, Run: neighbours},
}

// moveSources make the moves that descents take. They are asked about each variable of an existential trace, then
// about its states, its inputs, the whole trace and each of its equilibria. An earlier move wins a tie.
var moveSources = strategy.Table[target, budget, []assignments]{
	// What an atom compares the variable with.
	{Name: "witness/comparison", Applies: isOneVariable, Run: comparisons},
	// The values of an earlier trace.
	{Name: "witness/copy", Applies: mayFollow, Run: copies},
	// The variable's limits, 0, and the numbers that atoms compare it with.
	{Name: "witness/number", Applies: isOneVariable, Run: numbers},
	// Points of the initial and input sets, for sets that are no boxes.
	{Name: "witness/point", Applies: isWholeTrace, Run: points},
	// An input that cancels a difference between traces, or holds a state still, in one step.
	{Name: "witness/cancellation", Applies: isWholeTrace, Run: cancellations},
	// Resting at an equilibrium.
	{Name: "witness/equilibrium", Applies: isAtRest, Run: restAtEquilibrium},
	// Linear-quadratic feedback, plain or saturated, that holds an equilibrium or tracks an earlier trace.
	{Name: "witness/feedback", Applies: mayControl, Run: feedback},
}

// Strategies lists the names of the strategies for witnesses, and of the sources of their moves.
func Strategies() []string {
	return slices.Concat(strategies.Names(), moveSources.Names())
}

// budget bounds the work of one strategy.
type budget struct {
	// completions is how often one sketch is completed, if new runs keep beating its policy.
	completions int
	// splits is the most conditions on which the inputs are split, and the most on which the starts are.
	splits int
	// draws is the number of random policies, of each kind.
	draws int
	// A relation is sought from newtonStarts guesses, or from as many as have newtonWork coefficients together.
	newtonStarts, newtonWork int
}

// usualBudget is what every strategy gets.
var usualBudget = budget{completions: 4, splits: 6, draws: 96, newtonStarts: 24, newtonWork: 600}
