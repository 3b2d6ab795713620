package finite

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

var errSwitchedOff = errors.New("the complete check is switched off")

// Strategies lists the names of the table.
func Strategies() []string { return strategies.Names() }

// strategies run in rounds of rising budgets. The first certificate ends the search.
var strategies = strategy.Table[*question, finite.Limits, *finite.Certificate]{
	// The product with the automaton, determinised at each alternation. It is complete, and needs no guide.
	{Name: "finite/product", Run: product},
	// A strategy for the existential traces, which spares the determinisation their states.
	{Name: "finite/game", Applies: alternates, Run: game},
	// The least sets of existential states that follow a universal run. It is complete for safety.
	{Name: "finite/subsets", Applies: alternates, Run: subsets},
	// The determinisation again, of only the runs that have hope, and only until one of them wins by itself. It is complete.
	{Name: "finite/prospects", Applies: alternates, Run: byProspects},
}

func alternates(q *question, _ finite.Limits) bool { return q.alternates() }

func product(ctx context.Context, q *question, budget finite.Limits) (*finite.Certificate, error) {
	return q.settle(ctx, budget, nil)
}
