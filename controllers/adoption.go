package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/types"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"
	"sigs.k8s.io/controller-runtime/pkg/handler"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
)

// A restore from a backup gives every object a new UID, and drops statuses and owner references. What is left
// to tie a child to its owner is the stem of its name, and its ownerAnnotation if it has one.

const (
	// stemIndex finds an owner by the stem that it gives to names, and orphanIndex an orphan by the stem that it got.
	stemIndex   = "stem"
	orphanIndex = "orphan"
)

var childNamePattern = regexp.MustCompile(fmt.Sprintf(`^(.*)-[0-9a-f]{%d}$`, hashLength))

// orphanStem returns the stem of something that we made and that has no owner now, or else nothing.
func orphanStem(object client.Object) []string {
	match := childNamePattern.FindStringSubmatch(object.GetName())
	if match == nil || object.GetLabels()[ownerLabel] == "" || metav1.GetControllerOfNoCopy(object) != nil {
		return nil
	}
	return match[1:]
}

func indexForAdoption(ctx context.Context, indexer client.FieldIndexer) error {
	ownStem := func(owner client.Object) []string { return []string{stem(owner.GetName())} }
	return errors.Join(
		indexer.IndexField(ctx, cachedForm(verificationKind), stemIndex, ownStem),
		indexer.IndexField(ctx, cachedForm(searchKind), stemIndex, ownStem),
		indexer.IndexField(ctx, cachedForm(searchKind), orphanIndex, orphanStem),
		indexer.IndexField(ctx, cachedForm(jobKind), orphanIndex, orphanStem),
		indexer.IndexField(ctx, cachedForm(configMapKind), orphanIndex, orphanStem))
}

// toAdopters wakes the objects of a kind that may own an orphan, for a restore that brings it after them.
func (c cluster) toAdopters(kind schema.GroupVersionKind) handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) (requests []ctrl.Request) {
		for _, stem := range orphanStem(object) {
			// This fails only before the caches are ready, and then every object is still to be reconciled.
			owners, _ := c.listCached(ctx, kind, client.InNamespace(object.GetNamespace()), client.MatchingFields{stemIndex: stem})
			for _, owner := range owners {
				requests = append(requests, ctrl.Request{NamespacedName: client.ObjectKeyFromObject(owner)})
			}
		}
		return requests
	})
}

// orphansOf lists what was made for an earlier object of the owner's name.
func (c cluster) orphansOf(ctx context.Context, owner client.Object, kind schema.GroupVersionKind) ([]client.Object, error) {
	orphans, err := c.listCached(ctx, kind, client.InNamespace(owner.GetNamespace()), client.MatchingFields{orphanIndex: stem(owner.GetName())})
	return slices.DeleteFunc(orphans, func(orphan client.Object) bool {
		madeFor, named := orphan.GetAnnotations()[ownerAnnotation]
		return named && madeFor != kindAndName(owner) || orphan.GetLabels()[ownerLabel] == string(owner.GetUID())
	}), err
}

func (c cluster) removeOrphans(ctx context.Context, owner client.Object, kind schema.GroupVersionKind) error {
	orphans, err := c.orphansOf(ctx, owner, kind)
	for _, orphan := range orphans {
		err = errors.Join(err, c.remove(ctx, orphan))
	}
	return err
}

// adoptSearches makes a verification the owner of its restored searches. It reports whether one of them
// has yet to take up its result, without which the plan would take it for unfinished or needless.
func (r *verifications) adoptSearches(ctx context.Context, hv *v1alpha1.HyperVerification) (pending bool, err error) {
	orphans, err := r.orphansOf(ctx, hv, searchKind)
	if err != nil {
		return false, err
	}
	concluded := hv.Status.Verdict != ""
	if concluded && len(orphans) == 0 {
		return false, nil
	}
	owned, err := r.listCached(ctx, searchKind, ownedBy(hv)...)
	if err != nil {
		return false, err
	}
	for _, orphan := range orphans {
		isTwin := func(child client.Object) bool {
			return child.GetUID() != orphan.GetUID() && child.GetLabels()[taskLabel] == orphan.GetLabels()[taskLabel]
		}
		if concluded && slices.ContainsFunc(owned, isTwin) {
			// It has come too late to be of use.
			err = errors.Join(r.removeOrphans(ctx, orphan, jobKind), r.removeOrphans(ctx, orphan, configMapKind), r.remove(ctx, orphan))
		} else {
			err = r.adopt(ctx, hv, orphan)
		}
		if err != nil {
			return false, err
		}
	}
	for _, child := range slices.Concat(orphans, owned) {
		if documents, err := r.orphansOf(ctx, child, configMapKind); err != nil || len(documents) > 0 {
			return true, err
		}
	}
	return false, nil
}

