package controllers

import (
	"regexp"
	"testing"

	exposition "github.com/prometheus/client_model/go"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// prepareTwo makes two namespaces that share the first one's manager, and a single turn.
func prepareTwo(t *testing.T) (f, neighbour *fixture) {
	f = prepare(t)
	return f, f.addNeighbour()
}

func (f *fixture) addNeighbour() *fixture {
	f.settings.MaxSearches = 1
	f.neighbour = inNamespace(f.T, f.namespace+"-next")
	return f.neighbour
}

func (f *fixture) applyBounded(name string) *v1alpha1.HyperVerification {
	return f.apply(name, v1alpha1.HyperVerificationSpec{Formula: bounded})
}

// verifyBounded takes a sound verification to its verdict.
func (f *fixture) verifyBounded() *v1alpha1.HyperVerification {
	f.Helper()
	hv := f.applyBounded("sound")
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	return hv
}

// awaitBlocked waits for Ready=False with no verdict, and for "reason: message" to match.
func (f *fixture) awaitBlocked(hv *v1alpha1.HyperVerification, cause string) {
	f.Helper()
	pattern := regexp.MustCompile("^" + cause)
	f.await(hv, func() bool {
		ready := readyCondition(hv.Status.Progress)
		return hv.Status.Verdict == "" && ready.Status == metav1.ConditionFalse && pattern.MatchString(ready.Reason+": "+ready.Message)
	})
}

func (f *fixture) series(name string) []*exposition.Metric {
	families, err := f.registry.Gather()
	f.must(err)
	for _, family := range families {
		if family.GetName() == name {
			return family.Metric
		}
	}
	return nil
}

// gauge returns -1 until the manager leads.
func (f *fixture) gauge(name string) float64 {
	if series := f.series(name); len(series) > 0 {
		return series[0].GetGauge().GetValue()
	}
	return -1
}
