package controllers

import (
	"os"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/test/hostile"
)

// The file is what the first manager that wrote format 1 left in a cluster.
func TestAStoredObjectOfFormat1KeepsItsVerdictWithoutSearching(t *testing.T) {
	f := prepare(t)
	text, err := os.ReadFile("../testdata/format1/stored.yaml")
	f.must(err)
	var stored struct {
		Verification v1alpha1.HyperVerification
		ConfigMaps   []corev1.ConfigMap
	}
	f.must(yaml.UnmarshalStrict(text, &stored))
	hv, status := &stored.Verification, stored.Verification.Status
	hv.ObjectMeta = metav1.ObjectMeta{Name: hv.Name, Namespace: f.namespace}
	f.must(api.Create(t.Context(), hv))
	hv.Status = status
	f.must(api.Status().Update(t.Context(), hv))
	for _, configMap := range stored.ConfigMaps {
		configMap.Namespace, configMap.OwnerReferences[0].UID = f.namespace, hv.UID
		f.must(api.Create(t.Context(), &configMap))
	}
	f.start()
	f.await(hv, func() bool { return hv.Status.CheckerVersion == proof.CheckerVersion })
	if hv.Status.Verdict != v1alpha1.Verified || len(hv.Status.Barriers) == 0 || len(f.searches()) != 0 {
		t.Errorf("the status is %+v, with %d new searches", hv.Status, len(f.searches()))
	}
}

func TestSpecsPastALimitAreInvalidAndOthersAreServed(t *testing.T) {
	f := newFixture(t)
	refusals := map[*v1alpha1.HyperVerification]string{}
	for _, input := range hostile.Specs() {
		hv := &v1alpha1.HyperVerification{}
		f.must(yaml.Unmarshal([]byte(input.Text), hv))
		hv.Name, hv.Namespace = strings.ReplaceAll(input.Name, " ", "-"), f.namespace
		f.must(api.Create(t.Context(), hv))
		refusals[hv] = input.Refusal
	}
	f.awaitVerdict(f.apply("plain", v1alpha1.HyperVerificationSpec{Formula: bounded}), v1alpha1.Verified, proved)
	for hv, refusal := range refusals {
		if f.awaitVerdict(hv, v1alpha1.Invalid, stalled); !strings.Contains(hv.Status.Message, refusal) {
			t.Errorf("%s: got %.300s, want %s", hv.Name, hv.Status.Message, refusal)
		}
	}
}
