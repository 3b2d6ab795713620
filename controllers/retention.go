package controllers

import (
	"context"
	"errors"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	"k8s.io/apimachinery/pkg/api/meta"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// sidecarGrace is how long a sidecar may outlive the solver. It is shorter than the 10 s after which a Job
// would answer a sidecar's failure with a new pod.
const sidecarGrace = 5 * time.Second

// cleanUp removes the Job and the task of a search that has ended, when their time is up. It returns how
// long that is from now. The Job holds the only other copy of the result, so the status must be written first.
func (r *searches) cleanUp(ctx context.Context, bs *v1alpha1.BarrierSearch) (left time.Duration, err error) {
	var jobs batchv1.JobList
	pods, err := podsOf(ctx, r, bs)
	if err := errors.Join(err, r.List(ctx, &jobs, ownedBy(bs)...)); err != nil {
		return 0, err
	}
	ended := meta.FindStatusCondition(bs.Status.Conditions, v1alpha1.ConditionComplete).LastTransitionTime.Time
	for i := range jobs.Items {
		job := &jobs.Items[i]
		if stays := r.retention(bs, attemptOf(job, pods)) - time.Since(ended); stays > 0 {
			left = max(left, stays)
		} else if err := r.remove(ctx, job); err != nil {
			return 0, err
		}
	}
	r.release(bs)
	if len(jobs.Items) > 0 && left == 0 {
		err = r.keepOnly(ctx, bs, bs.Status.Result)
	}
	return left, errors.Join(err, r.removeOrphans(ctx, bs, configMapKind))
}

// retention is how long a Job stays after its search has ended. Only one that uses nothing is kept for its log.
func (r *searches) retention(bs *v1alpha1.BarrierSearch, a attempt) time.Duration {
	switch {
	case bs.Status.Outcome == v1alpha1.OutcomeCancelled:
		return 0
	case a.isFinished() || a.has(pod.isSpent):
		return r.JobRetention
	case a.has(pod.hasResult):
		return min(sidecarGrace, r.JobRetention)
	}
	return 0
}
