package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	ctrl "sigs.k8s.io/controller-runtime"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=barriersearches/status;barriersearches/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=get;list;watch
// +kubebuilder:rbac:groups="",resources=pods/log,verbs=get

// maxReruns is how often a search whose result is damaged or rejected runs again before it fails.
const maxReruns = 2

// searchReconciler runs a BarrierSearch as a Job, and checks and stores what comes back.
type searchReconciler struct {
	cluster
	core corev1client.PodsGetter
	Settings
	queue *queue
}

var (
	searching = status.Waiting{Reason: "Searching", Message: "The solver's Job has not ended."}
	queued    = status.Waiting{Reason: "Queued", Message: "The search waits for its turn."}
)

func (r *searchReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	if err := r.queue.restore(func() ([]ticket, error) { return r.atWork(ctx) }); err != nil || request.Name == "" {
		return ctrl.Result{}, err
	}
	// A stale copy could start a search that has ended.
	var before v1alpha1.BarrierSearch
	if err := r.live.Get(ctx, request.NamespacedName, &before); apierrors.IsNotFound(err) || !before.DeletionTimestamp.IsZero() {
		r.queue.release(request.NamespacedName)
		return ctrl.Result{}, nil
	} else if err != nil {
		return ctrl.Result{}, err
	}
	bs := before.DeepCopy()
	var again ctrl.Result
	if err := r.advance(ctx, bs); err != nil {
		var waiting *status.Waiting
		if waiting, again, err = obstacle(err); waiting == nil {
			return again, err
		}
		status.WaitSearch(bs, *waiting, time.Now())
	}
	ready := meta.FindStatusCondition(bs.Status.Conditions, v1alpha1.ConditionReady)
	// A search that is blocked, or held by another queue, uses nothing and must not keep others waiting.
	if ready.Reason != searching.Reason && ready.Reason != queued.Reason {
		r.queue.release(request.NamespacedName)
	}
	written, err := r.publish(ctx, &before, bs, before.Status.Progress, bs.Status.Progress)
	switch {
	case err != nil:
	case bs.Status.Outcome == "" && ready.Reason != queued.Reason && ready.Reason != suspended.Reason:
		again.RequeueAfter = pollInterval
	case bs.Status.Outcome != "" && written && before.Status.Outcome == "":
		r.metrics.searchTime.WithLabelValues(string(bs.Spec.Task), string(bs.Status.Outcome)).Observe(bs.Status.Time.Seconds())
	case bs.Status.Outcome != "" && before.Status.Outcome != "":
		// The Job holds the only other copy of the result, so it goes only once the status is written.
		again.RequeueAfter, err = r.cleanUp(ctx, bs, ready.LastTransitionTime.Time)
	}
	return again, err
}

// atWork lists the searches whose Jobs have not finished.
func (r *searchReconciler) atWork(ctx context.Context) (tickets []ticket, err error) {
	var jobs batchv1.JobList
	err = r.List(ctx, &jobs)
	for _, job := range jobs.Items {
		if jobCondition(&job, batchv1.JobComplete) == nil && jobCondition(&job, batchv1.JobFailed) == nil && metav1.GetControllerOf(&job) != nil {
			name := types.NamespacedName{Namespace: job.Namespace, Name: metav1.GetControllerOf(&job).Name}
			tickets = append(tickets, ticket{name: name, family: types.UID(job.Annotations[familyAnnotation])})
		}
	}
	return tickets, err
}

// loadResult returns a search's stored result. The status is only a copy of it.
func (c cluster) loadResult(ctx context.Context, bs *v1alpha1.BarrierSearch) (result task.Result, found bool, err error) {
	stored := bs.Status.Result
	if stored == nil || len(stored.ConfigMaps) == 0 || stored.ConfigMaps[0] != childMeta(bs, fmt.Sprint(stored.SHA256, 0)).Name {
		return result, false, nil // it is not this search's own
	}
	document, err := store.Load(ctx, c, bs.Namespace, stored)
	if errors.Is(err, store.ErrLost) {
		return result, false, nil
	}
	return result, err == nil && json.Unmarshal(document, &result) == nil && result.Outcome != "", err
}

func (r *searchReconciler) advance(ctx context.Context, bs *v1alpha1.BarrierSearch) error {
	result, ended, err := r.loadResult(ctx, bs)
	switch reason := bs.Annotations[v1alpha1.CancelAnnotation]; {
	case err != nil:
		return err
	case ended:
		status.EndSearch(bs, result, bs.Status.Result, time.Now())
		return nil
	case reason != "":
		status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeCancelled, Message: reason}, nil, time.Now())
		return nil
	}
	job, pods, err := r.currentJob(ctx, bs)
	switch {
	case err != nil:
		return err
	case job != nil:
		return r.follow(ctx, bs, job, pods)
	case bs.Spec.Suspend:
		status.WaitSearch(bs, suspended, time.Now())
		return nil
	}
	// The plan has compiled an owned search already.
	if metav1.GetControllerOf(bs) == nil {
		if _, invalid := task.Compile(&bs.Spec); invalid != nil {
			return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: invalid.Error()})
		}
	}
	if !r.queue.admit(ticketOf(bs)) {
		status.WaitSearch(bs, queued, time.Now())
		return nil
	}
	status.WaitSearch(bs, searching, time.Now())
	return r.startJob(ctx, bs)
}

