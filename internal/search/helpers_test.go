package search

import (
	"context"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

func goalSpec(kind v1alpha1.TaskKind, system v1alpha1.System, formula string, degree int32) *v1alpha1.BarrierSearchSpec {
	return &v1alpha1.BarrierSearchSpec{
		Model: v1alpha1.Model{System: system}, Task: kind, Goal: &v1alpha1.Goal{Formula: formula}, Search: v1alpha1.SearchOptions{MaxDegree: degree},
	}
}

// observed is a result with the spans that its search left.
type observed struct {
	task.Result
	spans []trace.Event
}

// observe runs a task, and holds a piece that it finds to the exact checker.
func observe(ctx context.Context, t *testing.T, spec *v1alpha1.BarrierSearchSpec) observed {
	t.Helper()
	recorder := trace.NewRecorder()
	result := Run(recorder.Attach(ctx, "task"), spec)
	if result.Outcome == v1alpha1.OutcomeFound {
		if err := task.Check(ctx, spec, result); err != nil {
			t.Fatalf("the checker rejects what was found: %v", err)
		}
	}
	return observed{result, recorder.Events()}
}

// names lists the spans whose names start as given.
func (o observed) names(prefix string) (names []string) {
	for _, span := range o.spans {
		if strings.HasPrefix(span.Name, prefix) {
			names = append(names, span.Name)
		}
	}
	return names
}

func (o observed) want(t *testing.T, outcome v1alpha1.Outcome) observed {
	t.Helper()
	if o.Outcome != outcome {
		t.Fatalf("got %s (%s), want %s", o.Outcome, o.Message, outcome)
	}
	return o
}

var (
	// A spiral keeps an ellipse, and no box.
	spiral = v1alpha1.System{
		Dynamics: []string{"x' = 0.6*x - 0.7*y + w", "y' = 0.7*x + 0.6*y"}, Inputs: "-0.05 <= w <= 0.05", Initial: "-1 <= x <= 1 && -1 <= y <= 1",
	}
	tracking = v1alpha1.System{Dynamics: []string{"x' = x/2 + w"}, Inputs: "0 <= w <= 1", Initial: "0 <= x <= 1", Domain: "-4 <= x <= 4"}
)
