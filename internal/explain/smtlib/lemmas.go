package smtlib

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// assumption is a set that holds everywhere, as the checker has shown and a solver cannot.
type assumption struct {
	reason string
	set    model.Set
}

// assumed is the assumptions of one fact, which serve an obligation that has all of the fact's constraints.
type assumed struct {
	constraints []model.Constraint
	assumptions []assumption
}

// assumptionsOf leaves out a lemma or a tree of boxes that fails its check, so that a wrong proof cannot make a script unsat.
func assumptionsOf(ctx context.Context, system *model.System, fact *proof.Fact) (all []assumption) {
	// Branch and bound has no lemmas to offer, so its whole conclusion is assumed.
	if empty := model.All(fact.Constraints); fact.Boxes != nil && readsInexact(system, system.TermsIn(empty.Vars())) && fact.CheckIn(ctx, system) == nil {
		all = append(all, assumption{"by branch and bound", empty.Not()})
	}
	for k := range fact.Lemmas {
		lemma := &fact.Lemmas[k]
		if !tellsMore(system, lemma) {
			continue
		}
		if set, err := lemma.Set(ctx, system); err == nil {
			all = append(all, assumption{"by the rule " + string(lemma.Rule), set})
		}
	}
	for k := range fact.Cases {
		all = append(all, assumptionsOf(ctx, system, &fact.Cases[k])...)
	}
	return all
}

// tellsMore reports whether a lemma says something that the definitions of the terms do not.
func tellsMore(system *model.System, lemma *proof.Lemma) bool {
	about := lemma.Terms
	switch lemma.Rule {
	case proof.Congruence:
		return false
	case proof.Value:
		about = system.TermsIn(about)
	}
	return readsInexact(system, about)
}

func readsInexact(system *model.System, vars []poly.Var) bool {
	return slices.ContainsFunc(vars, func(v poly.Var) bool {
		term, found := system.Term(v)
		return found && !isExact(term)
	})
}

// assumptionsFor picks those that may help to show a set empty.
func (w *Writer) assumptionsFor(empty model.Set) (picked []assumption) {
	has := map[string]bool{}
	for c := range empty.Constraints() {
		has[c.Key()] = true
	}
	seen := map[string]bool{}
	for _, fact := range w.facts {
		if slices.ContainsFunc(fact.constraints, func(c model.Constraint) bool { return !has[c.Key()] }) {
			continue
		}
		for _, a := range fact.assumptions {
			if text := a.set.String(); !seen[text] && !a.set.IsEverything() {
				seen[text] = true
				picked = append(picked, a)
			}
		}
	}
	return picked
}
