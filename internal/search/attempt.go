package search

import (
	"context"
	"fmt"
	"log/slog"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// The runs that show which edges are taken.
const surveyRuns, surveySteps = 48, 96

// attempt is one try at a goal, with its automaton and witnesses fixed.
type attempt struct {
	*searcher
	*proof.Product
	// machine follows the witnesses.
	machine *simulate.Machine
	budget  invariant.Budget
	// taken marks the edges that some simulated run takes.
	taken []bool
	// envelope, unless it is everything, is a box that the runs are expected to keep.
	envelope model.Set
}

// method finishes an attempt's argument.
type method func(*attempt, context.Context) error

func (g *goal) try(ctx context.Context, a *automaton.Automaton, witnesses proof.Witnesses, budget invariant.Budget, finish method) error {
	argument := &proof.Argument{Automaton: a, Reach: g.reach, Witnesses: witnesses}
	at := &attempt{searcher: g.searcher, Product: argument.Product(g.machine.Problem), machine: g.machine.Guided(witnesses, a), budget: budget}
	span := trace.Start(ctx, trace.Stage, "see which edges runs take", slog.Int("states", a.States), slog.Int("edges", len(a.Edges)))
	at.taken = at.machine.Taken(at.machine.Pool(ctx, surveyRuns), surveySteps, a)
	span.End(nil)
	if err := finish(at, ctx); err != nil {
		return err
	}
	return at.conclude(ctx)
}

// conclude closes every obligation of the finished argument.
func (at *attempt) conclude(ctx context.Context) (err error) {
	if err := at.proveReach(ctx, at.Argument.Reach); err != nil {
		at.reachFailed = true
		return err
	}
	whole := task.ProofBy(at.Argument, at.claim.Refutes)
	whole.Facts, err = at.gatherFacts(ctx, at.Argument.Obligations(ctx, at.Problem))
	if err != nil {
		return err
	}
	at.result.Message = "A proof passed the exact checker."
	at.result.Piece.Whole = whole
	at.result.Witnesses = evidence.Witnesses(at.Problem, at.Argument)
	return nil
}

// open returns an error that names a lasso, if the argument leaves one.
func (at *attempt) open(ctx context.Context) error {
	remainder, err := at.Argument.Remainder(ctx)
	if err != nil {
		return err
	}
	if lasso, found := remainder.OpenLasso(); found {
		return fmt.Errorf("the lasso %s is left open", evidence.Lasso(at.Problem, at.Argument.Automaton, lasso))
	}
	return nil
}

// walk visits each edge that leads towards acceptance, breadth first. It goes on beyond the edges for
// which visit returns true.
func (at *attempt) walk(visit func(edge int) bool) {
	a := at.Argument.Automaton
	outgoing := a.Outgoing()
	useful := a.Useful()
	seen := make([]bool, a.States)
	for queue := []int{automaton.Start}; len(queue) > 0; queue = queue[1:] {
		for _, i := range outgoing[queue[0]] {
			to := a.Edges[i].To
			if !useful[to] {
				continue
			}
			goesOn := visit(i)
			if goesOn && !seen[to] {
				seen[to] = true
				queue = append(queue, to)
			}
		}
	}
}
