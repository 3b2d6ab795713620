package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
)

// literals proposes what the manifest itself suggests.
func literals(_ context.Context, s *Search, _ Budget) (findings, error) {
	return findings{candidates: s.everywhere(append(s.pieces(), s.signs()...)...)}, nil
}

// signs says that each state keeps its sign, as amounts do, and so does each linear factor of a law's highest terms.
// Nonlinear dynamics may have no other bounds until that is known.
func (s *Search) signs() (all []model.Set) {
	if !s.clauses.System.IsNonlinear() || s.hasManyStates() {
		return nil
	}
	var forms []poly.Poly
	for _, v := range s.states() {
		forms = append(forms, poly.Variable(v))
	}
	for _, v := range s.states() {
		for _, factor := range algebra.LeadingFactors(s.clauses.System.Law(v).Value) {
			if form, _ := factor.Primitive(); s.readsStates(form.Vars()) && !slices.ContainsFunc(forms, form.Equal) {
				forms = append(forms, form)
			}
		}
	}
	for _, form := range forms {
		all = append(all, model.Where(form, model.NonNegative), model.Where(form, model.NonPositive))
	}
	return all
}

// pieces lists what could be a lemma in the hints, the queries and the transitions: their conjuncts, the
// constraints in them, and both halves of each equality.
func (s *Search) pieces() (all []model.Set) {
	if s.outer != nil {
		return s.outer.pieces() // one cell's values say nothing of another
	}
	sources := slices.Clone(s.options.Hints)
	for _, query := range s.clauses.Queries {
		if query.At != proof.Outside {
			sources = append(sources, query.Bad.Not())
		}
	}
	for _, transition := range s.clauses.Transitions {
		sources = append(sources, transition.Given...)
		if s.clauses.Locations > 1 && !transition.Instant {
			guard := transition.Given[0]
			sources = append(sources, guard.Not())
		}
	}
	seen := s.assumed()
	add := func(set model.Set) {
		if key := set.String(); !seen[key] && s.readsStates(set.Vars()) {
			seen[key] = true
			all = append(all, set)
		}
	}
	for _, set := range sources {
		for _, conjunct := range set.Conjuncts() {
			add(conjunct)
		}
		for c := range set.Constraints() {
			add(c.Set())
			if c.IsEquality() {
				add(c.WithSigns(model.NonNegative).Set())
				add(c.WithSigns(model.NonPositive).Set())
			}
		}
	}
	return all
}

// assumed marks what every query and transition from a location takes for granted anyway, such as the domain.
func (s *Search) assumed() map[string]bool {
	var hypotheses []model.Set
	for _, query := range s.clauses.Queries {
		if query.At != proof.Outside {
			hypotheses = append(hypotheses, query.Empty())
		}
	}
	for _, transition := range s.clauses.Transitions {
		if transition.From != proof.Outside {
			hypotheses = append(hypotheses, model.And(transition.Given...))
		}
	}
	assumed := map[string]bool{}
	// streak counts the hypotheses, from the first on, that all have a conjunct.
	streak := map[string]int{}
	for k, hypothesis := range hypotheses {
		for _, conjunct := range hypothesis.Conjuncts() {
			if key := conjunct.String(); streak[key] == k {
				streak[key]++
				assumed[key] = streak[key] == len(hypotheses)
			}
		}
	}
	return assumed
}
