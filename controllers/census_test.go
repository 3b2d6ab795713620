package controllers

import (
	"maps"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

func TestOldestUnfinishedCountsFromWhenWorkBegan(t *testing.T) {
	now := time.Now()
	var all []*v1alpha1.HyperVerification
	add := func(namespace string) *v1alpha1.HyperVerification {
		all = append(all, &v1alpha1.HyperVerification{ObjectMeta: metav1.ObjectMeta{
			Namespace: namespace, UID: types.UID(namespace), Generation: 1, CreationTimestamp: metav1.NewTime(now.Add(-time.Hour)),
		}})
		return all[len(all)-1]
	}
	add("unseen")
	add("suspended").Spec.Suspend = true
	for _, age := range []time.Duration{time.Second, time.Minute, time.Millisecond} {
		status.Wait(add("working"), searching, v1alpha1.AutomatonSize{}, v1alpha1.SearchCounts{}, now.Add(-age))
	}
	edited := add("edited")
	for _, hv := range []*v1alpha1.HyperVerification{add("done"), edited} {
		status.Conclude(hv, plan.TimedOut(""), v1alpha1.SearchCounts{}, now.Add(-time.Hour))
	}
	edited.Generation++
	var c census
	c.oldestUnfinished(all, now.Add(-time.Second))
	want := map[string]time.Duration{"unseen": time.Hour, "suspended": 0, "working": time.Minute, "done": 0, "edited": time.Second}
	if got := c.oldestUnfinished(all, now); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSeriesOfSearchesBeginAtZero(t *testing.T) {
	f := newFixture(t)
	schema := storedCRD(t, "barriersearches").Spec.Versions[0].Schema.OpenAPIV3Schema
	want := len(schema.Properties["spec"].Properties["task"].Enum) * len(outcomes)
	if got := len(f.series("hyperbarrier_search_duration_seconds")); got != want {
		t.Errorf("there are %d series before the first search, want one for each task and outcome: %d", got, want)
	}
}
