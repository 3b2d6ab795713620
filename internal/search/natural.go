package search

import (
	"context"
	"log/slog"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/coordinates"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// naturalCoordinates is the name under which the change of coordinates can be switched off.
const naturalCoordinates = "coordinates/natural"

// portableTasks are those whose pieces can be written in other states. The boxes of a cover cannot.
var portableTasks = []v1alpha1.TaskKind{
	v1alpha1.TaskDomain, v1alpha1.TaskPairs, v1alpha1.TaskRefutation, v1alpha1.TaskStrategies, v1alpha1.TaskInvariant, v1alpha1.TaskRank,
}

// findNaturalCoordinates notes the change to the states that the task's text suggests, unless the hints do not fit them.
func (s *searcher) findNaturalCoordinates(ctx context.Context) {
	if s.claim.Kind == v1alpha1.TaskFiniteState || !strategy.IsOn(ctx, naturalCoordinates) {
		return
	}
	change, differs := coordinates.Find(&s.claim.Problem)
	if !differs {
		return
	}
	s.Scaling = change.Scaling()
	if _, fits := change.HintsInto(s.claim.Hints); fits && slices.Contains(portableTasks, s.claim.Kind) {
		s.change = change
	}
}

// inNaturalCoordinates runs a search in the natural states, and again in the given ones if its piece cannot be written back.
func (s *searcher) inNaturalCoordinates(ctx context.Context, search func(*searcher, context.Context) error) error {
	if s.change == nil {
		return search(s, ctx)
	}
	natural := s.natural()
	if err := search(natural, ctx); err != nil {
		s.result, s.learnt = natural.result, natural.learnt
		s.learnt.Reach.Sets = s.change.ReachBack(natural.learnt.Reach.Sets)
		return err
	}
	span := trace.Start(ctx, trace.Strategy, naturalCoordinates, slog.String("states", strings.Join(s.change.Natural.States, ", ")))
	result, err := s.writtenBack(ctx, natural.result)
	span.End(err)
	if err != nil {
		s.claim.Known = task.Known{Reach: s.claim.Known.Reach}
		defer func() { s.learnt = task.Known{Reach: s.learnt.Reach} }()
		return search(s, ctx)
	}
	s.result = result
	return nil
}

// natural returns the searcher of the same task in the natural states. Of what tasks hand on, the reach is in the
// given ones. The rest is only for the same claim, and so stays as it was found.
func (s *searcher) natural() *searcher {
	change := s.change
	if change == nil {
		return s
	}
	claim := *s.claim
	claim.Problem = *change.Natural
	claim.Hints, _ = change.HintsInto(claim.Hints) // they were found to fit
	claim.Pairs = slices.Clone(claim.Pairs)
	for k, pair := range claim.Pairs {
		claim.Pairs[k] = task.Pair{From: change.Into(pair.From), While: change.Into(pair.While), Avoid: change.Into(pair.Avoid), Timing: pair.Timing}
	}
	if claim.Known.Reach.Sets.CheckScope(&s.claim.System) == nil {
		claim.Known.Reach.Sets = change.ReachInto(claim.Known.Reach.Sets)
	} else {
		claim.Known = task.Known{}
	}
	natural := *s
	natural.claim, natural.Prover, natural.change = &claim, prover.New(&claim.Problem), nil
	natural.result.Piece = &task.Piece{}
	return &natural
}

// writtenBack returns a result in the given states, with the facts that its piece needs there.
func (s *searcher) writtenBack(ctx context.Context, result task.Result) (_ task.Result, err error) {
	change, natural := s.change, result.Piece
	if natural.Whole != nil {
		return s.wholeWrittenBack(ctx, result)
	}
	piece := &task.Piece{Reach: change.ReachBack(natural.Reach), Barrier: change.Back(natural.Barrier)}
	if piece.Witnesses, err = change.WitnessesBack(ctx, natural.Witnesses); err != nil {
		return result, err
	}
	result.Piece = piece
	result.Witnesses = evidence.Witnesses(&s.claim.Problem, &proof.Argument{Witnesses: piece.Witnesses})
	if result.Barrier != "" {
		result.Barrier = s.claim.FormatSet(piece.Barrier)
	}
	piece.Facts, err = change.Facts(ctx, s.claim.Obligations(piece), natural.Facts, s.Prover)
	return result, err
}

func (s *searcher) wholeWrittenBack(ctx context.Context, result task.Result) (_ task.Result, err error) {
	change, natural := s.change, result.Piece.Whole
	whole := *natural
	problem := &s.claim.Problem
	switch {
	case natural.Counterexample != nil:
		whole.Counterexample, err = change.CounterexampleBack(ctx, natural.Counterexample)
	case natural.Negation != nil:
		if whole.Negation, err = change.ArgumentBack(ctx, natural.Negation); err == nil {
			result.Witnesses = evidence.Witnesses(problem.Negated(), whole.Negation)
		}
	default:
		if whole.Holds, err = change.ArgumentBack(ctx, natural.Holds); err == nil {
			result.Witnesses = evidence.Witnesses(problem, whole.Holds)
		}
	}
	if err != nil {
		return result, err
	}
	result.Piece = &task.Piece{Whole: &whole}
	whole.Facts, err = change.Facts(ctx, whole.Obligations(ctx, problem), natural.Facts, s.Prover)
	return result, err
}
