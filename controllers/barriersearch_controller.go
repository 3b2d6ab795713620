package controllers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=barriersearches/status;barriersearches/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=get;list;watch

// searches runs each BarrierSearch as a Job, and checks and stores what comes back.
type searches struct {
	cluster
	core corev1client.PodsGetter
	Settings
	queue *queue
}

var (
	searching = status.Waiting{Reason: "Searching", Message: "The solver's Job has not ended."}
	queued    = status.Waiting{Reason: "Queued", Message: "The search waits for its turn."}
)

func (r *searches) progress(bs *v1alpha1.BarrierSearch) v1alpha1.Progress { return bs.Status.Progress }

func (r *searches) forget(name types.NamespacedName) { r.queue.release(name) }

func (r *searches) release(bs *v1alpha1.BarrierSearch) {
	r.queue.release(client.ObjectKeyFromObject(bs))
}

func (r *searches) published(before, after *v1alpha1.BarrierSearch) {
	if before.Status.Outcome == "" && after.Status.Outcome != "" {
		r.metrics.searchTime.WithLabelValues(string(after.Spec.Task), string(after.Status.Outcome)).Observe(after.Status.Time.Seconds())
	}
}

// obstruct leaves a turn only to a solver that is running.
func (r *searches) obstruct(ctx context.Context, bs *v1alpha1.BarrierSearch, cause status.Waiting) {
	if pods, err := podsOf(ctx, r, bs); err != nil || !slices.ContainsFunc(pods, pod.isRunning) {
		r.release(bs)
	}
	if bs.Status.Outcome != "" {
		status.Degrade(&bs.Status.Progress, cause, time.Now())
	} else {
		status.WaitSearch(bs, cause, time.Now())
	}
}

func (r *searches) advance(ctx context.Context, bs *v1alpha1.BarrierSearch, flaws lenient.Flaws) (time.Duration, error) {
	if err := r.removeOrphans(ctx, bs, jobKind); err != nil {
		return 0, err
	}
	result, ended, err := r.loadResult(ctx, bs)
	if err != nil {
		return 0, err
	}
	if ended {
		status.EndSearch(bs, result, bs.Status.Result, time.Now())
		return r.cleanUp(ctx, bs)
	}
	if adopted, err := r.adoptResult(ctx, bs); adopted || err != nil {
		return 0, err
	}
	switch reason := bs.Annotations[v1alpha1.CancelAnnotation]; {
	case reason != "":
		status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeCancelled, Message: reason}, nil, time.Now())
		return r.cleanUp(ctx, bs)
	case bs.Status.Outcome != "":
		status.WaitSearch(bs, status.Waiting{Reason: "ResultLost", Message: "No stored result bears the outcome out."}, time.Now())
		return 0, nil
	case flaws.In("spec") != nil:
		return 0, flaws.In("spec")
	}
	current, found, err := r.currentAttempt(ctx, bs)
	switch {
	case err != nil:
		return 0, err
	case found:
		return pollInterval, r.follow(ctx, bs, current)
	}
	return 0, r.begin(ctx, bs)
}

// currentAttempt returns the Job for the present settings, if it exists, and removes any other.
// New settings of the operator, as in an upgrade, spare a Job whose solver has begun.
func (r *searches) currentAttempt(ctx context.Context, bs *v1alpha1.BarrierSearch) (current attempt, found bool, err error) {
	var jobs batchv1.JobList
	pods, err := podsOf(ctx, r, bs)
	if err := errors.Join(err, r.List(ctx, &jobs, ownedBy(bs)...)); err != nil {
		return current, false, err
	}
	wanted := r.Solver.jobMeta(bs)
	for i := range jobs.Items {
		if other := &jobs.Items[i]; other.Name != wanted.Name {
			if err := r.remove(ctx, other); err != nil {
				return current, false, err
			}
		}
	}
	// A stale copy could give up the turn of a Job that exists.
	job := &batchv1.Job{}
	if err := r.live.Get(ctx, client.ObjectKey{Namespace: wanted.Namespace, Name: wanted.Name}, job); err != nil || job.DeletionTimestamp != nil {
		return current, false, client.IgnoreNotFound(err)
	}
	current = attemptOf(job, pods)
	if job.Annotations[settingsAnnotation] != wanted.Annotations[settingsAnnotation] && !current.has(pod.hasBegun) {
		return attempt{}, false, r.remove(ctx, job)
	}
	return current, true, nil
}

