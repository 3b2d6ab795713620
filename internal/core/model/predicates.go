package model

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// use is all that the reading of a predicate depends on.
type use struct {
	expansion
	scope             *Scope
	names             *namespace
	warnings          *warnings
	depth             int
	inBranch, negated bool
}

// unfolded is a predicate as it was read, and what that cost.
type unfolded struct {
	set   Set
	reads reads
	cost  int
	// isSettled says that it has been read twice. Only the first reading pays for the definitions in it.
	isSettled bool
}

// unfold reads the body of a predicate. A table that names one in each of its rows gets the same set again, at the same
// cost, since whatever walks through the table meets every copy.
func (r *reader) unfold(d *declaration) (Set, error) {
	key := use{expansion{d, r.trace, r.stage, r.restrictions}, r.scope, r.namespace, r.warnings, len(r.within), r.inBranch, r.negated}
	known, found := r.unfolded[key]
	if known.isSettled && r.spent+known.cost <= maxExpansion {
		*r.reads = known.reads
		r.spent += known.cost
		return known.set, nil
	}
	spent, effects := r.spent, r.effects()
	set, err := r.condition(d.body)
	if err != nil {
		return set, err
	}
	cost := r.spent - spent
	if r.inBranch && set.Size() > smallProduct {
		r.couldSharePredicates = true
		if r.scope.sharesPredicates {
			cost = 0
			if set, err = r.indicated(d.body, set); err != nil {
				return set, err
			}
		}
	}
	if r.effects() == effects {
		r.unfolded[key] = unfolded{set, *r.reads, cost, found}
	}
	return set, nil
}

// effects counts what a reading leaves behind, beside its set.
func (r *reader) effects() int {
	count := len(r.free) + len(r.folds)
	if r.warnings != nil {
		count += r.warnings.raised
	}
	return count
}

// indicated returns a set as one constraint, on a term that is 1 inside it and 0 outside.
func (r *reader) indicated(n *lang.Node, set Set) (Set, error) {
	indicator, err := r.term(n, Term{Kind: Shared, Value: If(set, Smooth(poly.Int(1)), Piecewise{})})
	if err != nil {
		return set, err
	}
	return Where(indicator.poly, Positive), nil
}
