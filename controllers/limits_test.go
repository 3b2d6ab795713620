package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestClusterLimitHoldsAcrossARestart(t *testing.T) {
	f := prepare(t)
	f.settings.MaxSearches, f.hold = 2, holdAll
	f.start()
	hv := f.apply("first", v1alpha1.HyperVerificationSpec{Formula: bounded})
	queuedAre := func(want int) func() bool {
		return func() bool {
			others := slices.DeleteFunc(f.searches(), func(bs v1alpha1.BarrierSearch) bool {
				return len(bs.Status.Conditions) == 0 || bs.Status.Conditions[0].Reason != queued.Reason
			})
			return len(others) == want && len(f.jobs()) >= 2
		}
	}
	f.await(hv, queuedAre(1))
	f.stop()
	second := f.apply("second", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.start()
	if f.await(hv, queuedAre(4)); len(f.jobs()) != 2 {
		t.Errorf("%d Jobs are at work, want 2", len(f.jobs()))
	}
	f.hold = nil
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	f.awaitVerdict(second, v1alpha1.Verified, proved)
}

func TestBlockedSearchLeavesItsTurnToAnotherVerification(t *testing.T) {
	f := prepare(t)
	f.settings.MaxSearches, f.settings.StartDeadline = 3, time.Hour
	f.start()
	f.podStatus = &corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse}}}
	blocked := f.apply("blocked", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.await(blocked, func() bool { return len(f.served) == 3 })
	f.podStatus = nil
	f.verifyBounded()
}

func TestPodsGetCappedResourcesAndOnlyChosenLabels(t *testing.T) {
	f := newFixture(t)
	f.hold = holdAll
	asked := corev1.ResourceRequirements{Requests: quantities("64", "1Gi"), Limits: quantities("64", "512Mi")}
	asked.Limits["example.com/gpu"] = resource.MustParse("1")
	hv := &v1alpha1.HyperVerification{
		ObjectMeta: metav1.ObjectMeta{Name: "greedy", Namespace: f.namespace, Labels: map[string]string{inheritedLabels[0]: "batch", "app.kubernetes.io/instance": "suite"}},
		Spec:       v1alpha1.HyperVerificationSpec{Model: halving, Formula: bounded, Solver: v1alpha1.SolverOptions{Resources: asked, Labels: map[string]string{"team": "a", managedByLabel: "me"}}},
	}
	f.must(api.Create(t.Context(), hv))
	f.await(hv, func() bool { return len(f.jobs()) > 0 })
	job, want := f.jobs()[0], quantities("2", "512Mi")
	if got := job.Spec.Template.Spec.Containers[0].Resources; !equality.Semantic.DeepEqual(got, corev1.ResourceRequirements{Requests: want, Limits: want}) {
		t.Errorf("the pod gets %v, want %v", got, want)
	}
	if l := job.Labels; l[inheritedLabels[0]] != "batch" || l["team"] != "a" || l[managedByLabel] != managedBy || len(l) != 5 {
		t.Errorf("the Job's labels are %v", l)
	}
}

func TestVerdictCancelsTheRestAndJobsAreCleanedUp(t *testing.T) {
	f := prepare(t)
	f.settings.JobRetention = 0
	f.start()
	f.hold = func(job *batchv1.Job) bool { return job.Labels[kindLabel] == string(v1alpha1.TaskPairs) }
	hv := f.apply("refuted", v1alpha1.HyperVerificationSpec{Formula: falsehood, Expect: v1alpha1.Violated, Search: v1alpha1.SearchOptions{Methods: []v1alpha1.Method{}}})
	f.awaitVerdict(hv, v1alpha1.Violated, "Complete=True Ready=True Verified=False")
	f.await(hv, func() bool {
		var outcomes []string
		for _, bs := range f.searches() {
			outcomes = append(outcomes, string(bs.Status.Outcome))
		}
		slices.Sort(outcomes)
		return len(f.jobs()) == 0 && strings.Join(outcomes, " ") == "Cancelled Cancelled Found Found"
	})
	f.await(hv, func() bool {
		var events corev1.EventList
		f.must(api.List(t.Context(), &events, client.InNamespace(f.namespace), client.MatchingFields{"involvedObject.name": hv.Name, "reason": "CounterexampleChecked"}))
		return len(events.Items) == 1
	})
}

func TestAPIServerAppliesDefaultsAndRules(t *testing.T) {
	f := prepare(t)
	hv := f.apply("defaults", v1alpha1.HyperVerificationSpec{Formula: bounded})
	if hv.Spec.Expect != v1alpha1.Verified || hv.Spec.System.DomainPolicy != v1alpha1.DomainProve {
		t.Errorf("the defaults gave %+v", hv.Spec)
	}
	for patch, want := range map[string]string{
		`{"search":{"minDegree":4,"maxDegree":2}}`:                  "maxDegree is below minDegree",
		`{"search":{"methods":["Magic"]}}`:                          "Unsupported value",
		`{"system":{"dynamics":[]}}`:                                "at least 1",
		fmt.Sprintf(`{"formula":%q}`, strings.Repeat("x", 1<<18+1)): "Too long",
		`{"solver":{"image":"mine"}}`:                               `unknown field "spec.solver.image"`,
	} {
		if err := api.Patch(t.Context(), hv, merge(`{"spec":`+patch+`}`), client.FieldValidation("Strict")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s gave %.300v, want %q", patch, err, want)
		}
	}
	lone := &v1alpha1.BarrierSearch{ObjectMeta: metav1.ObjectMeta{Name: "aimless", Namespace: f.namespace}, Spec: v1alpha1.BarrierSearchSpec{Model: halving, Task: v1alpha1.TaskRank}}
	if err := api.Create(t.Context(), lone); err == nil || !strings.Contains(err.Error(), "needs a goal") {
		t.Errorf("a Rank task with no goal gave %v", err)
	}
}
