package rank

import "hyperbarrier.dev/hyperbarrier/internal/strategy"

// strategies are tried in order on each open loop, until one gives a rank that can be proved.
var strategies = strategy.Table[*loop, Budget, proved]{
	// The function 0, for a loop whose accepting edges no run can take and then stay.
	{Name: "rank/zero", Run: zero},
	// How deep a state lies in the accepting guards, for runs that drift out of them.
	{Name: "rank/depth", Run: depth},
	// A state or a gap between two traces, for counters and clocks.
	{Name: "rank/states", Run: states},
	// One of those functions, where it falls by an amount that has no lower bound but never shrinks along a run.
	{Name: "rank/paced", Run: paced},
	// The distance between two traces, in a norm in which the plant contracts, for a plant that forgets its start.
	{Name: "rank/contraction", Applies: comparesTwoRuns, Run: contraction},
	// The distance from an equilibrium in such a norm, for a run that settles in a set of any shape round it.
	{Name: "rank/equilibrium", Applies: followsOneRun, Run: equilibrium},
	// A polynomial for each state of the automaton, by sum-of-squares programs, sparse ones first.
	{Name: "rank/polynomial", Applies: hasDegrees, Run: polynomial},
}

// Strategies lists the names of the ways to find a rank.
func Strategies() []string { return strategies.Names() }

// Budget bounds the search for each rank.
type Budget struct {
	// Degrees are those at which polynomials are synthesised.
	Degrees []int
	// High is the highest degree of a function that needs no such synthesis.
	High int
}
