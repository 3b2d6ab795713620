package search

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/rank"
)

// Strategies lists the name of every strategy that a search may run, family by family.
func Strategies() []string {
	return slices.Concat(invariant.Strategies(), rank.Strategies())
}