func (c cluster) adopt(ctx context.Context, owner, orphan client.Object) error {
	adopted := orphan.DeepCopyObject().(client.Object)
	adopted.GetLabels()[ownerLabel] = string(owner.GetUID())
	if err := controllerutil.SetControllerReference(owner, adopted, c.Scheme()); err != nil {
		return err
	}
	return client.IgnoreNotFound(c.Patch(ctx, adopted, client.MergeFrom(orphan)))
}

// adoptProof stores again, as the verification's own, a restored proof that its status names. It removes any
// other, since the results give that proof again.
func (r *verifications) adoptProof(ctx context.Context, hv *v1alpha1.HyperVerification) error {
	orphans, err := r.orphansOf(ctx, hv, configMapKind)
	if err != nil || len(orphans) == 0 {
		return err
	}
	named := func(orphan client.Object) bool {
		return hv.Status.Proof != nil && slices.Contains(hv.Status.Proof.ConfigMaps, orphan.GetName())
	}
	if !slices.ContainsFunc(orphans, named) {
		return r.removeOrphans(ctx, hv, configMapKind)
	}
	document, err := store.Load(ctx, r, hv.Namespace, hv.Status.Proof)
	if errors.Is(err, store.ErrLost) {
		return nil // the review of the verdict says so
	} else if err != nil {
		return err
	}
	hv.Status.Proof, err = r.store(ctx, hv, document)
	return err
}

// adoptResult ends a restored search with its earlier result, if that is there, and otherwise removes what is.
// Found is checked like any result. Nothing can check the other outcomes, so they are taken only where the
// search's name fixes its task, and the document is surely that search's.
func (r *searches) adoptResult(ctx context.Context, bs *v1alpha1.BarrierSearch) (adopted bool, err error) {
	orphans, err := r.orphansOf(ctx, bs, configMapKind)
	if err != nil || len(orphans) == 0 {
		return false, err
	}
	for _, orphan := range orphans {
		stored, err := r.documentAt(ctx, bs, orphan, orphans)
		if err != nil {
			return false, err
		}
		result, found, err := r.readResult(ctx, bs.Namespace, stored)
		if err != nil {
			return false, err
		}
		surelyItsOwn := orphan.GetAnnotations()[ownerAnnotation] != "" || len(bs.Name) < stemLength
		if !found || result.Outcome != v1alpha1.OutcomeFound && (bs.Labels[taskLabel] == "" || !surelyItsOwn) {
			continue
		}
		if rejection, err := r.checkResult(ctx, bs, result); err != nil {
			return false, err
		} else if rejection == nil {
			return true, r.end(ctx, bs, result)
		}
	}
	return false, r.removeOrphans(ctx, bs, configMapKind)
}

// documentAt returns the document of which an orphan is a part, or nil. One without a digestAnnotation is taken for a whole.
func (c cluster) documentAt(ctx context.Context, owner, orphan client.Object, orphans []client.Object) (*v1alpha1.Stored, error) {
	var part corev1.ConfigMap
	if err := c.Get(ctx, client.ObjectKeyFromObject(orphan), &part); err != nil {
		return nil, client.IgnoreNotFound(err)
	}
	stored := &v1alpha1.Stored{SHA256: cmp.Or(part.Annotations[digestAnnotation], store.Digest(part.BinaryData[store.Key]))}
	for {
		name := partName(owner.GetName(), types.UID(part.Labels[ownerLabel]), stored.SHA256, len(stored.ConfigMaps))
		if !slices.ContainsFunc(orphans, func(other client.Object) bool { return other.GetName() == name }) {
			return stored, nil
		}
		stored.ConfigMaps = append(stored.ConfigMaps, name)
	}
}

// listCached lists objects of a kind in their cachedForm.
func (c cluster) listCached(ctx context.Context, kind schema.GroupVersionKind, options ...client.ListOption) (objects []client.Object, err error) {
	list := cachedList(kind)
	if err := c.cache.List(ctx, list, options...); err != nil {
		return nil, err
	}
	items, err := meta.ExtractList(list)
	for _, item := range items {
		objects = append(objects, item.(client.Object))
	}
	return objects, err
}
