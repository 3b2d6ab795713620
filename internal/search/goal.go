package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
)

const (
	// maxModes bounds the states of an automaton that witnesses read.
	maxModes = 24
	// The numbers of steps to unroll, and the most edges times states that this may give.
	shortUnrolling, longUnrolling, maxUnrolled = 6, 32, 600
	// The runs that show which edges are taken.
	surveyRuns, surveySteps = 48, 96
)

// attempt is one try at a goal, with its witnesses fixed.
type attempt struct {
	*searcher
	*proof.Product
	machine *simulate.Machine
	// taken marks the edges that some simulated run takes.
	taken []bool
}

// goal carries out a Strategies, Invariant or Rank task.
func (s *searcher) goal(ctx context.Context) error {
	problem := &s.claim.Problem
	if s.claim.Refutes {
		problem = problem.Negated()
	}
	machine, err := simulate.New(ctx, problem, s.Scaling)
	if err != nil {
		return err
	}
	reach, _ := s.reach(ctx)
	if reach.IsEverything() && !problem.Restrict {
		reach = s.guessedReach(ctx)
	}
	g := goal{s, machine, reach}
	if s.claim.Kind == v1alpha1.TaskStrategies {
		a, err := s.deterministic(ctx, machine)
		if err != nil {
			return err
		}
		if method := evidence.StrategyMethod(a); !task.Allows(s.options, method) {
			return fmt.Errorf("the formula needs the method %s, which search.methods leaves out", method)
		}
		return g.modal(ctx, a, (*attempt).forks)
	}
	plainly := func(g goal) error {
		return s.withWitnesses(ctx, g.machine, reach, witness.Options{}, func(witnesses proof.Witnesses) error { return g.unrolling(ctx, witnesses) })
	}
	failure := plainly(g)
	// A witness may lose to runs that go on to leave a restricted domain, if a rank can show that they do.
	if errors.Is(failure, witness.ErrNone) && problem.Restrict && s.claim.Kind == v1alpha1.TaskRank {
		if plainly(goal{s, machine.WithExitRule(simulate.ExitExcuses), reach}) == nil {
			return nil
		}
	}
	if failure == nil || problem.IsUniversal() || !problem.IsForallExists() || len(problem.Inputs) == 0 {
		return failure
	}
	a, err := s.deterministic(ctx, machine)
	if err != nil {
		return failure
	}
	if err = g.modal(ctx, a, (*attempt).invariants); err == nil || errors.Is(failure, witness.ErrNone) {
		return err
	}
	return failure
}

// goal is a formula to prove, with what is known of its traces.
type goal struct {
	*searcher
	machine *simulate.Machine
	reach   model.Set
}

// method finishes an attempt's argument.
type method func(*attempt, context.Context) error

func (g goal) try(ctx context.Context, a *automaton.Automaton, witnesses proof.Witnesses, finish method) error {
	argument, guided := &proof.Argument{Automaton: a, Reach: g.reach, Witnesses: witnesses}, g.machine.Guided(witnesses, a)
	at := &attempt{g.searcher, argument.Product(g.machine.Problem), guided, guided.Taken(guided.Pool(ctx, surveyRuns), surveySteps, a)}
	if err := finish(at, ctx); err != nil {
		return err
	}
	return at.conclude(ctx)
}

// modal tries witnesses that read the state of a deterministic automaton.
func (g goal) modal(ctx context.Context, a *automaton.Automaton, finish method) error {
	return g.withWitnesses(ctx, g.machine, g.reach, witness.Options{Modes: a}, func(witnesses proof.Witnesses) error {
		return g.try(ctx, a, witnesses, finish)
	})
}

// unrolling tries the cheap methods on the automaton as it is and with its first steps unrolled, before the costly ones.
func (g goal) unrolling(ctx context.Context, witnesses proof.Witnesses) error {
	a, thorough := g.machine.Violations, !g.quick
	quickly := func(steps int) error {
		g.quick = true
		defer func() { g.quick = !thorough }()
		if steps*len(a.Edges)*len(g.claim.States) > maxUnrolled {
			return automaton.ErrTooLarge
		}
		return g.try(ctx, a.Unrolled(max(steps, 1)), witnesses, (*attempt).invariants)
	}
	err := quickly(0)
	if err == nil || !thorough || errors.Is(err, invariant.ErrCrosses) {
		return err
	}
	if quickly(shortUnrolling) == nil {
		return nil
	}
	if err = g.try(ctx, a, witnesses, (*attempt).invariants); err != nil && g.high > sideDegree && quickly(longUnrolling) == nil {
		return nil
	}
	return err
}

func (s *searcher) deterministic(ctx context.Context, machine *simulate.Machine) (*automaton.Automaton, error) {
	a, err := machine.Violations.Determinise(ctx)
	if err != nil || a.States > maxModes {
		return nil, cmp.Or(err, fmt.Errorf("the deterministic automaton has more than %d states", maxModes))
	}
	return a.WithFreshStart(), nil
}

// conclude closes every obligation of the finished argument.
func (at *attempt) conclude(ctx context.Context) (err error) {
	whole := &proof.Proof{Format: proof.Format, Holds: at.Argument}
	if at.claim.Refutes {
		whole.Holds, whole.Negation = nil, at.Argument
	}
	if whole.Facts, err = at.Facts(ctx, at.Argument.Obligations(ctx, at.Problem)); err != nil {
		return err
	}
	at.result.Message, at.result.Piece.Whole = "A proof passed the exact checker.", whole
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
	out, useful, seen := a.Outgoing(), a.Useful(), make([]bool, a.States)
	for queue := []int{automaton.Start}; len(queue) > 0; queue = queue[1:] {
		for _, i := range out[queue[0]] {
			if to := a.Edges[i].To; useful[to] && visit(i) && !seen[to] {
				seen[to], queue = true, append(queue, to)
			}
		}
	}
}
