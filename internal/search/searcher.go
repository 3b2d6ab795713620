package search

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search/coordinates"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

var errSwitchedOff = errors.New("every strategy for this is switched off")

// searcher carries out one task.
type searcher struct {
	*prover.Prover
	claim   *task.Claim
	options v1alpha1.SearchOptions
	// change leads to the natural states. It is nil if the search is to stay in the given ones.
	change *coordinates.Change
	// budget is the most that one search for invariants may take.
	budget invariant.Budget
	// result is what the task returns if it succeeds, and learnt what it can hand on if it does not.
	result task.Result
	learnt task.Known
	// reachFailed says that an argument was finished, and the reach that it assumes could not be proved.
	reachFailed bool
}

func (s *searcher) run(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) error {
	span := trace.Start(ctx, trace.Stage, "prepare", slog.Int("bytes handed on", len(spec.Known)))
	err := s.prepare(ctx, spec)
	span.End(err)
	if err != nil {
		return err
	}
	s.remarkOnUndefined(ctx)
	s.findNaturalCoordinates(ctx)
	if s.mayFixARun(ctx) && s.inNaturalCoordinates(ctx, (*searcher).byFixedRun) == nil {
		return nil
	}
	return s.withOrWithoutForesight(ctx)
}

func (s *searcher) carryOut(ctx context.Context) error {
	switch s.claim.Kind {
	case v1alpha1.TaskFiniteState:
		return s.decideFinite(ctx)
	case v1alpha1.TaskDomain:
		return s.proveDomain(ctx)
	case v1alpha1.TaskPairs:
		return s.separatePairs(ctx)
	case v1alpha1.TaskRefutation:
		return s.falsify(ctx)
	case v1alpha1.TaskReachability:
		return s.proveByCover(ctx)
	default:
		return s.proveGoal(ctx)
	}
}

// prepare compiles the task, and fails if it is invalid.
func (s *searcher) prepare(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) (err error) {
	s.claim, err = task.Compile(spec)
	if err != nil {
		return err
	}
	s.budget.Low, s.budget.High, err = task.Degrees(spec.Search)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	s.Prover = prover.New(&s.claim.Problem)
	s.result = task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{}, TextWarnings: s.claim.Warnings}
	if s.claim.Kind == v1alpha1.TaskFiniteState {
		// Listing the sets shows whether they are empty.
		return nil
	}
	return s.rejectEmptySets(ctx)
}

// rejectEmptySets fails if the system can be shown to have no run, since then every formula with
// only forall would hold.
func (s *searcher) rejectEmptySets(ctx context.Context) error {
	for _, plant := range s.claim.InUse {
		for _, field := range []struct {
			set         model.Set
			name, cause string
		}{
			{plant.InputSet, ".inputs", "no input satisfies it"},
			{plant.Domain, ".domain", "no state satisfies it"},
			{plant.Starts(), ".initial", "no state of the domain satisfies it"},
		} {
			if s.proves(ctx, proof.Obligation{Bad: field.set}) {
				return &model.Error{Field: plant.Field() + field.name, Cause: field.cause}
			}
		}
	}
	return ctx.Err()
}

func (s *searcher) proves(ctx context.Context, obligation proof.Obligation) bool {
	_, err := s.Prove(ctx, obligation)
	return err == nil
}

// gatherFacts closes all the obligations of a finished piece.
func (s *searcher) gatherFacts(ctx context.Context, obligations proof.Obligations) ([]proof.Fact, error) {
	span := trace.Start(ctx, trace.Stage, "gather the facts")
	facts, err := s.Facts(ctx, obligations)
	span.Add(slog.Int("facts", len(facts)))
	span.End(err)
	return facts, err
}

func (s *searcher) warn(warning string) {
	if !slices.Contains(s.result.Warnings, warning) {
		s.result.Warnings = append(s.result.Warnings, warning)
	}
}
