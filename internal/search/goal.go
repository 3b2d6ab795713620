package search

import (
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// maxModes bounds the states of an automaton that witnesses read.
const maxModes = 24

// goal is a formula to prove, with what is known of its traces.
type goal struct {
	*searcher
	machine *simulate.Machine
	reach   proof.Reach
}

// proveGoal carries out a Strategies, Invariant or Rank task.
//
// A reach that is handed on is not proved until the rest of a proof is there, so the tasks that fail never pay for it.
// If it then has no proof, nothing that was handed on can be relied on, and the task starts from nothing.
func (s *searcher) proveGoal(ctx context.Context) error {
	handedOn := s.claim.Known.Reach.Sets
	if handedOn.CheckScope(&s.claim.System) == nil {
		err := s.proveFromKnown(ctx)
		if err == nil || !s.reachFailed || handedOn.IsZero() {
			return err
		}
	}
	s.claim.Known = task.Known{}
	s.learnt = task.Known{}
	return s.proveFromKnown(ctx)
}

func (s *searcher) proveFromKnown(ctx context.Context) error {
	problem := s.directed(&s.claim.Problem)
	machine, err := simulate.New(ctx, problem, s.Scaling)
	if err != nil {
		return err
	}
	s.learnt.Reach, _ = s.findReach(ctx, s.claim.Known.Reach, anywhere) // a proof may do without
	g := &goal{s, machine, s.learnt.Reach.Sets}
	if s.claim.Kind == v1alpha1.TaskStrategies {
		return g.byBarriers(ctx)
	}
	return g.byInvariants(ctx)
}

// byBarriers looks for barriers and strategies along a deterministic automaton.
func (g *goal) byBarriers(ctx context.Context) error {
	a, err := g.deterministic(ctx)
	if err != nil {
		return err
	}
	if method := evidence.StrategyMethod(a); !task.Allows(g.options, method) {
		return fmt.Errorf("the formula needs the method %s, which search.methods leaves out", method)
	}
	return g.withModes(ctx, a, (*attempt).forks)
}

// byInvariants looks for invariants and ranks: first with witnesses that read only the traces, and then with some
// that read the state of a deterministic automaton too.
func (g *goal) byInvariants(ctx context.Context) error {
	problem := g.machine.Problem
	failure := g.withWitnesses(ctx, round{name: "plain", machine: g.machine, reach: g.reach}, g.alongUnrollings)
	// A witness may lose to runs that go on to leave a restricted domain, if a rank can show that they do.
	if errors.Is(failure, witness.ErrNone) && problem.IsRestricted() && g.claim.Kind == v1alpha1.TaskRank {
		excused := &goal{g.searcher, g.machine.WithExitRule(simulate.ExitExcuses), g.reach}
		if g.withWitnesses(ctx, round{name: "exits excused", machine: excused.machine, reach: g.reach}, excused.alongUnrollings) == nil {
			return nil
		}
	}
	if failure == nil || problem.IsUniversal() || !problem.IsForallExists() || len(problem.Inputs) == 0 {
		return failure
	}
	a, err := g.deterministic(ctx)
	if err != nil {
		return failure
	}
	err = g.withModes(ctx, a, (*attempt).invariants)
	if err == nil || errors.Is(failure, witness.ErrNone) {
		return err
	}
	return failure
}

// withModes tries witnesses that read the state of a deterministic automaton.
func (g *goal) withModes(ctx context.Context, a *automaton.Automaton, finish method) error {
	modal := round{name: "with modes", machine: g.machine, reach: g.reach, options: witness.Options{Modes: a}}
	return g.withWitnesses(ctx, modal, func(ctx context.Context, witnesses proof.Witnesses, budget invariant.Budget) error {
		return g.try(ctx, a, witnesses, budget, finish)
	})
}

func (g *goal) deterministic(ctx context.Context) (*automaton.Automaton, error) {
	span := trace.Start(ctx, trace.Stage, "determinise")
	a, err := g.machine.Violations.Determinise(ctx)
	span.End(err)
	if err != nil {
		return nil, err
	}
	if a.States > maxModes {
		return nil, fmt.Errorf("the deterministic automaton has more than %d states", maxModes)
	}
	return a.WithFreshStart(), nil
}
