package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// cell is a share of a location, which gets convex bounds of its own. The location's set is then their union.
type cell struct {
	location int
	// valuation gives the discrete states their values.
	valuation model.Set
	// entry numbers the way in which runs began.
	entry int
}

// refinement is clauses whose locations are the cells of other clauses.
type refinement struct {
	proof.Clauses
	cells []cell
}

func (s *Search) refinement() *refinement {
	return &refinement{Clauses: proof.Clauses{System: s.clauses.System, Traces: s.clauses.Traces}}
}

// connect adds a copy of a transition that leads from one cell to another, unless one of the transitions from
// number since on leads there already.
func (r *refinement) connect(transition proof.Transition, from int, target cell, since int, given ...model.Set) {
	to := slices.IndexFunc(r.cells, func(c cell) bool {
		return c.location == target.location && c.entry == target.entry && c.valuation.Equal(target.valuation)
	})
	if to < 0 {
		to = len(r.cells)
		r.cells = append(r.cells, target)
	}
	if slices.ContainsFunc(r.Transitions[since:], func(known proof.Transition) bool { return known.To == to }) {
		return
	}
	transition.From, transition.To = from, to
	transition.Given = slices.Concat(transition.Given, given)
	r.Transitions = append(r.Transitions, transition)
}

// mostCells counts the cells of the location that has most.
func (r *refinement) mostCells() (most int) {
	counts := map[int]int{}
	for _, c := range r.cells {
		counts[c.location]++
		most = max(most, counts[c.location])
	}
	return most
}

// unite bounds each cell, and returns for each location the union of its cells. The cells seem inductive, and so do
// their unions. To try those again would take a case for each choice of faces.
func (s *Search) unite(ctx context.Context, r *refinement) ([][]model.Set, error) {
	if r.mostCells() < 2 {
		return nil, nil
	}
	inner, err := s.boundCells(ctx, r)
	if err != nil {
		return nil, err
	}
	shares := make([][]model.Set, s.clauses.Locations)
	for k, c := range r.cells {
		if !inner.Set(k).IsNothing() {
			shares[c.location] = append(shares[c.location], s.beyond(c.location, inner.lemmas[k]))
		}
	}
	unions := make([][]model.Set, s.clauses.Locations)
	for location, own := range shares {
		if len(own) > 0 {
			unions[location] = model.Or(own...).Conjuncts()
		}
	}
	return unions, nil
}

// boundCells returns a search that has found the linear lemmas of each cell.
func (s *Search) boundCells(ctx context.Context, r *refinement) (*Search, error) {
	r.Locations = len(r.cells)
	linear := UpTo(1)
	inner := New(s.Prover, &r.Clauses, Options{Budget: linear, Hints: s.options.Hints})
	inner.outer = s
	for k, c := range r.cells {
		inner.lemmas[k] = slices.Concat(c.valuation.Conjuncts(), s.lemmas[c.location])
		for _, query := range s.clauses.Queries {
			if query.At == c.location {
				r.Queries = append(r.Queries, proof.Query{Obligation: query.Obligation, At: k})
			}
		}
	}
	bounds := coarseBounds
	if r.mostCells() > fewValueCells {
		bounds = chainedBounds
	}
	for _, find := range []func(context.Context, *Search, Budget) (findings, error){unreachable, equalities, literals, bounds} {
		found, err := find(ctx, inner, linear)
		if err == nil {
			err = inner.take(ctx, found)
		}
		if err != nil {
			return nil, err
		}
	}
	return inner, nil
}

// chainedBounds leaves little slack, since a long cycle of cells adds it up.
func chainedBounds(ctx context.Context, s *Search, budget Budget) (findings, error) {
	level := coarse
	level.slack = fine.slack
	candidates, err := s.bounds(ctx, level, budget)
	return findings{candidates: candidates}, err
}

// beyond returns what the linear ones of some lemmas add to a location's own.
func (s *Search) beyond(location int, lemmas []model.Set) model.Set {
	var cube []model.Constraint
	for _, lemma := range model.And(lemmas...).Distinct().Conjuncts() {
		if lemma.Kind() == model.Basic && lemma.Degree() == 1 {
			cube = append(cube, lemma.Constraint())
		}
	}
	isKnown := func(c model.Constraint) bool { return slices.ContainsFunc(s.lemmas[location], c.Set().Equal) }
	return model.All(slices.DeleteFunc(s.Scaling.Region(cube...).Irredundant(), isKnown))
}
