package controllers

import (
	"context"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const (
	// maxEvictions is how often a node that is short of something may evict a search before that fails.
	maxEvictions = 3
	// deletionPatience is how long after its grace period a kubelet may take to report that a pod has stopped.
	deletionPatience = 30 * time.Second
)

// isDisrupted reports whether something else stopped the pod, which says nothing about the search.
func (p pod) isDisrupted() bool {
	return p.DeletionTimestamp != nil || p.condition(corev1.DisruptionTarget).Status == corev1.ConditionTrue
}

// isLost reports whether the pod's node has fallen silent. The node controller then marks the pod unready,
// while the kubelet's last word on its containers stays. Later it deletes the pod, which nobody confirms.
func (p pod) isLost() bool {
	ready := p.condition(corev1.PodReady)
	overruled := ready.Status == corev1.ConditionFalse && ready.Reason != "ReadinessGatesNotReady" &&
		p.condition(corev1.ContainersReady).Status == corev1.ConditionTrue
	undying := p.DeletionTimestamp != nil && time.Since(p.DeletionTimestamp.Time) > deletionPatience
	return !p.isOver() && (overruled || undying)
}

// isEvicted reports whether the kubelet stopped the pod to save its node. A pod that it merely turned away
// has the same reason, but not the condition.
func (p pod) isEvicted() bool {
	return p.Status.Reason == "Evicted" && p.condition(corev1.DisruptionTarget).Status == corev1.ConditionTrue
}

// replaceLost removes the Job of a lost pod, since a Job replaces only a pod that is known to have stopped.
func (r *searches) replaceLost(ctx context.Context, bs *v1alpha1.BarrierSearch, a attempt, lost pod) error {
	message := fmt.Sprintf("The node %s no longer reports on the pod %s. The search runs again.", lost.Spec.NodeName, lost.Name)
	status.WaitSearch(bs, status.Waiting{Reason: "NodeLost", Message: message, Blocked: true}, time.Now())
	return r.remove(ctx, a.job)
}

// countEviction bounds what the Job would repeat without end, since it takes an eviction for a disruption.
// The count is part of the Job's name, so the next step replaces the Job, and no eviction is counted twice.
func (r *searches) countEviction(ctx context.Context, bs *v1alpha1.BarrierSearch, evicted pod) error {
	bs.Status.Evictions++
	cause := fmt.Sprintf("The node %s evicted the solver (eviction %d of at most %d): %.500s", evicted.Spec.NodeName, bs.Status.Evictions, maxEvictions, evicted.Status.Message)
	if bs.Status.Evictions >= maxEvictions {
		advice := " Raise solver.resources.requests, so that the pod goes to a node with room for it."
		return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeFailed, Message: cause + advice})
	}
	status.WaitSearch(bs, status.Waiting{Reason: "Evicted", Message: cause, Blocked: true}, time.Now())
	return nil
}
