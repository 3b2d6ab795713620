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
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/tools/events"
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
	// ownerAnnotation holds its kind and name, which outlast a restore from a backup.
	ownerAnnotation = "hyperbarrier.dev/made-for"
	// digestAnnotation holds the digest of the document of which a ConfigMap is a part.
	digestAnnotation = "hyperbarrier.dev/sha256"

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
	// live reads past the cache, and cache reads it for kinds that the client does not.
	live, cache client.Reader
	events      events.EventRecorder
	metrics     *metrics
	checks      *gate
	// waker is that of the controller which uses this copy.
	waker *waker
}

func (c cluster) wokenBy(w *waker) cluster {
	c.waker = w
	return c
}

// dryRun returns a copy whose writes pass admission, and change nothing.
func (c cluster) dryRun() cluster {
	c.Client = client.NewDryRunClient(c.Client)
	return c
}

// A child's name is a stem cut from its owner's name, a dash and a hash. It fits in a label, as a Job's must.
const stemLength, hashLength = 46, 10

func stem(ownerName string) string {
	return strings.TrimRight(strings.ReplaceAll(ownerName[:min(len(ownerName), stemLength)], ".", "-"), "-")
}

// childName is the same each time, so that a stale cache cannot make a child twice.
func childName(ownerName string, ownerUID types.UID, identity string) string {
	return stem(ownerName) + "-" + store.Digest([]byte(string(ownerUID) + identity))[:hashLength]
}

// partName names a ConfigMap of a document.
func partName(ownerName string, ownerUID types.UID, digest string, part int) string {
	return childName(ownerName, ownerUID, fmt.Sprint(digest, part))
}

func kindAndName(owner client.Object) string { return kindOf(owner).Kind + "/" + owner.GetName() }

func childMeta(owner client.Object, identity string) metav1.ObjectMeta {
	return metav1.ObjectMeta{
		Name:        childName(owner.GetName(), owner.GetUID(), identity),
		Namespace:   owner.GetNamespace(),
		Labels:      map[string]string{managedByLabel: managedBy, ownerLabel: string(owner.GetUID())},
		Annotations: map[string]string{ownerAnnotation: kindAndName(owner)},
	}
}

// inherit makes the inherited labels of an object those of its owner.
func inherit(object *metav1.ObjectMeta, owner client.Object) {
	for _, key := range inheritedLabels {
		delete(object.Labels, key)
		if owner.GetLabels()[key] != "" {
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
		part.ObjectMeta = childMeta(owner, "")
		part.Name, part.Annotations[digestAnnotation] = partName(owner.GetName(), owner.GetUID(), stored.SHA256, k), stored.SHA256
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

func (c cluster) tell(object client.Object, kind, reason, note string) {
	c.events.Eventf(object, nil, kind, reason, "Reconcile", "%s", strings.ToValidUTF8(note[:min(len(note), maxEventNote)], ""))
}
