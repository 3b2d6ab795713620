package controllers

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestTheOperatorRefusesAndWarnsOfSlipsAsVerifyDoes(t *testing.T) {
	f := newFixture(t)
	refused := f.apply("refused", v1alpha1.HyperVerificationSpec{Formula: "forall p. G (X x[p] <= x[p])"})
	warned := f.apply("warned", v1alpha1.HyperVerificationSpec{Formula: "forall p. G x[p] <= x[p] + 1"})
	f.awaitVerdict(refused, v1alpha1.Invalid, stalled)
	if !strings.Contains(refused.Status.Message, "write x'[p] <= x[p]") {
		t.Errorf("got the message %s", refused.Status.Message)
	}
	f.awaitVerdict(warned, v1alpha1.Verified, proved)
	if warnings := strings.Join(warned.Status.Warnings, "\n"); !strings.Contains(warnings, "is always true") {
		t.Errorf("got the warnings %s", warnings)
	}
}
