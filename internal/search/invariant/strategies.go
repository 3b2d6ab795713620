package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

type table = strategy.Table[*Search, Budget, findings]

// findings is what a strategy returns.
type findings struct {
	// candidates lists guesses by location. The largest subset that seems inductive becomes lemmas.
	candidates [][]model.Set
	// inductive lists, by location, lemmas that need no such test.
	inductive [][]model.Set
	// tentative drops the new lemmas unless they finish the search, since they multiply the cases of each program.
	tentative bool
	// preliminary says that they only prepare the next strategy, so that it is too early to ask whether they are enough.
	preliminary bool
	// goalDegree is the degree up to which, from now on, the goal's own synthesis is worth its cost.
	goalDegree int
}

// everywhere proposes the same candidates at every location.
func (s *Search) everywhere(candidates ...model.Set) [][]model.Set {
	return slices.Repeat([][]model.Set{candidates}, s.clauses.Locations)
}

const cellsByValueName = "invariant/cells-by-value"

// strategies are tried in order, until the lemmas are enough. One that depends on the degree has a row for each, so
// that a search which resumes another knows what is left to try.
var strategies = slices.Concat(table{
	// The empty set, where no run arrives. A goal costs too much to be tried with no more known than that.
	{Name: "invariant/unreachable", Applies: hasNoGoal, Run: unreachable},
	// The affine equalities that every step keeps, by exact linear algebra.
	{Name: "invariant/equalities", Run: equalities},
	// Pieces of the hints, the property and the initial set, and with nonlinear dynamics the states' signs.
	{Name: "invariant/literals", Run: literals},
	// Such pieces that hold only for one sign of a drift that never changes, as when a loop ends just if its stride is positive.
	{Name: "invariant/drifts", Applies: hasSteadyDrifts, Run: drifts},
	// Ends the search before the costly strategies, if the very step that enters a location breaks its query.
	{Name: "invariant/overlap", Applies: hasNoGoal, Run: overlap},
	// Ends it if a simulated run breaks a query.
	{Name: "invariant/crossing", Applies: canSimulate, Run: crossing},
	// The least inductive bounds of the states, the gaps between traces and the real left eigenvectors.
	{Name: "invariant/bounds", Run: coarseBounds},
	// In a network, an ellipsoid for each part of several states, such as a mass with its speed.
	{Name: "invariant/part-bounds", Applies: canBoundParts, Run: partBounds},
	// A union of such bounds, with a cell for each value of the states that take only a few, such as a switch or a clock.
	{Name: cellsByValueName, Run: cellsByValue},
	// For runs that jump from side to side: they stay off a boundary, or in the orbit of the initial set.
	{Name: "invariant/punctures", Applies: hasFewStates, Run: punctures},
	// A union with a cell for each case of the first step, such as the side to which a witness turns.
	{Name: "invariant/cells-by-entry", Applies: canSplitByEntry, Run: cellsByEntry},
	// Cells by value again, for a long counter or a program with many lines.
	{Name: "invariant/cells-by-count", Applies: hasCounter, Run: cellsByCount},
	// The paper's barriers, by sum-of-squares programs: one for each case of a query that is still open.
	linearBarrierRow(false),
	barrierRow("invariant/quadratic-barrier", 2),
	// In a network a linear barrier costs nearly as much as a quadratic one, and is far rarer.
	linearBarrierRow(true),
	// In a network, the bounds that follow from a constraint over all the parts. Their proof grows with the square of its size.
	{Name: "invariant/wide-bounds", Applies: hasWideEntry, Run: wideBounds},
	// Closer bounds, also of conserved quadratics and of the property some steps ahead. They cost less than degree 4.
	{Name: "invariant/fine-bounds", Applies: canBoundFinely, Run: fineBounds},
}, higherBarrierRows())

// Strategies lists the names of the ways to find lemmas.
func Strategies() []string { return strategies.Names() }

func hasNoGoal(s *Search, _ Budget) bool { return s.options.Goal == nil }

func hasFewStates(s *Search, _ Budget) bool { return !s.hasManyStates() }

func barrierRow(name string, degree int) strategy.Strategy[*Search, Budget, findings] {
	return strategy.Strategy[*Search, Budget, findings]{
		Name:    name,
		Applies: func(_ *Search, budget Budget) bool { return budget.synthesises(degree) },
		Run: func(ctx context.Context, s *Search, _ Budget) (findings, error) {
			return findings{goalDegree: degree}, s.barriers(ctx, degree)
		},
	}
}

func linearBarrierRow(forManyStates bool) strategy.Strategy[*Search, Budget, findings] {
	row := barrierRow("invariant/linear-barrier", 1)
	row.Applies = func(s *Search, budget Budget) bool {
		return s.hasManyStates() == forManyStates && budget.synthesises(1)
	}
	return row
}

func higherBarrierRows() (rows table) {
	// maxDegree is the most that search.maxDegree may be.
	const maxDegree = 20
	for degree := 3; degree <= maxDegree; degree++ {
		rows = append(rows, barrierRow("invariant/higher-barrier", degree))
	}
	return rows
}
