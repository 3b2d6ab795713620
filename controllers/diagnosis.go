package controllers

import (
	"context"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/internal/status"
)

// +kubebuilder:rbac:groups="",resources=events,verbs=list

var imageFaults = []string{"ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName"}

// obstacle says what holds an unfinished Job up. None of these causes ever fails a Job.
func (r *searchReconciler) obstacle(ctx context.Context, job *batchv1.Job, pods []corev1.Pod) (status.Waiting, error) {
	for _, pod := range pods {
		for _, c := range pod.Status.Conditions {
			if c.Type == corev1.PodScheduled && c.Reason == corev1.PodReasonUnschedulable {
				return status.Waiting{Reason: c.Reason, Message: c.Message, Blocked: true}, nil
			}
		}
		for _, c := range pod.Status.ContainerStatuses {
			if w := c.State.Waiting; w != nil && slices.Contains(imageFaults, w.Reason) {
				return status.Waiting{Reason: "ImageUnavailable", Message: w.Message, Blocked: true}, nil
			}
		}
	}
	if len(pods) > 0 || time.Since(job.CreationTimestamp.Time) < pollInterval {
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

// overdue reports whether a solver has run well past its timeout. A deadline on the Job or the pod
// would also count the time spent queued or pulling the image.
func overdue(pods []corev1.Pod, timeout time.Duration) bool {
	return slices.ContainsFunc(pods, func(pod corev1.Pod) bool {
		return slices.ContainsFunc(pod.Status.ContainerStatuses, func(c corev1.ContainerStatus) bool {
			return c.Name == solverContainer && c.State.Running != nil && time.Since(c.State.Running.StartedAt.Time) > timeout+overdueGrace
		})
	})
}

func termination(pod *corev1.Pod) *corev1.ContainerStateTerminated {
	for _, c := range pod.Status.ContainerStatuses {
		if c.Name == solverContainer {
			return c.State.Terminated
		}
	}
	return nil
}

func jobCondition(job *batchv1.Job, kind batchv1.JobConditionType) *batchv1.JobCondition {
	for i, c := range job.Status.Conditions {
		if c.Type == kind && c.Status == corev1.ConditionTrue {
			return &job.Status.Conditions[i]
		}
	}
	return nil
}

func failureMessage(failed *batchv1.JobCondition, pods []corev1.Pod) string {
	for i := range pods {
		if ended := termination(&pods[i]); ended != nil && ended.Reason == "OOMKilled" {
			return "The solver ran out of memory (OOMKilled). Raise solver.resources.limits.memory."
		}
	}
	return fmt.Sprintf("The solver's Job failed: %s: %s.", failed.Reason, failed.Message)
}
