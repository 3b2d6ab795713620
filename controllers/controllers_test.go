package controllers

import (
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

var halving = v1alpha1.Model{System: v1alpha1.System{Dynamics: []string{"x' = x/2"}, Domain: "0 <= x <= 4", Initial: "x <= 1"}}

const bounded = "forall p. G x[p] <= 2"

func (f *fixture) apply(name string, spec v1alpha1.HyperVerificationSpec) *v1alpha1.HyperVerification {
	if spec.Model = halving; spec.Search.Methods == nil {
		spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodPairBarriers}
	}
	hv := &v1alpha1.HyperVerification{ObjectMeta: metav1.ObjectMeta{Name: name, Namespace: f.namespace}, Spec: spec}
	if f.must(api.Create(f.Context(), hv)); hv.Status.ObservedGeneration != -1 {
		f.Errorf("a new object has observedGeneration %d, want -1", hv.Status.ObservedGeneration)
	}
	return hv
}

func (f *fixture) awaitVerdict(hv *v1alpha1.HyperVerification, verdict v1alpha1.Verdict, conditions string) {
	f.Helper()
	f.await(hv, func() bool {
		return hv.Status.Verdict != "" && hv.Status.ObservedGeneration == hv.Generation && hv.Status.ObservedRetry == hv.Annotations[v1alpha1.RetryAnnotation]
	})
	if hv.Status.Verdict != verdict || summary(hv.Status.Progress) != conditions {
		f.Fatalf("got %s with %s (%s), want %s with %s", hv.Status.Verdict, summary(hv.Status.Progress), hv.Status.Message, verdict, conditions)
	}
}

func summary(progress v1alpha1.Progress) string {
	var parts []string
	for _, c := range progress.Conditions {
		parts = append(parts, c.Type+"="+string(c.Status))
	}
	return strings.Join(parts, " ")
}

const (
	proved  = "Complete=True Ready=True Verified=True"
	stalled = "Complete=True Ready=False Stalled=True Verified=Unknown"
)

