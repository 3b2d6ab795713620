package search

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/rank"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
)

// Strategies lists the name of every strategy that a search may run, family by family.
func Strategies() []string {
	return slices.Concat(invariant.Strategies(), rank.Strategies(), witness.Strategies(), falsify.Strategies())
}
