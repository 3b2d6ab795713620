package search

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/control"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
)

// No further start is tried once first runs have been optimised from maxTableStarts, or for the work of about two seconds.
const maxTableStarts, maxFirstRunWork = 8, 1 << 30

// firstTable is the work, about a second, that a table gets before any formula is tried.
var firstTable = reach.Budget{Work: 1 << 30}

var errNoStart = errors.New("found no legal start for the existential traces")

// byControllers proves a goal with a table or with a formula. A goal that is met once and for all suits a table. For any
// other, a table gets a short try first, and its whole budget as soon as one formula has failed a quick try.
func (g *goal) byControllers(ctx context.Context) error {
	if control.IsRelational(g.machine.Problem, g.machine.Violations) {
		return g.byFormulasFirst(ctx)
	}
	table, failure := g.bestTable(ctx)
	if failure != nil {
		return g.withWitnesses(ctx, g.plainRound(), g.byCover)
	}
	byTable := sync.OnceValue(func() error { return table.prove(ctx, wholeCover) })
	if table.search.HasEnd() && byTable() == nil || !table.search.HasEnd() && table.prove(ctx, firstTable) == nil {
		return nil
	}
	isFirst := true
	failure = g.withWitnesses(ctx, g.plainRound(), func(ctx context.Context, witnesses proof.Witnesses, budget invariant.Budget) error {
		if isFirst {
			isFirst = false
			if g.byCover(ctx, witnesses, invariant.Budget{Quick: true}) == nil || byTable() == nil {
				return nil
			}
		}
		budget.Quick = budget.Quick || table.search.IsHopeless()
		return g.byCover(ctx, witnesses, budget)
	})
	if failure == nil || byTable() == nil {
		return nil
	}
	return fmt.Errorf("%w; with a table, %w", failure, byTable())
}

// byFormulasFirst is for a trace that must keep up with another. A table can seldom do that, and gets a short last try.
func (g *goal) byFormulasFirst(ctx context.Context) error {
	failure := g.withWitnesses(ctx, g.plainRound(), g.byCover)
	if failure == nil {
		return nil
	}
	if table, err := g.bestTable(ctx); err == nil && table.search.Violation() < 0 && table.prove(ctx, firstTable) == nil {
		return nil
	}
	return failure
}

// tabled is an attempt whose witnesses give only the starts.
type tabled struct {
	*attempt
	search *control.Search
}

// bestTable prepares the first start from which some run satisfies the formula, or else that which comes nearest.
func (g *goal) bestTable(ctx context.Context) (best *tabled, err error) {
	problem := g.machine.Problem
	menu, err := control.NewMenu(ctx, problem, g.Scaling)
	if err != nil {
		return nil, err
	}
	tried, work := 0, int64(0)
	for _, argument := range control.Arguments(ctx, problem, g.Scaling, g.machine.Violations, menu) {
		if g.legalise(ctx, g.plainRound(), argument.Witnesses, invariant.Budget{Quick: true, High: 1}) != nil {
			continue
		}
		at := &attempt{searcher: g.searcher, Product: argument.Product(problem)}
		search, err := control.New(ctx, g.Prover, at.Product, menu)
		if err != nil {
			continue
		}
		if best == nil || search.Violation() < best.search.Violation() {
			best = &tabled{at, search}
		}
		tried++
		work += search.Work()
		if tried == maxTableStarts || work > g.allowed(reach.Budget{Work: maxFirstRunWork}).Work || best.search.Violation() < 0 {
			break
		}
	}
	if best == nil {
		return nil, errNoStart
	}
	return best, nil
}

func (t *tabled) prove(ctx context.Context, budget reach.Budget) error {
	if err := t.search.Find(ctx, t.allowed(budget)); err != nil {
		return err
	}
	return t.conclude(ctx)
}
