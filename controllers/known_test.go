package controllers

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestTheSearchAtTheHigherDegreeIsToldWhatTheLowerOneFound(t *testing.T) {
	f := newFixture(t)
	// Runs only come ever closer to 0, so no rank shows that they reach it.
	search := v1alpha1.SearchOptions{Methods: []v1alpha1.Method{v1alpha1.MethodRanks}, MaxDegree: 4}
	hv := f.apply("told", v1alpha1.HyperVerificationSpec{Formula: "forall p. F x[p] <= 0", Search: search})
	f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled)
	told := 0
	for _, child := range f.searches() {
		if !strings.Contains(child.Spec.Known, `"lemmas"`) {
			continue
		}
		told++
		if child.Spec.Search.MaxDegree != 4 || child.Status.Outcome != v1alpha1.OutcomeNotFound {
			t.Errorf("the search up to degree %d ended as %s", child.Spec.Search.MaxDegree, child.Status.Outcome)
		}
		if err := api.Patch(t.Context(), &child, merge(`{"spec":{"known":"{}"}}`)); err == nil || !strings.Contains(err.Error(), "known is immutable") {
			t.Errorf("a change to what is known gave %v", err)
		}
	}
	if told != 1 {
		t.Errorf("%d searches were told of lemmas, want 1", told)
	}
}
