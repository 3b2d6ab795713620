package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/prophecy"
	"hyperbarrier.dev/hyperbarrier/internal/search/witness"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// directed returns the formula that the task proves: its goal, or the negation. It is its own inverse.
func (s *searcher) directed(problem *model.Problem) *model.Problem {
	if s.claim.Refutes {
		return problem.Negated()
	}
	return problem
}

func (s *searcher) seeksInvariants() bool {
	return s.claim.Kind == v1alpha1.TaskInvariant || s.claim.Kind == v1alpha1.TaskRank
}

// lookAhead follows the failure of an Invariant or Rank task, since a witness that foresees nothing is worth more. It
// carries out the same task on each outlook, and returns the failure unless one succeeds or a higher degree might.
func (s *searcher) lookAhead(ctx context.Context, failure error) error {
	if failure == nil || !s.seeksInvariants() {
		return failure
	}
	problem := s.directed(&s.claim.Problem)
	for outlook := range prophecy.Outlooks(ctx, problem) {
		ahead := s.foreseeing(outlook)
		span := trace.Start(ctx, trace.Stage, "look ahead")
		err := ahead.carryOut(ctx)
		span.End(err)
		if err == nil {
			whole := ahead.result.Piece.Whole
			argument := cmp.Or(whole.Holds, whole.Negation)
			argument.Foresight = outlook.Foresight
			s.result.Message, s.result.Piece = ahead.result.Message, ahead.result.Piece
			s.result.Witnesses = evidence.Foreseeing(problem, argument, ahead.result.Witnesses)
			return nil
		}
		if errors.Is(failure, witness.ErrNone) && errors.Is(err, errBestWitness) {
			failure = fmt.Errorf("looking ahead, %w", err)
		}
	}
	return failure
}

// foreseeing returns the searcher of the same task with foresight. The user's hints know nothing of that.
func (s *searcher) foreseeing(outlook prophecy.Outlook) *searcher {
	claim := *s.claim
	claim.Problem = *s.directed(outlook.Problem)
	claim.Hints = outlook.Hints
	claim.Known = task.Known{Reach: task.Reach{Sets: s.foreseenReach(outlook.Problem), Tried: s.learnt.Reach.Tried}}
	return &searcher{
		Prover: prover.New(&claim.Problem), claim: &claim, options: s.options, budget: s.budget,
		result: task.Result{Piece: &task.Piece{}},
	}
}

// foreseenReach adds to what is known of each plant that the new states stay in the set in which they start. The states
// of the first trace keep their numbers, and terms may not.
func (s *searcher) foreseenReach(wide *model.Problem) proof.Reach {
	isOld := func(v poly.Var) bool { return int(v) < len(s.claim.States) }
	isNew := func(v poly.Var) bool {
		leaves := wide.Leaves([]poly.Var{v})
		return len(leaves) == 0 || !isOld(leaves[0])
	}
	reach := make(proof.Reach, len(wide.Plants))
	for trace := range wide.Prefix {
		known := s.learnt.Reach.Sets.Of(s.claim.PlantIndex(trace)).Relaxed(isOld)
		reach[wide.PlantIndex(trace)] = model.And(known, wide.PlantOf(trace).Initial.Relaxed(isNew))
	}
	return reach
}
