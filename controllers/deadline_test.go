package controllers

import (
	"slices"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// shortDeadline passes between the first look at a Job and the next.
const shortDeadline = pollInterval - time.Second

var oneAtATime = v1alpha1.HyperVerificationSpec{Formula: bounded, Search: v1alpha1.SearchOptions{Parallelism: 1}}

func (f *fixture) expectAtMostJobs(most int) {
	var unfinished int
	for _, side := range []*fixture{f, f.neighbour} {
		unfinished += len(slices.DeleteFunc(side.jobs(), func(job batchv1.Job) bool { return side.podStatus == nil && side.served[string(job.UID)] }))
	}
	if f.Helper(); unfinished > most {
		f.Errorf("%d Jobs can run, want at most %d", unfinished, most)
	}
}

func TestPodThatShowsNoFaultLosesItsTurnAtTheDeadline(t *testing.T) {
	f, neighbour := prepareTwo(t)
	f.settings.MaxSearches, f.settings.StartDeadline = 3, shortDeadline
	f.podStatus = new(behindProxy(corev1.ContainerState{Running: &corev1.ContainerStateRunning{}}))
	f.start()
	hv := f.applyBounded("afflicted")
	f.await(hv, func() bool { return len(f.served) >= 3 })
	sound := neighbour.applyBounded("sound")
	f.awaitBlocked(hv, "PodNotStarted: .*waits for the init container proxy")
	neighbour.awaitVerdict(sound, v1alpha1.Verified, proved)
	f.awaitBlocked(hv, "PodNotStarted")
	f.podStatus = nil
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestBlockedJobsAreBoundedAndYieldBeforeTheDeadline(t *testing.T) {
	f, neighbour := prepareTwo(t)
	f.settings.MaxSearches, f.settings.StartDeadline = 2, time.Hour
	f.podStatus = &corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Message: "cordoned"}}}
	f.start()
	hv := f.applyBounded("afflicted")
	f.applyBounded("also")
	f.await(hv, func() bool { return len(f.served) == 2 && f.gauge("hyperbarrier_searches_queued") == 4 })
	f.stop()
	f.start()
	f.await(hv, func() bool { return f.gauge("hyperbarrier_searches_queued") == 4 })
	f.expectJobsRun(2)
	sound := neighbour.applyBounded("sound")
	neighbour.await(sound, func() bool {
		f.expectAtMostJobs(2)
		return sound.Status.Verdict == v1alpha1.Verified
	})
}

func TestNewLeaderShedsTheJobsPastItsLimit(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	f.stop()
	f.settings.MaxSearchesPerNamespace, f.hold = 1, holdAll
	f.start()
	f.await(hv, func() bool { return len(f.jobs()) == 1 && f.gauge("hyperbarrier_searches_queued") == 2 })
	f.hold = nil
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestJobThatKueueHoldsKeepsItsPlaceUntilAnotherWantsTheTurn(t *testing.T) {
	f, neighbour := prepareTwo(t)
	f.settings.StartDeadline, f.settings.Solver.Defaults.QueueName, f.hold = shortDeadline, "batch", holdAll
	f.start()
	hv := f.apply("afflicted", oneAtATime)
	f.await(hv, func() bool { return len(f.jobs()) == 1 })
	first := f.jobs()[0]
	f.patch(&first, `{"spec":{"suspend":true}}`)
	f.awaitBlocked(hv, `NotAdmitted: .*local queue "batch"`)
	isFirst := func(job batchv1.Job) bool { return job.UID == first.UID }
	if !slices.ContainsFunc(f.jobs(), isFirst) {
		t.Error("the Job lost its place, although nobody waits")
	}
	sound := neighbour.applyBounded("sound")
	if neighbour.await(sound, func() bool { return len(neighbour.served) > 0 }); slices.ContainsFunc(f.jobs(), isFirst) {
		t.Error("the Job could still be admitted, without a turn")
	}
	f.hold = nil
	f.await(hv, func() bool {
		neighbour.serveNewJobs()
		return hv.Status.Verdict == v1alpha1.Verified
	})
	neighbour.awaitVerdict(sound, v1alpha1.Verified, proved)
}