// currentJob returns the Job for the present settings with its pods, if it exists, and removes any other.
// New settings of the operator, as in an upgrade, spare a Job whose solver has begun.
func (r *searchReconciler) currentJob(ctx context.Context, bs *v1alpha1.BarrierSearch) (current *batchv1.Job, pods []corev1.Pod, err error) {
	var jobs batchv1.JobList
	var all corev1.PodList
	if err := errors.Join(r.List(ctx, &jobs, ownedBy(bs)...), r.List(ctx, &all, ownedBy(bs)...)); err != nil {
		return nil, nil, err
	}
	wanted := r.Solver.jobMeta(bs)
	for i := range jobs.Items {
		job := &jobs.Items[i]
		own := slices.DeleteFunc(slices.Clone(all.Items), func(pod corev1.Pod) bool { return !metav1.IsControlledBy(&pod, job) })
		if job.Name == wanted.Name && (job.Annotations[settingsAnnotation] == wanted.Annotations[settingsAnnotation] || slices.ContainsFunc(own, hasBegun)) {
			current, pods = job, own
		} else if err := r.remove(ctx, job); err != nil {
			return nil, nil, err
		}
	}
	return current, pods, nil
}

func (r *searchReconciler) follow(ctx context.Context, bs *v1alpha1.BarrierSearch, job *batchv1.Job, pods []corev1.Pod) error {
	for i := range pods {
		if ended := termination(&pods[i]); ended != nil && ended.ExitCode == 0 {
			return r.collect(ctx, bs, &pods[i], ended.Message)
		}
	}
	if failure, failed := failureOf(job, pods, task.Timeout(bs.Spec.Search)); failed {
		return r.end(ctx, bs, failure)
	}
	if jobCondition(job, batchv1.JobComplete) != nil {
		// Either the cache has yet to see the pod end, or the pod is gone and the result with it.
		var present corev1.PodList
		if err := r.live.List(ctx, &present, ownedBy(bs)...); err != nil {
			return err
		}
		if !slices.ContainsFunc(present.Items, func(pod corev1.Pod) bool {
			return metav1.IsControlledBy(&pod, job) && pod.Status.Phase == corev1.PodSucceeded
		}) {
			status.WaitSearch(bs, searching, time.Now())
			return r.remove(ctx, job)
		}
	}
	waiting, err := r.diagnose(ctx, job, pods)
	if !slices.ContainsFunc(pods, hasBegun) && time.Since(job.CreationTimestamp.Time) > r.StartDeadline {
		status.WaitSearch(bs, status.Waiting{Reason: "PodNotStarted", Message: fmt.Sprintf("The solver did not start within %v. %s", r.StartDeadline, waiting.Message), Blocked: true}, time.Now())
		return r.remove(ctx, job)
	}
	if status.WaitSearch(bs, waiting, time.Now()); waiting == searching {
		r.queue.hold(ticketOf(bs))
	}
	if err == nil && time.Since(job.CreationTimestamp.Time) > pollInterval && !slices.ContainsFunc(pods, isRunning) {
		// A pod whose task has been deleted would wait for its volume for ever.
		_, err = r.storeTask(ctx, bs)
	}
	return err
}

// collect reads a pod's result. It says Found only of what passes the exact checker here.
func (r *searchReconciler) collect(ctx context.Context, bs *v1alpha1.BarrierSearch, pod *corev1.Pod, message string) error {
	result, rejection := solverpod.Receive(message, func() (io.ReadCloser, error) {
		return r.core.Pods(pod.Namespace).GetLogs(pod.Name, &corev1.PodLogOptions{Container: solverContainer}).Stream(ctx)
	})
	// A log may be out of reach for a moment. If it stays so, it is lost.
	if rejection != nil && !errors.Is(rejection, solverpod.ErrDamaged) && time.Since(termination(pod).FinishedAt.Time) < logPatience {
		return rejection
	}
	if rejection == nil && result.Outcome == v1alpha1.OutcomeFound {
		if err := r.checks.run(ctx, bs, resultCheck, func(ctx context.Context) { rejection = task.Check(ctx, &bs.Spec, result) }); err != nil {
			return err
		}
	}
	if rejection == nil {
		return r.end(ctx, bs, result)
	}
	cause := fmt.Sprintf("The solver's result was rejected: %v.", rejection)
	if bs.Status.Reruns >= maxReruns || errors.Is(rejection, context.DeadlineExceeded) {
		return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeFailed, Message: cause})
	}
	bs.Status.Reruns++
	status.WaitSearch(bs, status.Waiting{Reason: "ResultRejected", Message: cause + " The search runs again."}, time.Now())
	return nil
}

const logPatience = 30 * time.Second

// end stores a result and gives the search its outcome.
func (r *searchReconciler) end(ctx context.Context, bs *v1alpha1.BarrierSearch, result task.Result) error {
	document, err := json.Marshal(result)
	if err != nil {
		return err
	}
	stored, err := r.store(ctx, bs, document)
	if err != nil {
		return err
	}
	status.EndSearch(bs, result, stored, time.Now())
	return nil
}

// cleanUp removes the Job and the task of a search that has ended: at once if the Job is still at work,
// and otherwise when its time is up. It returns how long that is from now.
func (r *searchReconciler) cleanUp(ctx context.Context, bs *v1alpha1.BarrierSearch, ended time.Time) (left time.Duration, err error) {
	var jobs batchv1.JobList
	if err := r.List(ctx, &jobs, ownedBy(bs)...); err != nil || len(jobs.Items) == 0 {
		return 0, err
	}
	left = r.JobRetention - time.Since(ended)
	for i := range jobs.Items {
		job := &jobs.Items[i]
		finished := bs.Status.Outcome != v1alpha1.OutcomeCancelled && (bs.Status.Time.Duration > 0 || jobCondition(job, batchv1.JobFailed) != nil)
		if finished && left > 0 {
			return left, nil
		}
		if err := r.remove(ctx, job); err != nil {
			return 0, err
		}
	}
	return 0, r.keepOnly(ctx, bs, bs.Status.Result)
}
