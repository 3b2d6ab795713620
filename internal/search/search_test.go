package search

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func TestPairsAreFoundOnlyWhereTheyAreTrue(t *testing.T) {
	spiral := v1alpha1.System{Dynamics: []string{"x' = 0.6*x - 0.7*y + w", "y' = 0.7*x + 0.6*y"}, Inputs: "-0.05 <= w <= 0.05"}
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
