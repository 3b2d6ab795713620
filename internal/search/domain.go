package search

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// sideDegree bounds the searches that only serve a warning or another search. Every verdict waits for them.
const sideDegree = 2

// domain carries out a Domain task.
func (s *searcher) domain(ctx context.Context) error {
	reach, failure := s.reach(ctx)
	s.warnIfVacuous(ctx, reach)
	s.remarkOnSets(ctx)
	if failure != nil {
		return failure
	}
	s.result.Message, s.result.Piece.Reach = "No run leaves the domain.", reach
	var err error
	s.result.Piece.Facts, err = s.Facts(ctx, s.claim.Obligations(s.result.Piece))
	return err
}

// reach returns a subset of the domain that no run leaves. If it finds none, that is everything.
func (s *searcher) reach(ctx context.Context) (model.Set, error) {
	system := &s.claim.System
	if system.Restrict {
		return model.Everything(), nil
	}
	if _, err := s.Facts(ctx, proof.StaysIn(system, system.Domain, model.Everything()).Obligations); err == nil {
		return system.Domain, nil
	}
	return s.reachWithin(ctx, system.Domain)
}

func (s *searcher) reachWithin(ctx context.Context, bounds model.Set) (model.Set, error) {
	clauses := proof.StaysIn(&s.claim.System, model.Everything(), bounds).Clauses
	sets, err := invariant.New(s.Prover, clauses, invariant.Options{Budget: invariant.UpTo(sideDegree), Crosses: s.crosses(s.never(1, bounds.Not()))}).Solve(ctx)
	switch {
	case errors.Is(err, invariant.ErrCrosses):
		return model.Everything(), errors.New("a simulated run leaves it")
	case err != nil:
		return model.Everything(), err
	}
	return model.And(bounds, sets[0]).Distinct(), nil
}

// guessedReach stands in for a domain that is missing, or that runs leave. Nonlinear dynamics relate two traces
// only while each is bounded, and that is far cheaper to show of one.
func (s *searcher) guessedReach(ctx context.Context) model.Set {
	const fewStates = 6
	system := &s.claim.System
	reach := s.finiteReach(ctx)
	if !system.IsNonlinear() || len(s.claim.Prefix) < 2 || len(system.States) > fewStates {
		return reach
	}
	for _, radius := range []int64{5, 20} {
		if !reach.IsEverything() {
			break
		}
		var faces []model.Set
		for _, v := range system.StateVars(0) {
			z := s.Scaling.ScaledVariable(v)
			faces = append(faces, model.Where(z.Sub(poly.Int(radius)), model.NonPositive), model.Where(z.Add(poly.Int(radius)), model.NonNegative))
		}
		reach, _ = s.reachWithin(ctx, model.And(faces...))
	}
	return reach
}

// never is the problem that says that some universal traces are never in a set.
func (s *searcher) never(traces int, set model.Set) *model.Problem {
	return &model.Problem{
		System: s.claim.System, Prefix: make([]model.Trace, traces), Atoms: []model.Atom{{Set: set}},
		Body: automaton.Unary(automaton.OpGlobally, automaton.Not(automaton.Atom(0))),
	}
}

// crosses returns the test of whether simulation finds a bad prefix for a problem.
func (s *searcher) crosses(problem *model.Problem) func(context.Context) bool {
	return func(ctx context.Context) bool {
		machine, err := simulate.New(ctx, problem, s.Scaling)
		return err == nil && falsify.FindsBadPrefix(ctx, machine)
	}
}
