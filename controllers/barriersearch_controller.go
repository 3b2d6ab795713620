package controllers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/status"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// +kubebuilder:rbac:groups=hyperbarrier.dev,resources=barriersearches/status;barriersearches/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=get;list
// +kubebuilder:rbac:groups="",resources=pods/log,verbs=get

// searchReconciler runs a BarrierSearch as a Job, and checks and stores what comes back.
type searchReconciler struct {
	cluster
	uncached client.Reader
	core     corev1client.PodsGetter
	solver   SolverImage
}

var searching = status.Waiting{Reason: "Searching", Message: "The solver's Job has not ended."}

func (r *searchReconciler) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	// A stale copy could start a search that has ended.
	var before v1alpha1.BarrierSearch
	if err := r.uncached.Get(ctx, request.NamespacedName, &before); err != nil || !before.DeletionTimestamp.IsZero() {
		return ctrl.Result{}, client.IgnoreNotFound(err)
	}
	bs := before.DeepCopy()
	err := r.advance(ctx, bs)
	if waiting, refused := refusal(err); refused {
		status.WaitSearch(bs, waiting, time.Now())
	} else if err != nil {
		return ctrl.Result{}, err
	}
	return r.finish(ctx, &before, bs, bs.Status.Outcome == "")
}

func (r *searchReconciler) advance(ctx context.Context, bs *v1alpha1.BarrierSearch) error {
	packed, err := r.load(ctx, bs, bs.Status.Result)
	if err != nil {
		return err
	}
	if outcome := bs.Status.Outcome; outcome != "" && (outcome != v1alpha1.OutcomeFound || packed != nil) {
		bs.Status.ObservedGeneration = bs.Generation
		for i := range bs.Status.Conditions {
			bs.Status.Conditions[i].ObservedGeneration = bs.Generation
		}
		return nil
	}
	job, err := r.currentJob(ctx, bs)
	switch {
	case err != nil:
		return err
	case bs.Annotations[v1alpha1.CancelAnnotation] != "":
		status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeCancelled, Message: bs.Annotations[v1alpha1.CancelAnnotation]}, time.Now())
		if job == nil {
			return nil
		}
		return r.remove(ctx, job)
	case job != nil:
		return r.follow(ctx, bs, job)
	case bs.Spec.Suspend:
		status.WaitSearch(bs, suspended, time.Now())
		return nil
	}
	_, invalid := task.Compile(&bs.Spec)
	if invalid == nil {
		status.WaitSearch(bs, searching, time.Now())
		return r.startJob(ctx, bs)
	}
	status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: invalid.Error()}, time.Now())
	return nil
}

// currentJob returns the Job for the present pod settings, if it exists, and removes any other.
func (r *searchReconciler) currentJob(ctx context.Context, bs *v1alpha1.BarrierSearch) (current *batchv1.Job, err error) {
	wanted, err := r.solver.jobMeta(bs)
	if err != nil {
		return nil, err
	}
	var jobs batchv1.JobList
	if err := r.listOwned(ctx, bs, &jobs); err != nil {
		return nil, err
	}
	for i := range jobs.Items {
		if job := &jobs.Items[i]; job.Name == wanted.Name {
			current = job
		} else if err := r.remove(ctx, job); err != nil {
			return nil, err
		}
	}
	return current, nil
}

func (r *searchReconciler) follow(ctx context.Context, bs *v1alpha1.BarrierSearch, job *batchv1.Job) error {
	var pods corev1.PodList
	if err := r.List(ctx, &pods, client.InNamespace(job.Namespace), client.MatchingLabels{batchv1.ControllerUidLabel: string(job.UID)}); err != nil {
		return err
	}
	for i := range pods.Items {
		if pod, ended := &pods.Items[i], termination(&pods.Items[i]); ended != nil && ended.ExitCode == 0 && metav1.IsControlledBy(pod, job) {
			return r.collect(ctx, bs, pod, ended.Message)
		}
	}
	if failed := jobCondition(job, batchv1.JobFailed); failed != nil {
		status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeFailed, Message: failureMessage(failed, pods.Items)}, time.Now())
		return nil
	}
	if overdue(pods.Items, task.Timeout(bs.Spec.Search)) {
		status.EndSearch(bs, task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "The solver did not stop at its timeout."}, time.Now())
		return r.remove(ctx, job)
	}
	waiting, err := r.obstacle(ctx, job, pods.Items)
	status.WaitSearch(bs, waiting, time.Now())
	if jobCondition(job, batchv1.JobComplete) != nil {
		return r.remove(ctx, job) // its pod is gone and the result with it, so the search runs again
	}
	return err
}

// collect reads a pod's result. It says Found only of what passes the exact checker here.
func (r *searchReconciler) collect(ctx context.Context, bs *v1alpha1.BarrierSearch, pod *corev1.Pod, message string) error {
	packed, err := solverpod.Receive(message, func() (io.ReadCloser, error) {
		return r.core.Pods(pod.Namespace).GetLogs(pod.Name, &corev1.PodLogOptions{Container: solverContainer}).Stream(ctx)
	})
	if err != nil && !errors.Is(err, solverpod.ErrDamaged) {
		return err
	}
	var result task.Result
	if err == nil {
		result, err = solverpod.Unpack(packed)
	}
	if err == nil && result.Outcome == v1alpha1.OutcomeFound {
		limited, cancel := context.WithTimeout(ctx, checkDeadline)
		defer cancel()
		err = task.Check(limited, &bs.Spec, result)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		result = task.Result{Outcome: v1alpha1.OutcomeFailed, Message: fmt.Sprintf("The solver's result was rejected: %v.", err)}
	}
	var stored *v1alpha1.Stored
	if result.Outcome == v1alpha1.OutcomeFound {
		if stored, err = r.store(ctx, bs, packed); err != nil {
			return err
		}
	}
	status.EndSearch(bs, result, time.Now())
	bs.Status.Result = stored
	return r.keepOnly(ctx, bs, stored)
}
