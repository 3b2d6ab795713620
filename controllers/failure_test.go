package controllers

import (
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestFailedJobFailsItsSearchOnlyIfTheSolverRan(t *testing.T) {
	job := &batchv1.Job{Status: batchv1.JobStatus{Conditions: []batchv1.JobCondition{{Type: batchv1.JobFailed, Status: corev1.ConditionTrue}}}}
	if result, failed := (attempt{job, []pod{{&corev1.Pod{Status: solverIs(endedWith("Error", 2))}}}}).failure(time.Minute); !failed || !strings.Contains(result.Message, "exit code 2") {
		t.Errorf("a solver that crashed gives %+v", result)
	}
	if result, failed := (attempt{job, []pod{{&corev1.Pod{Status: behindProxy(endedWith("Error", 2))}}}}).failure(time.Minute); failed {
		t.Errorf("an init container that crashed gives %+v", result)
	}
}

func TestSidecarHidesNeitherACrashNorAResult(t *testing.T) {
	f := newFixture(t)
	f.sidecar, f.podStatus = true, new(solverIs(endedWith("Error", 2)))
	hv := f.applyBounded("meshed")
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); !strings.Contains(hv.Status.Message, "exit code 2") {
		t.Errorf("the message is %q", hv.Status.Message)
	}
	f.podStatus = nil
	f.patch(hv, `{"metadata":{"annotations":{"hyperbarrier.dev/retry":"1"}}}`)
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	f.collectGarbage()
	// The Jobs would never end, so they do not stay for the hour of their retention.
	f.await(hv, func() bool { return len(f.jobs()) == 0 })
}