// begin makes a search's Job when its turn has come.
func (r *searches) begin(ctx context.Context, bs *v1alpha1.BarrierSearch) error {
	if bs.Spec.Suspend {
		r.release(bs)
		status.WaitSearch(bs, suspended, time.Now())
		return nil
	}
	t := ticketOf(bs)
	if !r.queue.knows(t.name) {
		// The plan has compiled an owned search already.
		if metav1.GetControllerOf(bs) == nil {
			if _, invalid := task.Compile(&bs.Spec); invalid != nil {
				return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: invalid.Error()})
			}
		}
		// A webhook that denies or hangs is met in a dry run, before the search has a turn to waste.
		if err := r.dryRun().createJob(ctx, bs, r.Solver); err != nil && !apierrors.IsAlreadyExists(err) {
			return err
		}
	}
	if !r.queue.admit(t) {
		waitToRun(bs, queued)
		return nil
	}
	waitToRun(bs, searching)
	return r.createJob(ctx, bs, r.Solver)
}

// follow applies to a Job the first policy that has something to say about it.
func (r *searches) follow(ctx context.Context, bs *v1alpha1.BarrierSearch, a attempt) error {
	if done, found := a.latest(pod.hasResult); found {
		r.release(bs)
		return r.collect(ctx, bs, done)
	}
	lastRan := r.queue.hold(ticketOf(bs), a.has(pod.isRunning))
	if lost, found := a.latest(pod.isLost); found {
		return r.replaceLost(ctx, bs, a, lost)
	}
	if evicted, found := a.latest(pod.isEvicted); found {
		return r.countEviction(ctx, bs, evicted)
	}
	if failure, failed := a.failure(task.Timeout(bs.Spec.Search)); failed {
		return r.end(ctx, bs, failure)
	}
	if crashed, found := a.latest(pod.hidesCrash); found {
		return r.rerun(ctx, bs, "SolverCrashed", crashed.crash())
	}
	if a.condition(batchv1.JobComplete) != nil {
		return r.awaitResult(ctx, bs, a)
	}
	if !a.has(pod.isRunning) {
		return r.awaitStart(ctx, bs, a, lastRan)
	}
	status.WaitSearch(bs, searching, time.Now())
	return nil
}

// awaitResult is for a complete Job: either the cache has yet to see the pod end, or the pod is gone and the result with it.
func (r *searches) awaitResult(ctx context.Context, bs *v1alpha1.BarrierSearch, a attempt) error {
	status.WaitSearch(bs, searching, time.Now())
	pods, err := podsOf(ctx, r.live, bs)
	if err != nil || attemptOf(a.job, pods).has(pod.hasResult) {
		return err
	}
	return r.remove(ctx, a.job)
}

// countJobs gives a turn to each Job of an earlier leader that has not finished.
func (r *searches) countJobs(ctx context.Context) error {
	var jobs batchv1.JobList
	if err := r.List(ctx, &jobs); err != nil {
		return fmt.Errorf("counting the Jobs at work: %w", err)
	}
	for i := range jobs.Items {
		job := &jobs.Items[i]
		if owner := metav1.GetControllerOf(job); owner != nil && owner.Kind == searchKind.Kind && !(attempt{job: job}).isFinished() {
			name := types.NamespacedName{Namespace: job.Namespace, Name: owner.Name}
			r.queue.hold(ticket{name: name, family: types.UID(job.Annotations[familyAnnotation])}, false)
		}
	}
	return nil
}