func TestEditKeepsTheSearchesThatItDoesNotAffect(t *testing.T) {
	f := newFixture(t)
	hv := f.apply(strings.Repeat("long.", 50)+"end", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	if hv.Status.Searches != (v1alpha1.SearchCounts{Total: 3, Found: 3}) || len(f.served) != 3 || hv.Status.Barriers[0].Set != "x[p] <= 2" {
		t.Errorf("after %d Jobs the status is %+v", len(f.served), hv.Status)
	}
	f.patch(hv, `{"spec":{"formula":"forall p. G x[p] <= 3"}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	if len(f.served) != 5 || len(f.searches()) != 3 {
		t.Errorf("%d Jobs ran and %d searches remain; want 5 and 3, with the Domain task kept", len(f.served), len(f.searches()))
	}
	f.patch(hv, `{"spec":{"formula":"forall p. G x[p] <= 0.5"}}`)
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); hv.Status.Proof != nil {
		t.Error("the old proof is still named")
	}
}

func TestForgedResultGivesNoVerdictUntilARetry(t *testing.T) {
	f := newFixture(t)
	f.tamper = func(result *task.Result) {
		*result = task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Barrier: model.Nothing()}}
	}
	hv := f.apply("forged", v1alpha1.HyperVerificationSpec{Formula: bounded})
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); !strings.Contains(hv.Status.Message, "result was rejected") {
		t.Errorf("the message is %q", hv.Status.Message)
	}
	f.tamper = nil
	f.patch(hv, `{"metadata":{"annotations":{"hyperbarrier.dev/retry":"1"}}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestNewPodSettingsRerunAFailedSearch(t *testing.T) {
	f := newFixture(t)
	f.tamper = func(result *task.Result) { *result = task.Result{Outcome: v1alpha1.OutcomeFailed} }
	hv := f.apply("failed", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled)
	f.tamper = nil
	f.patch(hv, `{"spec":{"solver":{"resources":{"limits":{"memory":"1Gi"}}}}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestOverdueSolverIsStopped(t *testing.T) {
	f := newFixture(t)
	running := &corev1.ContainerStateRunning{StartedAt: metav1.NewTime(time.Now().Add(-time.Hour))}
	f.podStatus = &corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{Name: solverContainer, State: corev1.ContainerState{Running: running}}}}
	hv := f.apply("overdue", v1alpha1.HyperVerificationSpec{Formula: bounded})
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); hv.Status.Reason != "TimedOut" {
		t.Errorf("the reason is %s", hv.Status.Reason)
	}
}

func TestInvalidAndSuspendedStartNothing(t *testing.T) {
	f := newFixture(t)
	invalid := f.apply("invalid", v1alpha1.HyperVerificationSpec{Formula: "forall p. G z[p] <= 2"})
	if f.awaitVerdict(invalid, v1alpha1.Invalid, stalled); !strings.HasPrefix(invalid.Status.Message, `spec.formula, column 13: unknown name "z"`) {
		t.Errorf("the message is %q", invalid.Status.Message)
	}
	hv := f.apply("suspended", v1alpha1.HyperVerificationSpec{Formula: bounded, Suspend: true})
	f.await(hv, func() bool {
		return summary(hv.Status.Progress) == "Complete=False Ready=Unknown Suspended=True Verified=Unknown"
	})
	if len(f.searches()) != 0 {
		t.Errorf("%d searches were started", len(f.searches()))
	}
	f.patch(hv, `{"spec":{"suspend":false,"expect":"Violated"}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, "Complete=True Ready=False Stalled=True Verified=True")
}

func TestBlockedPodIsReportedAndClears(t *testing.T) {
	f := newFixture(t)
	f.podStatus = &corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: corev1.PodReasonUnschedulable, Message: "no node"}}}
	hv := f.apply("blocked", v1alpha1.HyperVerificationSpec{
		Formula: bounded, Search: v1alpha1.SearchOptions{Parallelism: 1}, Solver: v1alpha1.SolverOptions{NodeSelector: map[string]string{"pool": "none"}},
	})
	f.await(hv, func() bool {
		return summary(hv.Status.Progress) == "Complete=False Ready=False Reconciling=True Verified=Unknown"
	})
	if ready := meta.FindStatusCondition(hv.Status.Conditions, v1alpha1.ConditionReady); ready.Reason != "Unschedulable" || len(f.searches()) != 1 {
		t.Errorf("got %+v with %d searches, want Unschedulable with 1", ready, len(f.searches()))
	}
	f.podStatus = nil
	f.patch(hv, `{"spec":{"solver":null}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestLoneSearchIsImmutableAndStallsOnNothing(t *testing.T) {
	f := newFixture(t)
	bs := &v1alpha1.BarrierSearch{
		ObjectMeta: metav1.ObjectMeta{Name: "lone", Namespace: f.namespace},
		Spec:       v1alpha1.BarrierSearchSpec{Model: halving, Quantifiers: "forall p.", Pairs: []v1alpha1.Pair{{From: "x[p] <= 2", Avoid: "x[p] >= 1"}}},
	}
	f.must(api.Create(t.Context(), bs))
	f.await(bs, func() bool { return bs.Status.Outcome != "" })
	if bs.Status.Outcome != v1alpha1.OutcomeNotFound || !slices.Contains(strings.Fields(summary(bs.Status.Progress)), "Stalled=True") {
		t.Errorf("the status is %+v", bs.Status)
	}
	if *f.jobs()[0].Spec.Template.Spec.AutomountServiceAccountToken {
		t.Error("the solver pod gets API credentials")
	}
	bs.Spec.Pairs[0].Avoid = "x[p] >= 3"
	if err := api.Update(t.Context(), bs); err == nil || !strings.Contains(err.Error(), "pairs is immutable") {
		t.Errorf("changing the pairs gave %v", err)
	}
}
