package controllers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

// +kubebuilder:rbac:groups="",resources=events,verbs=list

// The reasons for which a container waits.
var (
	onItsWay    = []string{"", "ContainerCreating", "PodInitializing"}
	imageFaults = []string{"ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName", "ImageInspectError"}
	startFaults = []string{"CreateContainerConfigError", "CreateContainerError"}
)

var jobSuspended = status.Waiting{Reason: "JobSuspended", Message: "The Job is suspended, as Kueue does until it admits one."}

func blocked(reason, format string, args ...any) status.Waiting {
	return status.Waiting{Reason: reason, Message: strings.TrimSpace(fmt.Sprintf(format, args...)), Blocked: true}
}

// diagnose says what keeps a Job's solver from running, or else that the search goes on.
func (r *searches) diagnose(ctx context.Context, a attempt) (status.Waiting, error) {
	if a.isSuspended() {
		return jobSuspended, nil
	}
	if newest, found := a.latest(func(p pod) bool { return !p.isDisrupted() }); found {
		if cause, faulty := newest.startFault(); faulty {
			return cause, nil
		}
		if !newest.isOver() {
			return searching, nil
		}
	}
	if time.Since(a.job.CreationTimestamp.Time) < pollInterval/2 {
		return searching, nil
	}
	// A pod that a quota, Pod Security or a webhook refuses leaves only an event.
	refusal, err := r.lastEvent(ctx, a.job, client.MatchingFields{"reason": "FailedCreate"})
	if refusal == "" {
		return searching, err
	}
	return blocked("PodRefused", "%s", refusal), nil
}

// startFault says what the pod's status shows to be in the solver's way, whichever container is at fault.
func (p pod) startFault() (status.Waiting, bool) {
	if p.hasBegun() {
		return status.Waiting{}, false
	}
	if scheduled := p.condition(corev1.PodScheduled); scheduled.Status == corev1.ConditionFalse {
		return blocked(corev1.PodReasonUnschedulable, "%s", scheduled.Message), true
	}
	if p.isOver() && p.Status.Reason != "" {
		return blocked("PodRefused", "The node %s refused the pod: %s: %s", p.Spec.NodeName, p.Status.Reason, p.Status.Message), true
	}
	for _, c := range slices.Concat(p.Status.InitContainerStatuses, p.Status.ContainerStatuses) {
		switch waiting, ended := c.State.Waiting, c.State.Terminated; {
		case ended != nil && ended.ExitCode != 0:
			return blocked("ContainerFailed", "The container %s ended with %s, exit code %d. %.300s", c.Name, ended.Reason, ended.ExitCode, ended.Message), true
		case waiting == nil || slices.Contains(onItsWay, waiting.Reason):
		case slices.Contains(imageFaults, waiting.Reason):
			return blocked("ImageUnavailable", "The image %s of the container %s cannot be pulled: %s", c.Image, c.Name, waiting.Message), true
		case slices.Contains(startFaults, waiting.Reason):
			return blocked(waiting.Reason, "The container %s cannot start: %s", c.Name, waiting.Message), true
		default:
			return blocked("ContainerFailed", "The container %s cannot start: %s: %s", c.Name, waiting.Reason, waiting.Message), true
		}
	}
	return status.Waiting{}, false
}

// explainDelay says what is known of a Job that shows no fault, and yet has waited too long.
func (r *searches) explainDelay(ctx context.Context, a attempt) (status.Waiting, error) {
	if a.isSuspended() {
		return blocked("NotAdmitted", "The Job is suspended, and Kueue has not admitted it. Check the local queue %q and its quota.", a.job.Labels[queueLabel]), nil
	}
	const reason, late = "PodNotStarted", "The solver did not start within %v."
	newest, found := a.latest(func(p pod) bool { return !p.isOver() })
	if !found {
		return blocked(reason, late+" Its Job has no pod.", r.StartDeadline), nil
	}
	for _, c := range newest.Status.InitContainerStatuses {
		// A sidecar among them counts as done once it is ready.
		if c.State.Running != nil && !c.Ready {
			return blocked(reason, late+" It waits for the init container %s.", r.StartDeadline, c.Name), nil
		}
	}
	// A volume or a network that cannot be set up leaves only an event.
	warning, err := r.lastEvent(ctx, newest, client.MatchingFields{"type": corev1.EventTypeWarning})
	return blocked(reason, late+" %s", r.StartDeadline, warning), err
}

// lastEvent returns the message of the newest event about an object that has some fields, or "".
func (r *searches) lastEvent(ctx context.Context, object client.Object, fields client.MatchingFields) (string, error) {
	var events corev1.EventList
	fields["involvedObject.uid"] = string(object.GetUID())
	if err := r.live.List(ctx, &events, client.InNamespace(object.GetNamespace()), fields); err != nil || len(events.Items) == 0 {
		return "", err
	}
	return slices.MaxFunc(events.Items, func(a, b corev1.Event) int { return a.LastTimestamp.Compare(b.LastTimestamp.Time) }).Message, nil
}
