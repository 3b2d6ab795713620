package controllers

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

const (
	// workers serve one kind. They mostly wait for the API server, which a webhook can hold up for half a
	// minute, so a namespace gets only a few of them.
	workers             = 32
	workersPerNamespace = 4
)

// apiObject is a pointer to either of our kinds.
type apiObject[T any] interface {
	*T
	client.Object
	DeepCopy() *T
}

// lifeCycle is what differs between the two kinds.
type lifeCycle[T any] interface {
	// advance does the next step, and sets the status in memory. It returns how soon to look again, or 0.
	advance(ctx context.Context, object *T, flaws lenient.Flaws) (again time.Duration, err error)
	// obstruct sets the status of an object whose step failed, and gives up what others wait for.
	obstruct(ctx context.Context, object *T, cause status.Waiting)
	// published follows a step whose status the API server now holds.
	published(before, after *T)
	// forget drops what is remembered of an object that is gone.
	forget(name types.NamespacedName)
	progress(object *T) v1alpha1.Progress
}

// reconciler reads an object, advances it, and writes its status once. Every error ends in a condition.
type reconciler[T any, P apiObject[T]] struct {
	cluster
	lifeCycle[T]
	workers *gate
	pauses  *pauses
}

func newReconciler[T any, P apiObject[T]](c cluster, life lifeCycle[T]) *reconciler[T, P] {
	return &reconciler[T, P]{c, life, newGate(workers, workersPerNamespace), newPauses()}
}

func (r *reconciler[T, P]) Reconcile(ctx context.Context, request ctrl.Request) (ctrl.Result, error) {
	worker := claim{waker: r.waker, name: request.NamespacedName}
	if !r.workers.enter(worker) {
		return ctrl.Result{}, nil
	}
	defer r.workers.leave(worker)
	defer r.checks.wakeNext() // in case this object was woken for a check that it no longer needs

	before, flaws, err := r.read(ctx, request.NamespacedName)
	if err != nil {
		return ctrl.Result{}, err
	}
	if before == nil {
		r.forget(request.NamespacedName)
		r.pauses.end(request.NamespacedName)
		return ctrl.Result{}, nil
	}
	if left := r.pauses.left(before); left > 0 {
		return ctrl.Result{RequeueAfter: left}, nil
	}
	again, err := r.step(ctx, before, flaws)
	if err != nil && !errors.Is(err, errChecksBusy) {
		return ctrl.Result{}, r.report(ctx, before, err)
	}
	r.pauses.end(request.NamespacedName)
	return ctrl.Result{RequeueAfter: again}, nil
}

// read returns nil for an object that is gone or going. It reads past the cache, since a stale copy could
// start work that has ended.
func (r *reconciler[T, P]) read(ctx context.Context, name types.NamespacedName) (P, lenient.Flaws, error) {
	stored := untyped(kindOf(P(new(T))))
	if err := r.live.Get(ctx, name, stored); err != nil || stored.GetDeletionTimestamp() != nil {
		return nil, nil, client.IgnoreNotFound(err)
	}
	return lenient.Decode[T](stored)
}

func (r *reconciler[T, P]) step(ctx context.Context, before P, flaws lenient.Flaws) (again time.Duration, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the manager panicked: %v", fault)
			ctrl.LoggerFrom(ctx).Error(err, "Recovered", "stack", string(debug.Stack()))
		}
	}()
	after := before.DeepCopy()
	if again, err = r.advance(ctx, after, flaws); err != nil {
		return 0, err
	}
	// A conflict means that a newer version is on its way to the queue.
	if err := r.publish(ctx, before, after); apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return pollInterval, nil
	} else if err != nil {
		return 0, fmt.Errorf("writing the status: %w", err)
	}
	r.published(before, after)
	return again, nil
}

// report puts a failure in the status, or else in an event, and pauses the object.
func (r *reconciler[T, P]) report(ctx context.Context, before P, failure error) error {
	if ctx.Err() != nil {
		return nil //nolint:nilerr // the manager is stopping, which is no fault of the object
	}
	after, cause := P(before.DeepCopy()), obstacle(failure)
	r.obstruct(ctx, after, cause)
	if err := r.publish(ctx, before, after); err != nil {
		r.tell(before, corev1.EventTypeWarning, cause.Reason, cause.Message)
	}
	r.pauses.begin(after)
	return failure
}

// publish writes the status if it changed, and then raises an event if its reason did.
func (r *reconciler[T, P]) publish(ctx context.Context, before, after P) error {
	if equality.Semantic.DeepEqual(before, after) {
		return nil
	}
	// The answer holds the stored spec, which the Go type may refuse.
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(after)
	if err != nil {
		return err
	}
	written := &unstructured.Unstructured{Object: content}
	if err := r.Status().Update(ctx, written); err != nil {
		return err
	}
	after.SetResourceVersion(written.GetResourceVersion())
	old, ready := readyCondition(r.progress(before)), readyCondition(r.progress(after))
	if ready.Reason != old.Reason {
		kind := corev1.EventTypeNormal
		if ready.Status == metav1.ConditionFalse {
			kind = corev1.EventTypeWarning
		}
		r.tell(after, kind, ready.Reason, ready.Message)
	}
	return nil
}

// readyCondition is empty before the first status.
func readyCondition(progress v1alpha1.Progress) metav1.Condition {
	if ready := meta.FindStatusCondition(progress.Conditions, v1alpha1.ConditionReady); ready != nil {
		return *ready
	}
	return metav1.Condition{}
}
