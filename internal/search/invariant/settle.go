package invariant

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

var errPartFailed = errors.New("a part that seemed inductive could not be proved so")

// settlement is the parts that a proof has turned out to need.
type settlement struct {
	*Search
	needed  [][]bool
	waiting []partAt
}

type partAt struct{ location, index int }

// settle proves the queries, and that the transitions keep each part that a proof uses. It returns just those parts.
func (s *Search) settle(ctx context.Context, queries []proof.Query) ([]model.Set, error) {
	t := settlement{Search: s}
	for _, parts := range s.parts {
		t.needed = append(t.needed, make([]bool, len(parts)))
	}
	for _, query := range queries {
		if err := t.prove(ctx, query); err != nil {
			return nil, err
		}
	}
	for ; len(t.waiting) > 0; t.waiting = t.waiting[1:] {
		location := t.waiting[0].location
		part := s.parts[location][t.waiting[0].index]
		for _, m := range s.clauses.Transitions {
			if m.To != location {
				continue
			}
			if err := t.prove(ctx, proof.Query{Obligation: s.clauses.Keeps(m, model.Everything(), part), At: m.From}); ctx.Err() != nil {
				return nil, ctx.Err()
			} else if err != nil {
				key := located{location, part.String()}
				s.unprovable[key], s.refused[key] = true, m.Name
				return nil, errPartFailed
			}
		}
	}
	t.thin(ctx, queries)
	return t.sets(), ctx.Err()
}

func (t *settlement) sets() []model.Set {
	sets := make([]model.Set, len(t.parts))
	for location := range sets {
		sets[location] = t.chosen(location, t.needed[location])
	}
	return sets
}

// thin drops from a few linear parts those that other facts can do without, so that the user reads only what matters.
func (t *settlement) thin(ctx context.Context, queries []proof.Query) {
	const readable = 12
	if all := model.And(t.sets()...); len(all.Conjuncts()) > readable || all.Degree() > 1 {
		return
	}
	clauses := *t.clauses
	clauses.Queries = queries
	holds := func() bool {
		induction := proof.Induction{Clauses: &clauses, Sets: t.sets()}
		for obligation, err := range induction.Obligations {
			if _, met, _ := t.Scaling.Region().Meets(ctx, obligation.Empty()); met || err != nil {
				return false
			}
		}
		_, err := t.Facts(ctx, induction.Obligations)
		return err == nil
	}
	for _, needed := range t.needed {
		for k := len(needed) - 1; k >= 0; k-- {
			if needed[k] {
				needed[k] = false
				needed[k] = !holds()
			}
		}
	}
}

func (t *settlement) chosen(location int, marks []bool) model.Set {
	var parts []model.Set
	for k, part := range t.parts[location] {
		if marks[k] {
			parts = append(parts, part)
		}
	}
	return model.And(parts...)
}

// prove closes a query with all the parts of its location, and marks those without which the facts would not do.
func (t *settlement) prove(ctx context.Context, query proof.Query) error {
	used, err := t.Prove(ctx, query.Within(t.Set(query.At)))
	if err != nil || query.At == proof.Outside {
		return err
	}
	needed := t.needed[query.At]
	suffices := func(marks []bool) bool { return t.Knows(ctx, query.Within(t.chosen(query.At, marks))) }
	if suffices(needed) {
		return nil
	}
	mentioned := map[string]bool{}
	for c := range query.Empty().Constraints() {
		mentioned[c.Key()] = true
	}
	for _, fact := range used {
		for _, c := range fact.Constraints {
			mentioned[c.Key()] = true
		}
	}
	marks := slices.Clone(needed)
	for k, part := range t.parts[query.At] {
		for c := range part.Constraints() {
			marks[k] = marks[k] || mentioned[c.Key()]
		}
	}
	if !suffices(marks) {
		marks = slices.Repeat([]bool{true}, len(marks))
	}
	for k := len(marks) - 1; k >= 0; k-- {
		if !marks[k] || needed[k] {
			continue
		}
		if marks[k] = false; !suffices(marks) {
			marks[k], needed[k], t.waiting = true, true, append(t.waiting, partAt{query.At, k})
		}
	}
	return nil
}
