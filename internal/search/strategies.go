package search

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/search/control"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/finite"
	"hyperbarrier.dev/hyperbarrier/internal/search/fixedrun"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/prophecy"
	"hyperbarrier.dev/hyperbarrier/internal/search/rank"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// Strategies lists the name of every strategy that a search may run, family by family.
func Strategies() []string {
	return slices.Concat([]string{naturalCoordinates}, reachStrategies.Names(), unrollings.Names(), invariant.Strategies(), rank.Strategies(), reach.Strategies(), control.Strategies(), witness.Strategies(), prophecy.Strategies(), []string{fixedrun.Name}, falsify.Strategies(), finite.Strategies(), prover.Strategies())
}

// reachStrategies look for a set of one trace's states that no run leaves, which a proof may then assume of every
// trace. The first to succeed gives it.
var reachStrategies = strategy.Table[*searcher, reachBudget, model.Set]{
	// The domain itself.
	{Name: "reach/domain", Applies: hasDomainToProve, Run: wholeDomain},
	// An invariant within it, where steps from its corners leave it but no run gets there.
	{Name: "reach/domain-subset", Applies: hasDomainToProve, Run: domainSubset},
	// The list of the states that runs visit, if those are few.
	{Name: "reach/finite", Applies: mayLookBeyondDomain, Run: finiteReach},
	// An invariant within a box round the simulated runs. A lemma about a function needs its range. And nonlinear dynamics
	// relate two traces only while each is bounded, which is far cheaper to show of one.
	{Name: "reach/simulated", Applies: needsBounds, Run: simulatedReach},
}

const notUnrolled = "unrolling/none"

// unrollings are the automata along which invariants and ranks are sought. Each step that is unrolled has sets of its
// own, and the later steps get tighter ones. All but one get only the quick strategies.
var unrollings = strategy.Table[witnessed, invariant.Budget, struct{}]{
	// Just the start apart from the rest. This decides most formulas, so it goes before any costly strategy.
	{Name: "unrolling/first-step", Run: unrolled(1)},
	// For a short transient.
	{Name: "unrolling/short", Applies: affordsShortUnrolling, Run: unrolled(shortUnrolling)},
	// The automaton as it is, with the whole budget.
	{Name: notUnrolled, Applies: isThorough, Run: asItIs},
	// The steps counted modulo a period, for a goal that recurs in step with a rotation.
	{Name: "unrolling/periodic", Applies: hasLoopsToBreak, Run: periodically},
	// For a long transient, or a goal that takes many steps to reach. It waits for the second round of tasks.
	{Name: "unrolling/long", Applies: affordsLongUnrolling, Run: unrolled(longUnrolling)},
}
