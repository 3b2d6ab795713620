package search

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/control"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// The work of one search for a cover. The whole is under a minute of one core. A witness with a formula may be wrong,
// so it gets a few seconds, and one that is only one of many gets about one.
var (
	wholeCover     = reach.Budget{Work: 1 << 34}
	witnessedCover = reach.Budget{Work: 1 << 30}
	quickCover     = reach.Budget{Work: 1 << 28}
)

// allowed cuts a budget down to a glance where a search.maxDegree of 1 asks for a short search.
func (s *searcher) allowed(budget reach.Budget) reach.Budget {
	const glance = 1 << 23
	if s.budget.High < task.QuickDegree {
		return reach.Budget{Work: glance}
	}
	return budget
}

// proveByCover carries out a Reachability task.
func (s *searcher) proveByCover(ctx context.Context) error {
	problem := s.directed(&s.claim.Problem)
	machine, err := simulate.New(ctx, problem, s.Scaling)
	if err != nil {
		return err
	}
	if problem.IsUniversal() && !problem.IsRestricted() && falsify.FindsBadPrefix(ctx, machine) {
		return fmt.Errorf("no cover can exist: %w", invariant.ErrCrosses)
	}
	g := &goal{searcher: s, machine: machine}
	if control.Applies(problem) {
		return g.byControllers(ctx)
	}
	return g.withWitnesses(ctx, g.plainRound(), g.byCover)
}

func (g *goal) plainRound() round { return round{name: "plain", machine: g.machine} }

func (g *goal) byCover(ctx context.Context, witnesses proof.Witnesses, budget invariant.Budget) error {
	return g.try(ctx, g.machine.Violations, witnesses, budget, (*attempt).cover)
}

// cover finishes an argument by enclosures.
func (at *attempt) cover(ctx context.Context) error {
	search, err := reach.New(ctx, at.Prover, at.Product, at.machine)
	if err != nil {
		return err
	}
	budget := wholeCover
	switch {
	case at.budget.Quick:
		budget = quickCover
	case !at.Problem.IsUniversal():
		budget = witnessedCover
	}
	budget = at.allowed(budget)
	if budget != wholeCover {
		return search.Find(ctx, budget)
	}
	// A rest costs a search for invariants, so it waits until enclosures alone have had a short try. A wide one is
	// little easier than the whole claim, and comes last.
	if search.Find(ctx, quickCover) == nil {
		return nil
	}
	ends, settles := at.endsOfRuns(ctx)
	if settles && ends.isNarrow() && at.handOver(ctx, witnessedCover, ends) == nil {
		return nil
	}
	err = search.Find(ctx, budget)
	if err != nil && settles && !ends.isNarrow() && at.handOver(ctx, witnessedCover, ends) == nil {
		return nil
	}
	return err
}
