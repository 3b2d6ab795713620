package reach

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// strategies are tried in order, until one finds a cover.
var strategies = strategy.Table[*Search, Budget, *proof.Cover]{
	// Zonotopes along time, from a few pieces of the start: for bounded formulas, and for loops that forget. A linear
	// loop is followed to its true gain.
	{Name: "cover/tubes", Applies: maySettle, Run: shortTubes},
	// Boxes in a tree, halved where a spurious run goes: for attractors, cycles and liveness in a few states.
	{Name: "cover/cells", Applies: hasFewStates, Run: byCells},
	// Tubes again, from many pieces.
	{Name: "cover/tubes", Applies: maySettle, Run: longTubes},
	// Cells in more states, which only a wide margin makes few enough.
	{Name: "cover/cells", Applies: hasSeveralStates, Run: byCells},
}

// Strategies lists the names of the ways to find a cover.
func Strategies() []string { return strategies.Names() }

func maySettle(s *Search, _ Budget) bool { return !s.survey.diverges }
