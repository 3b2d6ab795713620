package invariant

import (
	"context"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// safety claims that the runs of a system stay within a bound, which reads the trace p.
type safety struct {
	dynamics               []string
	inputs, initial, bound string
}

var (
	halving = safety{dynamics: []string{"x' = x/2"}, initial: "0 <= x <= 1", bound: "x[p] <= 2"}
	// In a cascade, x is bounded only because y is.
	cascade = safety{[]string{"x' = x/2 + y", "y' = y/2 + w"}, "-0.1 <= w <= 0.1", "x == 0 && y == 0", "x[p] <= 1"}
	// A spiral keeps no box, and has no real eigenvector.
	spiral = safety{[]string{"x' = 0.6*x - 0.7*y + w", "y' = 0.7*x + 0.6*y"}, "-0.05 <= w <= 0.05", "-1 <= x <= 1 && -1 <= y <= 1", "x[p] <= 2"}
	// The runs of a flip are on either side of 0 in turn.
	flip = safety{dynamics: []string{"x' = -x"}, initial: "1 <= x <= 2", bound: "abs(x[p]) >= 0.5"}
)

func (c safety) problem(t *testing.T) *model.Problem {
	t.Helper()
	scope, err := model.Compile(model.Source{Dynamics: c.dynamics, Inputs: c.inputs, Initial: c.initial})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := scope.Problem(model.Text{Value: "forall p. G (" + c.bound + ")"})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// set reads a condition on the system's states.
func (c safety) set(t *testing.T, condition string) model.Set {
	t.Helper()
	c.bound = condition
	return c.problem(t).Atoms[0].Set
}

func (c safety) search(t *testing.T, options Options) *Search {
	t.Helper()
	problem := c.problem(t)
	clauses := proof.StaysIn(&problem.System, 0, model.Everything(), problem.Atoms[0].Set).Clauses
	return New(prover.New(problem), clauses, options)
}

// solved returns the search's sets, once the exact checker has accepted them.
func solved(ctx context.Context, t *testing.T, s *Search) []model.Set {
	t.Helper()
	sets, err := s.Solve(ctx)
	if err != nil {
		t.Fatal(err)
	}
	obligations := proof.Induction{Clauses: s.clauses, Sets: sets}.Obligations
	facts, err := s.Facts(ctx, obligations)
	if err == nil {
		err = proof.Discharge(ctx, nil, obligations, facts)
	}
	if err != nil {
		t.Fatalf("the checker rejects %v: %v", sets, err)
	}
	return sets
}

// ownQueries is the goal that asks just what the clauses do.
func ownQueries(ctx context.Context, s *Search, _ []int) ([]proof.Query, error) {
	plain := *s
	plain.options.Goal = nil
	return plain.enough(ctx, nil)
}

// recording returns a context, and a function that lists the invariant strategies run under it as "name: outcome".
func recording(ctx context.Context) (context.Context, func() []string) {
	recorder := trace.NewRecorder()
	return recorder.Attach(ctx, "test"), func() (runs []string) {
		for _, event := range recorder.Events() {
			if event.Kind == trace.Strategy && slices.Contains(Strategies(), event.Name) {
				runs = append(runs, event.Name+": "+event.Outcome)
			}
		}
		return runs
	}
}
