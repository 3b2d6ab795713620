package controllers

import (
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
)

// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create;delete

const (
	dataKey = "data"
	// partBytes leaves room for the metadata under the limit of 1 MiB.
	partBytes = 900 << 10
)

// store keeps data in immutable ConfigMaps that go when their owner does.
func (c cluster) store(ctx context.Context, owner client.Object, data []byte) (*v1alpha1.Stored, error) {
	stored := &v1alpha1.Stored{SHA256: solverpod.Digest(data)}
	for part := range slices.Chunk(data, partBytes) {
		configMap := &corev1.ConfigMap{
			ObjectMeta: childMeta(owner, fmt.Sprint(stored.SHA256, len(stored.ConfigMaps))),
			Immutable:  new(true),
			BinaryData: map[string][]byte{dataKey: part},
		}
		if err := c.createOwned(ctx, owner, configMap); err != nil {
			return nil, err
		}
		stored.ConfigMaps = append(stored.ConfigMaps, configMap.Name)
	}
	return stored, nil
}

// load returns stored data, or nil if it is lost.
func (c cluster) load(ctx context.Context, owner client.Object, stored *v1alpha1.Stored) (data []byte, err error) {
	if stored == nil {
		return nil, nil
	}
	for _, name := range stored.ConfigMaps {
		var configMap corev1.ConfigMap
		if err := c.Get(ctx, client.ObjectKey{Namespace: owner.GetNamespace(), Name: name}, &configMap); apierrors.IsNotFound(err) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		data = append(data, configMap.BinaryData[dataKey]...)
	}
	if solverpod.Digest(data) != stored.SHA256 {
		return nil, nil
	}
	return data, nil
}

// keepOnly removes the owner's ConfigMaps, except those of kept, which may be nil.
func (c cluster) keepOnly(ctx context.Context, owner client.Object, kept *v1alpha1.Stored) error {
	var owned corev1.ConfigMapList
	if err := c.listOwned(ctx, owner, &owned); err != nil {
		return err
	}
	for i := range owned.Items {
		if kept == nil || !slices.Contains(kept.ConfigMaps, owned.Items[i].Name) {
			if err := c.remove(ctx, &owned.Items[i]); err != nil {
				return err
			}
		}
	}
	return nil
}
