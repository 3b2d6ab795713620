package invariant

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// inherited is the origin of the lemmas that an earlier search found.
const inherited = "an earlier search"

// Lemmas returns, by location, what seems inductive. A search with a higher degree can resume from them, unless a
// candidate was left out for its degree: then every strategy is worth running again.
func (s *Search) Lemmas() (lemmas [][]model.Set, resumable bool) { return s.lemmas, !s.heldBack }

// Resume goes on from a search of the same clauses that failed with a lower highest degree: Solve starts with its
// lemmas, and skips the strategies that it ran. The lemmas are not trusted, since those that are needed are certified
// like any other. If they do not fit the clauses, the search starts from nothing.
func (s *Search) Resume(high int, lemmas [][]model.Set) {
	misfit := func(own []model.Set) bool { return !s.readsStates(model.And(own...).Vars()) }
	if len(lemmas) != s.clauses.Locations || slices.ContainsFunc(lemmas, misfit) {
		return
	}
	none := slices.Clone(s.lemmas)
	for location, own := range lemmas {
		s.admit(location, own)
	}
	s.credit(inherited, none)
	spent := s.options.Budget
	spent.High = high
	s.spent = &spent
}

// wasTried reports whether the search that this one resumes has run a row.
func (s *Search) wasTried(row strategy.Strategy[*Search, Budget, findings]) bool {
	return s.spent != nil && (row.Applies == nil || row.Applies(s, *s.spent))
}
