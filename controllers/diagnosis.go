package controllers

import (
	"context"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// +kubebuilder:rbac:groups="",resources=events,verbs=list

var (
	imageFaults = []string{"ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName", "ImageInspectError"}
	startFaults = []string{"CreateContainerConfigError", "CreateContainerError"}
)

// diagnose says what holds an unfinished Job up. None of these causes ever fails a Job.
func (r *searchReconciler) diagnose(ctx context.Context, job *batchv1.Job, pods []corev1.Pod) (status.Waiting, error) {
	if job.Spec.Suspend != nil && *job.Spec.Suspend {
		return status.Waiting{Reason: "JobSuspended", Message: "The Job is suspended, as Kueue does until it admits one."}, nil
	}
	pods = slices.DeleteFunc(slices.Clone(pods), func(pod corev1.Pod) bool { return pod.Status.Phase == corev1.PodFailed })
	for _, pod := range pods {
		for _, c := range pod.Status.Conditions {
			if c.Type == corev1.PodScheduled && c.Status == corev1.ConditionFalse {
				return status.Waiting{Reason: corev1.PodReasonUnschedulable, Message: c.Message, Blocked: true}, nil
			}
		}
		switch w := solverState(&pod).Waiting; {
		case w != nil && slices.Contains(imageFaults, w.Reason):
			return status.Waiting{Reason: "ImageUnavailable", Message: fmt.Sprintf("The image %s cannot be pulled: %s", pod.Spec.Containers[0].Image, w.Message), Blocked: true}, nil
		case w != nil && slices.Contains(startFaults, w.Reason):
			return status.Waiting{Reason: w.Reason, Message: w.Message, Blocked: true}, nil
		}
	}
	if len(pods) > 0 || time.Since(job.CreationTimestamp.Time) < pollInterval/2 {
		return searching, nil
	}
	// A pod that a quota or Pod Security refuses leaves only an event.
	var events corev1.EventList
	err := r.List(ctx, &events, client.InNamespace(job.Namespace), client.MatchingFields{"involvedObject.uid": string(job.UID), "reason": "FailedCreate"})
	if len(events.Items) == 0 {
		return searching, err
	}
	return status.Waiting{Reason: "PodRefused", Message: events.Items[0].Message, Blocked: true}, nil
}

// overdueGrace lets the solver's own deadline come first, since that ends in a proper result.
const overdueGrace = time.Minute

// failureOf returns the result of a Job that will give none. It times the solver itself, because a deadline
// on the Job or the pod would also count the time spent queued or pulling the image.
func failureOf(job *batchv1.Job, pods []corev1.Pod, timeout time.Duration) (task.Result, bool) {
	failure, last := task.Result{Outcome: v1alpha1.OutcomeFailed}, ""
	for _, pod := range pods {
		switch state := solverState(&pod); {
		case state.Running != nil && time.Since(state.Running.StartedAt.Time) > timeout+overdueGrace:
			return task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "The solver did not stop at its timeout."}, true
		case state.Terminated != nil && state.Terminated.Reason == "OOMKilled":
			limit := pod.Spec.Containers[0].Resources.Limits.Memory()
			failure.Message = fmt.Sprintf("The solver ran out of memory at %s (OOMKilled). Raise solver.resources.limits.memory, and the operator's cap if need be.", limit)
			return failure, true
		case state.Terminated != nil:
			last = fmt.Sprintf(" A pod ended with %s, exit code %d: %.300s", state.Terminated.Reason, state.Terminated.ExitCode, state.Terminated.Message)
		}
	}
	failed := jobCondition(job, batchv1.JobFailed)
	if failed != nil {
		failure.Message = fmt.Sprintf("The solver's Job failed: %s: %s.%s", failed.Reason, failed.Message, last)
	}
	return failure, failed != nil
}

func solverState(pod *corev1.Pod) corev1.ContainerState {
	for _, c := range pod.Status.ContainerStatuses {
		if c.Name == solverContainer {
			return c.State
		}
	}
	return corev1.ContainerState{}
}

func termination(pod *corev1.Pod) *corev1.ContainerStateTerminated {
	return solverState(pod).Terminated
}
func isRunning(pod corev1.Pod) bool { return solverState(&pod).Running != nil }
func hasBegun(pod corev1.Pod) bool  { return isRunning(pod) || termination(&pod) != nil }

func jobCondition(job *batchv1.Job, kind batchv1.JobConditionType) *batchv1.JobCondition {
	for i, c := range job.Status.Conditions {
		if c.Type == kind && c.Status == corev1.ConditionTrue {
			return &job.Status.Conditions[i]
		}
	}
	return nil
}
