package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/prophecy"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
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

// withOrWithoutForesight carries out the task as it is posed, and on each outlook. A witness that foresees nothing is
// worth more, so an outlook comes first only if the body calls for it and no plain witness survives simulation.
func (s *searcher) withOrWithoutForesight(ctx context.Context) error {
	later := s.outlooks(ctx)
	isGuess := func(o prophecy.Outlook) bool { return !o.IsCalledFor }
	var early error
	if first := slices.DeleteFunc(slices.Clone(later), isGuess); len(first) > 0 && !s.natural().hasPlainWitness(ctx) {
		if early = s.lookAhead(ctx, first); early == nil {
			return nil
		}
		later = slices.DeleteFunc(later, func(o prophecy.Outlook) bool { return o.IsCalledFor })
	}
	posed := s.inNaturalCoordinates(ctx, (*searcher).carryOut)
	if posed == nil {
		return nil
	}
	late := s.lookAhead(ctx, later)
	if late == nil {
		return nil
	}
	// A higher degree may mend what a witness was found for.
	for _, err := range []error{early, late} {
		if errors.Is(posed, witness.ErrNone) && errors.Is(err, errBestWitness) {
			return fmt.Errorf("looking ahead, %w", err)
		}
	}
	return posed
}

// outlooks lists what is worth foreseeing. A Strategies task comes before the one for invariants, and takes over those
// outlooks that name their witness, since they are quick.
func (s *searcher) outlooks(ctx context.Context) []prophecy.Outlook {
	takesOver := s.claim.Kind == v1alpha1.TaskStrategies && task.Allows(s.options, v1alpha1.MethodInvariants)
	if !s.seeksInvariants() && !takesOver {
		return nil
	}
	outlooks := prophecy.Outlooks(ctx, s.directed(&s.claim.Problem))
	return slices.DeleteFunc(outlooks, func(o prophecy.Outlook) bool { return takesOver && !o.NamesWitness() })
}

func (s *searcher) hasPlainWitness(ctx context.Context) bool {
	machine, err := simulate.New(ctx, s.directed(&s.claim.Problem), s.Scaling)
	if err != nil {
		return false
	}
	for range s.proposals(ctx, round{name: "plain", machine: machine}) {
		return true
	}
	return false
}

// lookAhead seeks invariants on each outlook, until it has a proof. Otherwise it returns the failure that came furthest.
func (s *searcher) lookAhead(ctx context.Context, outlooks []prophecy.Outlook) error {
	failure := witness.ErrNone
	if len(outlooks) == 0 || ctx.Err() != nil {
		return failure
	}
	known := s.claim.Known.Reach
	if !s.learnt.Reach.IsZero() || known.Sets.CheckScope(&s.claim.System) != nil {
		known = s.learnt.Reach
	}
	known, _ = s.findReach(ctx, known, anywhere) // a proof may do without
	for _, outlook := range outlooks {
		ahead := s.foreseeing(outlook, known)
		span := trace.Start(ctx, trace.Stage, "look ahead")
		ahead.findNaturalCoordinates(ctx)
		err := ahead.inNaturalCoordinates(ctx, (*searcher).carryOut)
		span.End(err)
		if err == nil {
			whole := ahead.result.Piece.Whole
			argument := cmp.Or(whole.Holds, whole.Negation)
			argument.Foresight = outlook.Foresight
			s.result.Message, s.result.Piece = ahead.result.Message, ahead.result.Piece
			s.result.Witnesses = evidence.Foreseeing(s.directed(&s.claim.Problem), argument, ahead.result.Witnesses)
			return nil
		}
		if !errors.Is(failure, errBestWitness) {
			failure = err
		}
	}
	return failure
}

// foreseeing returns the searcher of an outlook. The user's hints know nothing of foresight.
func (s *searcher) foreseeing(outlook prophecy.Outlook, reach task.Reach) *searcher {
	claim := *s.claim
	claim.Problem = *s.directed(outlook.Problem)
	claim.Hints = outlook.Hints
	claim.Known = task.Known{Reach: task.Reach{Sets: s.foreseenReach(outlook.Problem, reach.Sets), Tried: reach.Tried}}
	if !s.seeksInvariants() {
		claim.Kind = v1alpha1.TaskInvariant
	}
	return &searcher{
		Prover: prover.New(&claim.Problem), claim: &claim, options: s.options, budget: s.budget,
		result: task.Result{Piece: &task.Piece{}},
	}
}

// foreseenReach adds to what is known of each plant that the new states stay in the set in which they start. The states
// of the first trace keep their numbers, and terms may not.
func (s *searcher) foreseenReach(wide *model.Problem, known proof.Reach) proof.Reach {
	isOld := func(v poly.Var) bool { return int(v) < len(s.claim.States) }
	isNew := func(v poly.Var) bool {
		leaves := wide.Leaves([]poly.Var{v})
		return len(leaves) == 0 || !isOld(leaves[0])
	}
	reach := make(proof.Reach, len(wide.Plants))
	for trace := range wide.Prefix {
		reach[wide.PlantIndex(trace)] = model.And(known.Of(s.claim.PlantIndex(trace)).Relaxed(isOld), wide.PlantOf(trace).Initial.Relaxed(isNew))
	}
	return reach
}
