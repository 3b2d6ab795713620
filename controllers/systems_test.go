package controllers

import (
	"strings"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestSeveralSystemsAreVerifiedInTheCluster(t *testing.T) {
	f := newFixture(t)
	loop := func(law string) v1alpha1.System {
		return v1alpha1.System{Dynamics: []string{law}, Inputs: "abs(w) <= 0.5", Initial: "abs(x) <= 1"}
	}
	hv := &v1alpha1.HyperVerification{
		ObjectMeta: metav1.ObjectMeta{Name: "conforms", Namespace: f.namespace},
		Spec: v1alpha1.HyperVerificationSpec{
			Model:   v1alpha1.Model{Systems: map[string]v1alpha1.System{"old": loop("x' = 0.5*x + w"), "new": loop("x' = 0.4*x + w")}},
			Formula: "forall p in new. exists q in old. G abs(x[p] - x[q]) <= 0.25",
		},
	}
	f.must(api.Create(t.Context(), hv))
	f.awaitVerdict(hv, v1alpha1.Verified, proved)

	const exactlyOne = "exactly one of system and systems"
	for patch, want := range map[string]string{
		`{"system":{"dynamics":["x' = x"]}}`:           exactlyOne,
		`{"systems":null}`:                             exactlyOne,
		`{"systems":{"old":{"domainPolicy":"Maybe"}}}`: "Unsupported value",
	} {
		if err := api.Patch(t.Context(), hv, merge(`{"spec":`+patch+`}`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", patch, err, want)
		}
	}
	err := api.Patch(t.Context(), &f.searches()[0], merge(`{"spec":{"systems":{"old":{"initial":"x == 0"}}}}`))
	if err == nil || !strings.Contains(err.Error(), "systems is immutable") {
		t.Errorf("an edit of a search's systems gave %v", err)
	}
}
