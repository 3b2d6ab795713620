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
	// The same from a constant start and constant inputs.
	{Name: "witness/from-constants", Run: fromConstants},
	// Random moves for each mode, for a patrol that gains nothing until two modes change at once.
	{Name: "witness/random-moves", Applies: hasModes, Run: fromRandomMoves},
	// For affine dynamics, the affine simulations x[q] = M*x[p] + m. The family is exact, and its parameters are tuned.
	{Name: "witness/affine-simulation", Applies: maySimulate, Run: affineSimulations},
	// The best policy so far, with its starts and constant inputs tuned.
	{Name: "witness/tuned-offsets", Run: tunedOffsets},
	// The best so far, with other values on each side of a visible condition, of a forecast of one, or of an input's middle.
	{Name: "witness/piecewise", Run: piecewise},
	// The paper's sum-of-squares lemma, for a barrier that larger inputs lower, and for one that they raise.
	{Name: "witness/sos-lemma", Applies: hasSmallSeparation, Run: lemmaForLoweringInputs},
	{Name: "witness/sos-lemma", Applies: hasSmallSeparation, Run: lemmaForRaisingInputs},
	// The best so far, with tuned, saturated feedback for its inputs, and starts that follow the trace before.
	{Name: "witness/tuned-gains", Run: tunedGains},
	// Random pairs of moves, for a start that gains nothing without its input.
	{Name: "witness/random-moves", Applies: hasNoModes, Run: fromRandomMoves},
	// Each single move from a best policy that survives simulation and still has no proof.
	{Name: "witness/neighbours", Applies: bestSurvives, Run: neighbours},
}

// followUps run after each proposal of the strategies, and start from it.
var followUps = table{
	// A piecewise policy with something to reach, changed to reach it soon and by a wide margin.
	{Name: "witness/wide-margin", Applies: reachesPiecewise, Run: widenMargin},
}

// moveSources make the moves that descents take. They are asked about each variable of an existential trace, then
// about its states, its inputs, the whole trace and each of its equilibria. An earlier move wins a tie.
var moveSources = strategy.Table[target, budget, []assignments]{
	// What an atom compares the variable with.
	{Name: "witness/comparison", Applies: isOneVariable, Run: comparisons},
	// The values of an earlier trace.
	{Name: "witness/copy", Applies: mayFollow, Run: copies},
	// Those values, reflected in the middle of their range.
	{Name: "witness/mirror", Applies: mayFollow, Run: mirrors},
	// The variable's limits, the numbers that atoms compare it with, and numbers between those.
	{Name: "witness/number", Applies: isOneVariable, Run: numbers},
	// An input that switches between its limits to keep a state in a band, as a thermostat does.
	{Name: "witness/relay", Applies: isOneInput, Run: relays},
	// An earlier trace with some variables mirrored and some swapped, where the dynamics allow it.
	{Name: "witness/symmetry", Applies: mayReflect, Run: symmetries},
	// The same with a pair of variables turned by a right angle, for dynamics that rotate.
	{Name: "witness/quarter-turn", Applies: mayTurn, Run: quarterTurns},
	// A multiple of an earlier trace, by a factor that the formula names.
	{Name: "witness/scaling", Applies: isWholeTrace, Run: scalings},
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
	return slices.Concat(strategies.Names(), followUps.Names(), moveSources.Names())
}

// budget bounds the work of one strategy.
type budget struct {
	// completions is how often one sketch is completed, if new runs keep beating its policy.
	completions int
	// splits is the most conditions on which the inputs are split, and the most on which the starts are.
	splits int
	// draws is the number of random policies, of each kind.
	draws int
	// symmetries is the most maps of each kind.
	symmetries int
}

// usualBudget is what every strategy gets.
var usualBudget = budget{completions: 4, splits: 6, draws: 96, symmetries: 12}
