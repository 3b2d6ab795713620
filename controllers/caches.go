package controllers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime/schema"
	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/healthz"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// The kinds that the manager caches.
var (
	verificationKind = v1alpha1.GroupVersion.WithKind("HyperVerification")
	searchKind       = v1alpha1.GroupVersion.WithKind("BarrierSearch")
	jobKind          = batchv1.SchemeGroupVersion.WithKind("Job")
	podKind          = corev1.SchemeGroupVersion.WithKind("Pod")
	configMapKind    = corev1.SchemeGroupVersion.WithKind("ConfigMap")
)

// kindOf tells our two kinds apart, typed or in their cachedForm.
func kindOf(object client.Object) schema.GroupVersionKind {
	switch object.(type) {
	case *v1alpha1.HyperVerification, *unstructured.Unstructured:
		return verificationKind
	}
	return searchKind
}

// cachedForm returns an empty object of a kind as it is cached. No informer decodes one of our kinds into its
// Go type, since one object that the type refuses would stop that informer for all.
func cachedForm(kind schema.GroupVersionKind) client.Object {
	switch kind {
	case verificationKind:
		return untyped(kind)
	case jobKind:
		return &batchv1.Job{}
	case podKind:
		return &corev1.Pod{}
	}
	return &metav1.PartialObjectMetadata{TypeMeta: typeMeta(kind)}
}

// cachedList returns an empty list for the cachedForm of a kind.
func cachedList(kind schema.GroupVersionKind) client.ObjectList {
	switch kind {
	case verificationKind:
		return untypedList(kind)
	case jobKind:
		return &batchv1.JobList{}
	}
	return &metav1.PartialObjectMetadataList{TypeMeta: typeMeta(listKind(kind))}
}

func listKind(kind schema.GroupVersionKind) schema.GroupVersionKind {
	return kind.GroupVersion().WithKind(kind.Kind + "List")
}

func typeMeta(kind schema.GroupVersionKind) metav1.TypeMeta {
	return metav1.TypeMeta{APIVersion: kind.GroupVersion().String(), Kind: kind.Kind}
}

func untyped(kind schema.GroupVersionKind) *unstructured.Unstructured {
	object := &unstructured.Unstructured{}
	object.SetGroupVersionKind(kind)
	return object
}

func untypedList(kind schema.GroupVersionKind) *unstructured.UnstructuredList {
	list := &unstructured.UnstructuredList{}
	list.SetGroupVersionKind(listKind(kind))
	return list
}

// configureCache keeps to the Jobs, Pods and ConfigMaps that the manager made.
func configureCache(options *cache.Options, health *cacheHealth) {
	ours := cache.ByObject{Label: labels.SelectorFromSet(labels.Set{managedByLabel: managedBy})}
	options.ByObject = map[client.Object]cache.ByObject{&batchv1.Job{}: ours, &corev1.Pod{}: ours, &corev1.ConfigMap{}: ours}
	options.DefaultTransform = slim
	options.DefaultWatchErrorHandler = health.recordFailure
}

// slim drops what nothing reads from the cache. Of a verification it keeps what the census counts.
func slim(cached any) (any, error) {
	if object, err := meta.Accessor(cached); err == nil && object.GetManagedFields() != nil {
		object.SetManagedFields(nil)
	}
	if hv, isVerification := cached.(*unstructured.Unstructured); isVerification {
		hv.SetAnnotations(nil)
		hv.Object["spec"] = only(hv.Object["spec"], "suspend")
		hv.Object["status"] = only(hv.Object["status"], "verdict", "observedGeneration", "conditions")
	}
	return cached, nil
}

func only(part any, names ...string) map[string]any {
	fields, _ := part.(map[string]any)
	kept := map[string]any{}
	for _, name := range names {
		if value, present := fields[name]; present {
			kept[name] = value
		}
	}
	return kept
}

// failureMemory exceeds the minute after which an informer has tried again, and so has failed again or recovered.
const failureMemory = 90 * time.Second

// cacheHealth remembers the informers that fail to list or watch. Once filled, such a one still says that it has synced.
type cacheHealth struct {
	// failures holds the latest watchFailure of each reflector.
	failures sync.Map
}

type watchFailure struct {
	err             error
	when            time.Time
	resourceVersion string
}

func (h *cacheHealth) recordFailure(ctx context.Context, reflector *toolscache.Reflector, err error) {
	toolscache.DefaultWatchErrorHandler(ctx, reflector, err)
	if routine := apierrors.IsResourceExpired(err) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); !routine {
		h.failures.Store(reflector, watchFailure{err, time.Now(), reflector.LastSyncResourceVersion()})
	}
}

// readiness passes while every cache is filled and follows the cluster. It starts the informers of a manager that
// does not lead, so that one is ready only if it could take over.
func (h *cacheHealth) readiness(informers cache.Informers) healthz.Checker {
	return func(request *http.Request) error {
		var faults []error
		for key, value := range h.failures.Range {
			reflector, last := key.(*toolscache.Reflector), value.(watchFailure)
			if reflector.LastSyncResourceVersion() == last.resourceVersion && time.Since(last.when) < failureMemory {
				faults = append(faults, last.err)
			}
		}
		for _, kind := range []schema.GroupVersionKind{verificationKind, searchKind, jobKind, podKind, configMapKind} {
			informer, err := informers.GetInformer(request.Context(), cachedForm(kind), cache.BlockUntilSynced(false))
			if err == nil && !informer.HasSynced() {
				err = fmt.Errorf("the cache of the kind %s is not filled", kind.Kind)
			}
			faults = append(faults, err)
		}
		return errors.Join(faults...)
	}
}
