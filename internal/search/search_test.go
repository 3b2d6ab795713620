package search

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func TestPairsAreFoundOnlyWhereTheyAreTrue(t *testing.T) {
	rotation := v1alpha1.System{Dynamics: []string{"x' = 0.6*x - 0.8*y", "y' = 0.8*x + 0.6*y"}}
	doubling := v1alpha1.System{Dynamics: []string{"x' = 2*x"}, Initial: "x == 0"}
	escaping := v1alpha1.System{Dynamics: []string{"x' = -2*x"}, Domain: "-1.5 <= x <= 5"}
	restricted := escaping
	restricted.DomainPolicy = v1alpha1.DomainRestrict
	const box = "abs(x[p]) <= 1 && abs(y[p]) <= 1"
	for _, c := range []struct {
		name   string
		system v1alpha1.System
		pairs  []v1alpha1.Pair
		found  bool
	}{
		{"a common barrier", spiral, []v1alpha1.Pair{{From: box, Avoid: "x[p] > 2"}, {From: "x[p] == 1.1 && y[p] == 0", Avoid: "y[p] < -2"}}, true},
		{"one false pair spoils it", spiral, []v1alpha1.Pair{{From: box, Avoid: "x[p] > 2"}, {From: box, Avoid: "y[p] > 1.2"}}, false},
		{"no margin", rotation, []v1alpha1.Pair{{From: "x[p]^2 + y[p]^2 <= 1", Avoid: "x[p] > 1"}}, true},
		{"from any state", doubling, []v1alpha1.Pair{{From: "x[p] <= 1", Avoid: "x[p] > 3", Timing: v1alpha1.TimingLater}}, false},
		{"from the start", doubling, []v1alpha1.Pair{{From: "x[p] <= 1", Avoid: "x[p] > 3", Timing: v1alpha1.TimingAfterStart}}, true},
		{"while it is small", doubling, []v1alpha1.Pair{{From: "x[p] <= 1", While: "x[p] <= 1.5", Avoid: "x[p] > 3"}}, true},
		{"through the outside of the domain", escaping, []v1alpha1.Pair{{From: "0.9 <= x[p] <= 1", Avoid: "x[p] >= 3.5"}}, false},
		{"inside a restricted domain", restricted, []v1alpha1.Pair{{From: "0.9 <= x[p] <= 1", Avoid: "x[p] >= 3.5"}}, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			spec := &v1alpha1.BarrierSearchSpec{
				Model: v1alpha1.Model{System: c.system}, Quantifiers: "forall p.", Pairs: c.pairs, Search: v1alpha1.SearchOptions{MaxDegree: 2},
			}
			want := map[bool]v1alpha1.Outcome{true: v1alpha1.OutcomeFound, false: v1alpha1.OutcomeNotFound}[c.found]
			result := Run(t.Context(), spec)
			if err := task.Check(t.Context(), spec, result); result.Outcome != want || (err == nil) != c.found {
				t.Errorf("got %s (%s), whose check gives %v; want %s", result.Outcome, result.Message, err, want)
			}
		})
	}
}

func TestEveryWayOfEndingIsAnOutcome(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	noStart := tracking
	noStart.Initial = "x > 5"
	for _, c := range []struct {
		ctx     context.Context
		system  v1alpha1.System
		bound   string
		outcome v1alpha1.Outcome
		cause   v1alpha1.Cause
	}{
		{t.Context(), tracking, "3", v1alpha1.OutcomeFound, ""},
		{t.Context(), tracking, "1.5", v1alpha1.OutcomeNotFound, v1alpha1.CauseRunCrosses},
		{t.Context(), noStart, "3", v1alpha1.OutcomeInvalid, ""},
		{cancelled, tracking, "3", v1alpha1.OutcomeCancelled, ""},
		{late, tracking, "3", v1alpha1.OutcomeTimedOut, ""},
	} {
		o := observe(c.ctx, t, goalSpec(v1alpha1.TaskInvariant, c.system, "forall p. G x[p] <= "+c.bound, 2))
		if o.Outcome != c.outcome || o.Cause != c.cause {
			t.Errorf("got %s, %q (%s); want %s, %q", o.Outcome, o.Cause, o.Message, c.outcome, c.cause)
		}
	}
}

func brokenStrategy(context.Context, *searcher, reachBudget) (model.Set, error) { panic("no such row") }

func TestAPanicIsAFailureThatKeepsItsStack(t *testing.T) {
	rows := slices.Clone(reachStrategies)
	t.Cleanup(func() { reachStrategies = rows })
	reachStrategies[0].Run = brokenStrategy
	o := observe(t.Context(), t, goalSpec(v1alpha1.TaskInvariant, tracking, "forall p. G x[p] <= 3", 2)).want(t, v1alpha1.OutcomeFailed)
	if o.Message != "Internal error: no such row." || !strings.Contains(o.Stack, "search.brokenStrategy") {
		t.Errorf("got %s\n%s", o.Message, o.Stack)
	}
}
