package controllers

import (
	"context"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// attempt is a Job with its pods, from the oldest.
type attempt struct {
	job  *batchv1.Job
	pods []pod
}

// pod reads a pod's status for what it says about the solver.
type pod struct{ *corev1.Pod }

// podsOf lists the pods of all of a search's Jobs, from the oldest.
func podsOf(ctx context.Context, reader client.Reader, bs client.Object) (pods []pod, err error) {
	var list corev1.PodList
	err = reader.List(ctx, &list, ownedBy(bs)...)
	for i := range list.Items {
		pods = append(pods, pod{&list.Items[i]})
	}
	slices.SortFunc(pods, func(a, b pod) int { return a.CreationTimestamp.Compare(b.CreationTimestamp.Time) })
	return pods, err
}

func attemptOf(job *batchv1.Job, pods []pod) attempt {
	return attempt{job, slices.DeleteFunc(slices.Clone(pods), func(p pod) bool { return !metav1.IsControlledBy(p, job) })}
}

// latest returns the newest pod that passes a test.
func (a attempt) latest(test func(pod) bool) (pod, bool) {
	for _, p := range slices.Backward(a.pods) {
		if test(p) {
			return p, true
		}
	}
	return pod{}, false
}

func (a attempt) has(test func(pod) bool) bool { return slices.ContainsFunc(a.pods, test) }

// condition returns a condition of the Job that is true, or nil.
func (a attempt) condition(kind batchv1.JobConditionType) *batchv1.JobCondition {
	for i, c := range a.job.Status.Conditions {
		if c.Type == kind && c.Status == corev1.ConditionTrue {
			return &a.job.Status.Conditions[i]
		}
	}
	return nil
}

func (a attempt) isFinished() bool {
	return a.condition(batchv1.JobComplete) != nil || a.condition(batchv1.JobFailed) != nil
}

// isSuspended stays true until the Job controller has seen the Job resume, and so has set its start time.
func (a attempt) isSuspended() bool {
	return a.job.Spec.Suspend != nil && *a.job.Spec.Suspend || a.condition(batchv1.JobSuspended) != nil
}

// lastProgress is when the Job was made, or was admitted, or last had a solver running.
func (a attempt) lastProgress() time.Time {
	times := []time.Time{a.job.CreationTimestamp.Time}
	if admitted := a.job.Status.StartTime; admitted != nil {
		times = append(times, admitted.Time)
	}
	for _, p := range a.pods {
		if ended := p.solver().Terminated; ended != nil && p.hasBegun() {
			times = append(times, ended.FinishedAt.Time)
		}
	}
	return slices.MaxFunc(times, time.Time.Compare)
}

func (p pod) solver() corev1.ContainerState { return p.container(solverContainer).State }

func (p pod) container(name string) corev1.ContainerStatus {
	for _, c := range p.Status.ContainerStatuses {
		if c.Name == name {
			return c
		}
	}
	return corev1.ContainerStatus{}
}

// condition is empty if the pod lacks it.
func (p pod) condition(kind corev1.PodConditionType) corev1.PodCondition {
	for _, c := range p.Status.Conditions {
		if c.Type == kind {
			return c
		}
	}
	return corev1.PodCondition{}
}

func (p pod) isOver() bool {
	return p.Status.Phase == corev1.PodFailed || p.Status.Phase == corev1.PodSucceeded
}

// isRunning does not believe a pod that has been given up, whose last report may say that the solver runs.
func (p pod) isRunning() bool { return p.solver().Running != nil && !p.isOver() && !p.isLost() }

// neverRan are the reasons with which a container ends that may not have had a process.
var neverRan = []string{"StartError", "ContainerCannotRun", "ContainerStatusUnknown"}

func (p pod) hasBegun() bool {
	state := p.solver()
	return state.Running != nil || state.Terminated != nil && !slices.Contains(neverRan, state.Terminated.Reason)
}

// hasResult reads the solver's container alone, since a sidecar may keep the pod from ever ending.
func (p pod) hasResult() bool { return exitedWell(p.solver()) }

func exitedWell(state corev1.ContainerState) bool {
	return state.Terminated != nil && state.Terminated.ExitCode == 0
}

// hasCrashed reports whether the solver failed by itself.
func (p pod) hasCrashed() bool {
	return p.solver().Terminated != nil && p.hasBegun() && !p.hasResult() && !p.isDisrupted()
}

// isSpent reports whether every container has done its work, so that the Job is about to complete.
func (p pod) isSpent() bool {
	return !slices.ContainsFunc(p.Spec.Containers, func(c corev1.Container) bool { return !exitedWell(p.container(c.Name).State) })
}
