package controllers

import (
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

var disruptionTarget = corev1.PodCondition{Type: corev1.DisruptionTarget, Status: corev1.ConditionTrue}

func runningForAnHour(conditions ...corev1.PodCondition) corev1.PodStatus {
	status := solverIs(corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: metav1.NewTime(time.Now().Add(-time.Hour))}})
	status.Phase, status.Conditions = corev1.PodRunning, conditions
	return status
}

// holdAfter serves so many Jobs, and no more.
func (f *fixture) holdAfter(count int) {
	f.hold = func(*batchv1.Job) bool { return len(f.served) >= count }
}

func TestDisruptionIsNeverATimeout(t *testing.T) {
	containersReady := corev1.PodCondition{Type: corev1.ContainersReady, Status: corev1.ConditionTrue}
	collected := runningForAnHour()
	collected.Phase = corev1.PodFailed
	for name, c := range map[string]struct {
		pod            corev1.Pod
		lost, timedOut bool
	}{
		"on a silent node": {pod: corev1.Pod{Status: runningForAnHour(containersReady, corev1.PodCondition{Type: corev1.PodReady, Status: corev1.ConditionFalse})}, lost: true},
		"deleted long ago": {pod: corev1.Pod{ObjectMeta: metav1.ObjectMeta{DeletionTimestamp: &metav1.Time{}}, Status: runningForAnHour()}, lost: true},
		"being drained":    {pod: corev1.Pod{Status: runningForAnHour(disruptionTarget)}},
		"its node deleted": {pod: corev1.Pod{Status: collected}},
		"behind a gate": {timedOut: true, pod: corev1.Pod{
			Status: runningForAnHour(containersReady, corev1.PodCondition{Type: corev1.PodReady, Status: corev1.ConditionFalse, Reason: "ReadinessGatesNotReady"}),
		}},
	} {
		a := attempt{&batchv1.Job{}, []pod{{&c.pod}}}
		if _, failed := a.failure(time.Minute); failed != c.timedOut || a.has(pod.isLost) != c.lost {
			t.Errorf("%s: failed is %v and lost %v", name, failed, a.has(pod.isLost))
		}
	}
}

func TestPodOnALostNodeIsReplaced(t *testing.T) {
	f := newFixture(t)
	f.podStatus = new(runningForAnHour(
		corev1.PodCondition{Type: corev1.ContainersReady, Status: corev1.ConditionTrue}, corev1.PodCondition{Type: corev1.PodReady, Status: corev1.ConditionFalse}))
	f.holdAfter(1)
	hv := f.apply("lost", oneAtATime)
	f.awaitBlocked(hv, "NodeLost")
	f.podStatus, f.hold = nil, nil
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestEvictionsAreNamedAndBounded(t *testing.T) {
	f, neighbour := prepareTwo(t)
	f.settings.MaxSearches = 2
	evicted := solverIs(endedWith("Error", 137))
	evicted.Phase, evicted.Reason, evicted.Message = corev1.PodFailed, "Evicted", "The node was low on resource: memory."
	evicted.Conditions = []corev1.PodCondition{disruptionTarget}
	f.podStatus = &evicted
	f.holdAfter(1)
	f.start()
	hv := f.apply("hungry", oneAtATime)
	f.awaitBlocked(hv, "Evicted: .*low on resource: memory")
	neighbour.verifyBounded()
	f.hold = nil
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); hv.Status.Reason != "SearchFailed" || !strings.Contains(hv.Status.Message, "low on resource: memory") {
		t.Errorf("the verdict's cause is %s: %s", hv.Status.Reason, hv.Status.Message)
	}
	f.expectJobsRun(maxEvictions * len(f.searches()))
	f.podStatus = nil
	f.patch(hv, `{"spec":{"solver":{"resources":{"requests":{"memory":"1Gi"}}}}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}
