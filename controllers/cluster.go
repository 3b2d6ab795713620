package controllers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/events"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create;delete

const (
	managedByLabel = "app.kubernetes.io/managed-by"
	managedBy      = "hyperbarrier"
	// ownerLabel holds the UID of the object for which something was made.
	ownerLabel = "hyperbarrier.dev/owner"

	// pollInterval is how often a state is looked at whose end raises no event of ours.
	pollInterval = 5 * time.Second
	maxEventNote = 1000
)

// inheritedLabels pass from a verification to its searches and on to their Jobs.
var inheritedLabels = []string{queueLabel, "kueue.x-k8s.io/priority-class"}

var suspended = status.Waiting{Reason: "Suspended", Message: "No new work starts while spec.suspend is true.", Suspended: true}

// cluster is a client with the habits that both reconcilers share.
type cluster struct {
	client.Client
	// live reads past the cache.
	live    client.Reader
	events  events.EventRecorder
	metrics *metrics
	checks  *checks
}

// childMeta names something made for an owner by a cut prefix and a hash, so that a stale cache
// cannot make it twice. The name fits in a label, as a Job's must.
func childMeta(owner client.Object, identity string) metav1.ObjectMeta {
	const prefixLength, hashLength = 46, 10
	prefix := strings.ReplaceAll(owner.GetName()[:min(len(owner.GetName()), prefixLength)], ".", "-")
	return metav1.ObjectMeta{
		Name:      strings.TrimRight(prefix, "-") + "-" + store.Digest([]byte(string(owner.GetUID()) + identity))[:hashLength],
		Namespace: owner.GetNamespace(),
		Labels:    map[string]string{managedByLabel: managedBy, ownerLabel: string(owner.GetUID())},
	}
}

// inherit makes the inherited labels of an object those of its owner.
func inherit(object *metav1.ObjectMeta, owner client.Object) {
	for _, key := range inheritedLabels {
		if delete(object.Labels, key); owner.GetLabels()[key] != "" {
			metav1.SetMetaDataLabel(object, key, owner.GetLabels()[key])
		}
	}
}

func ownedBy(owner client.Object) []client.ListOption {
	return []client.ListOption{client.InNamespace(owner.GetNamespace()), client.MatchingLabels{ownerLabel: string(owner.GetUID())}}
}

func (c cluster) createOwned(ctx context.Context, owner, object client.Object) error {
	if err := controllerutil.SetControllerReference(owner, object, c.Scheme()); err != nil {
		return err
	}
	return c.Create(ctx, object)
}

// remove deletes an object with all that it owns, unless it has been made anew since it was read.
func (c cluster) remove(ctx context.Context, object client.Object) error {
	uid := object.GetUID()
	err := c.Delete(ctx, object, client.PropagationPolicy(metav1.DeletePropagationBackground), client.Preconditions{UID: &uid})
	if apierrors.IsConflict(err) {
		return nil
	}
	return client.IgnoreNotFound(err)
}

// store keeps a document in ConfigMaps that go when their owner does. It replaces one that has the
// right name and the wrong content.
func (c cluster) store(ctx context.Context, owner client.Object, document []byte) (*v1alpha1.Stored, error) {
	packed := store.Compress(document)
	stored := &v1alpha1.Stored{SHA256: store.Digest(packed)}
	for k, part := range store.Parts(packed) {
		part.ObjectMeta = childMeta(owner, fmt.Sprint(stored.SHA256, k))
		stored.ConfigMaps = append(stored.ConfigMaps, part.Name)
		err := c.createOwned(ctx, owner, part)
		if apierrors.IsAlreadyExists(err) {
			var present corev1.ConfigMap
			if err = c.Get(ctx, client.ObjectKeyFromObject(part), &present); err == nil && !equality.Semantic.DeepEqual(present.BinaryData, part.BinaryData) {
				err = errors.Join(c.remove(ctx, &present), c.Create(ctx, part))
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return stored, nil
}

// keepOnly removes the owner's ConfigMaps, except those of kept, which may be nil.
func (c cluster) keepOnly(ctx context.Context, owner client.Object, kept *v1alpha1.Stored) error {
	owned := metav1.PartialObjectMetadataList{TypeMeta: metav1.TypeMeta{APIVersion: "v1", Kind: "ConfigMapList"}}
	if err := c.live.List(ctx, &owned, ownedBy(owner)...); err != nil {
		return err
	}
	for _, part := range owned.Items {
		if kept == nil || !slices.Contains(kept.ConfigMaps, part.Name) {
			if err := c.remove(ctx, &corev1.ConfigMap{ObjectMeta: part.ObjectMeta}); err != nil {
				return err
			}
		}
	}
	return nil
}

// publish writes the status if it changed, and then raises an event if its reason did. It reports whether
// it wrote. A conflict means that a newer version is on its way to the queue.
func (c cluster) publish(ctx context.Context, before, after client.Object, was, is v1alpha1.Progress) (bool, error) {
	if equality.Semantic.DeepEqual(before, after) {
		return false, nil
	}
	if err := c.Status().Update(ctx, after); apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	old, ready := meta.FindStatusCondition(was.Conditions, v1alpha1.ConditionReady), meta.FindStatusCondition(is.Conditions, v1alpha1.ConditionReady)
	if ready != nil && (old == nil || old.Reason != ready.Reason) {
		kind := corev1.EventTypeNormal
		if ready.Status == metav1.ConditionFalse {
			kind = corev1.EventTypeWarning
		}
		c.tell(after, kind, ready.Reason, ready.Message)
	}
	return true, nil
}

func (c cluster) tell(object client.Object, kind, reason, note string) {
	c.events.Eventf(object, nil, kind, reason, "Reconcile", "%s", strings.ToValidUTF8(note[:min(len(note), maxEventNote)], ""))
}

// obstacle turns an error that only time or a person can mend into a state to report, and the delay
// after which to look again.
func obstacle(err error) (waiting *status.Waiting, again ctrl.Result, fault error) {
	switch {
	case errors.Is(err, errChecksBusy):
		return nil, ctrl.Result{RequeueAfter: busyInterval}, nil
	case apierrors.IsForbidden(err) || apierrors.IsInvalid(err) || apierrors.IsRequestEntityTooLargeError(err):
		return &status.Waiting{Reason: "Refused", Message: err.Error(), Blocked: true}, ctrl.Result{RequeueAfter: pollInterval}, nil
	}
	return nil, ctrl.Result{}, err
}
