// Package controllers executes plans in a cluster. It does Kubernetes I/O, and decides nothing
// about the mathematics.
package controllers

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/status"
)

const (
	managedByLabel = "app.kubernetes.io/managed-by"
	managedBy      = "hyperbarrier"
	// ownerLabel holds the UID of the object for which something was made.
	ownerLabel = "hyperbarrier.dev/owner"

	// With several workers and a deadline on each check, one huge manifest cannot hold up the others.
	workers       = 4
	checkDeadline = 2 * time.Minute
	// pollInterval is how often unfinished work is looked at. Being blocked raises no event of ours.
	pollInterval = 5 * time.Second
)

// NewManager returns a manager that knows our kinds and caches only the Jobs and ConfigMaps that we made.
func NewManager(config *rest.Config, options ctrl.Options) (ctrl.Manager, error) {
	options.Scheme = runtime.NewScheme()
	if err := errors.Join(corev1.AddToScheme(options.Scheme), batchv1.AddToScheme(options.Scheme), v1alpha1.AddToScheme(options.Scheme)); err != nil {
		return nil, err
	}
	ours := cache.ByObject{Label: labels.SelectorFromSet(labels.Set{managedByLabel: managedBy})}
	options.Cache.ByObject = map[client.Object]cache.ByObject{&batchv1.Job{}: ours, &corev1.ConfigMap{}: ours}
	options.Client.Cache = &client.CacheOptions{DisableFor: []client.Object{&corev1.ConfigMap{}, &corev1.Pod{}, &corev1.Event{}}}
	options.Controller.MaxConcurrentReconciles = workers
	return ctrl.NewManager(config, options)
}

// Register adds both reconcilers to a manager from NewManager.
func Register(manager ctrl.Manager, solver SolverImage) error {
	core, err := corev1client.NewForConfigAndClient(manager.GetConfig(), manager.GetHTTPClient())
	if err != nil {
		return err
	}
	c := cluster{manager.GetClient()}
	return errors.Join(
		ctrl.NewControllerManagedBy(manager).For(&v1alpha1.HyperVerification{}).
			Owns(&v1alpha1.BarrierSearch{}).Owns(&corev1.ConfigMap{}, builder.OnlyMetadata).
			Complete(&verificationReconciler{c}),
		ctrl.NewControllerManagedBy(manager).For(&v1alpha1.BarrierSearch{}).
			Owns(&batchv1.Job{}).Owns(&corev1.ConfigMap{}, builder.OnlyMetadata).
			Complete(&searchReconciler{c, manager.GetAPIReader(), core, solver}))
}

// cluster is a client with the habits that both reconcilers share.
type cluster struct{ client.Client }

// childMeta names something made for an owner by a cut prefix and a hash, so that a stale cache
// cannot make it twice. The name fits in a label, as a Job's must.
func childMeta(owner client.Object, identity string) metav1.ObjectMeta {
	const prefixLength, hashLength = 46, 10
	prefix := strings.ReplaceAll(owner.GetName()[:min(len(owner.GetName()), prefixLength)], ".", "-")
	return metav1.ObjectMeta{
		Name:      strings.TrimRight(prefix, "-") + "-" + solverpod.Digest([]byte(string(owner.GetUID()) + identity))[:hashLength],
		Namespace: owner.GetNamespace(),
		Labels:    map[string]string{managedByLabel: managedBy, ownerLabel: string(owner.GetUID())},
	}
}

func (c cluster) createOwned(ctx context.Context, owner, object client.Object) error {
	if err := controllerutil.SetControllerReference(owner, object, c.Scheme()); err != nil {
		return err
	}
	return client.IgnoreAlreadyExists(c.Create(ctx, object))
}

func (c cluster) listOwned(ctx context.Context, owner client.Object, list client.ObjectList) error {
	return c.List(ctx, list, client.InNamespace(owner.GetNamespace()), client.MatchingLabels{ownerLabel: string(owner.GetUID())})
}

// remove deletes an object with all that it owns, unless it has been made anew since it was read.
func (c cluster) remove(ctx context.Context, object client.Object) error {
	uid := object.GetUID()
	return client.IgnoreNotFound(c.Delete(ctx, object, client.PropagationPolicy(metav1.DeletePropagationBackground), client.Preconditions{UID: &uid}))
}

// finish writes the status if it changed, and polls while the object is waiting. A conflict means
// that a newer version is on its way to the queue.
func (c cluster) finish(ctx context.Context, before, after client.Object, waiting bool) (result ctrl.Result, err error) {
	if waiting {
		result.RequeueAfter = pollInterval
	}
	if equality.Semantic.DeepEqual(before, after) {
		return result, nil
	}
	if err = c.Status().Update(ctx, after); err != nil && !apierrors.IsConflict(err) && !apierrors.IsNotFound(err) {
		return ctrl.Result{}, err
	}
	return result, nil
}

// refusal turns the API server's refusal to create something, as under a quota, into a state to report.
func refusal(err error) (status.Waiting, bool) {
	waiting := status.Waiting{Reason: "Refused", Message: fmt.Sprint(err), Blocked: true}
	return waiting, apierrors.IsForbidden(err) || apierrors.IsInvalid(err)
}

var suspended = status.Waiting{Reason: "Suspended", Message: "No new work starts while spec.suspend is true.", Suspended: true}
