package reading

import (
	"fmt"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

var tank = v1alpha1.Model{
	Constants:  []string{"leak = 2*dt", "dt = 1/8"},
	System:     v1alpha1.System{Dynamics: []string{"h(k+1) = h(k) - leak*h(k)^2"}, Domain: "0 <= h <= 1", DomainPolicy: v1alpha1.DomainRestrict},
	Predicates: map[string]string{"low": "h < 0.5", "falls": "h' < h"},
}

const tankReading = "{States [h]} {Inputs [none]} {Constants [leak = 0.25 dt = 0.125]} {Dynamics [h' = h - (leak*(h^2))]} " +
	"{Domain, restricted [(0 <= h) && (h <= 1)]} {Initial set [any state, within the domain]} {Predicates [falls: h' < h low: h < 0.5]}"

func TestAVerificationIsShownAsItWasRead(t *testing.T) {
	parts, err := OfVerification(&v1alpha1.HyperVerificationSpec{Model: tank, Formula: "∀p. falls[p] U GF low[p]"})
	if want := "[" + tankReading + " {Formula [forall p. falls[p] U (G (F low[p]))]}]"; err != nil || fmt.Sprint(parts) != want {
		t.Errorf("got %v, %v", parts, err)
	}
	if parts, err := OfVerification(&v1alpha1.HyperVerificationSpec{Model: tank, Formula: "forall p. G high[p]"}); err == nil {
		t.Errorf("an invalid formula has the reading %v", parts)
	}
}

func TestASearchIsShownWithItsPairs(t *testing.T) {
	parts, err := OfSearch(&v1alpha1.BarrierSearchSpec{Model: tank, Quantifiers: "forall p.", Pairs: []v1alpha1.Pair{{From: "low[p]", Avoid: "!h[p] < 1"}}})
	if want := "[" + tankReading + " {Pair 0, Always [from: low[p] while: true avoid: !(h[p] < 1)]}]"; err != nil || fmt.Sprint(parts) != want {
		t.Errorf("got %v, %v", parts, err)
	}
}
