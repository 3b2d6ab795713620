// Package controllers executes plans in a cluster. It does Kubernetes I/O, and decides nothing
// about the mathematics.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

// workers exceeds the checks that may run at once, so that some worker is always free for I/O.
const workers = 2 * maxChecks

// DefaultStartDeadline leaves time to pull the image, or for an autoscaler to add a node.
const DefaultStartDeadline = 2 * time.Minute

// Settings are the operator's. A manifest's author cannot change them.
type Settings struct {
	Solver Solver
	// MaxSearches is the most solver Jobs that may run at once, in all namespaces together.
	MaxSearches int
	// MaxSearchesPerNamespace is the most that may run in one namespace. 0 sets no limit of its own.
	MaxSearchesPerNamespace int
	// StartDeadline is how long a Job may hold a turn while its solver does not run. 0 means DefaultStartDeadline.
	StartDeadline time.Duration
	// JobRetention is how long a finished Job stays, with its log.
	JobRetention time.Duration
	// Metrics takes the operator's metrics.
	Metrics prometheus.Registerer
}

// Scheme knows our kinds and those that we make.
func Scheme() (*runtime.Scheme, error) {
	scheme := runtime.NewScheme()
	return scheme, errors.Join(corev1.AddToScheme(scheme), batchv1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme))
}

// NewManager returns a manager that runs both reconcilers. It caches only the Jobs, Pods and ConfigMaps that it made.
func NewManager(config *rest.Config, options ctrl.Options, settings Settings) (manager ctrl.Manager, err error) {
	if options.Scheme, err = Scheme(); err != nil {
		return nil, err
	}
	ours := cache.ByObject{Label: labels.SelectorFromSet(labels.Set{managedByLabel: managedBy})}
	options.Cache.ByObject = map[client.Object]cache.ByObject{&batchv1.Job{}: ours, &corev1.Pod{}: ours, &corev1.ConfigMap{}: ours}
	options.Cache.DefaultTransform = cache.TransformStripManagedFields()
	options.Client.Cache = &client.CacheOptions{DisableFor: []client.Object{&corev1.ConfigMap{}, &corev1.Event{}}}
	options.Controller.MaxConcurrentReconciles = workers
	if manager, err = ctrl.NewManager(config, options); err != nil {
		return nil, err
	}
	return manager, register(manager, settings)
}

func register(manager ctrl.Manager, settings Settings) error {
	core, err := corev1client.NewForConfigAndClient(manager.GetConfig(), manager.GetHTTPClient())
	if err != nil {
		return err
	}
	settings.StartDeadline = cmp.Or(settings.StartDeadline, DefaultStartDeadline)
	q := newQueue(settings.MaxSearches, settings.MaxSearchesPerNamespace)
	m, err := newMetrics(settings.Metrics, manager, q)
	if err != nil {
		return err
	}
	c := cluster{Client: manager.GetClient(), live: manager.GetAPIReader(), events: manager.GetEventRecorder(managedBy), metrics: m, checks: newChecks(m)}
	podToSearch := handler.EnqueueRequestsFromMapFunc(func(_ context.Context, pod client.Object) []ctrl.Request {
		return []ctrl.Request{{NamespacedName: client.ObjectKey{Namespace: pod.GetNamespace(), Name: pod.GetAnnotations()[searchAnnotation]}}}
	})
	return errors.Join(
		ctrl.NewControllerManagedBy(manager).For(&v1alpha1.HyperVerification{}).
			Owns(&v1alpha1.BarrierSearch{}).Owns(&corev1.ConfigMap{}, builder.OnlyMetadata).
			Complete(&verificationReconciler{cluster: c}),
		ctrl.NewControllerManagedBy(manager).For(&v1alpha1.BarrierSearch{}).
			Owns(&batchv1.Job{}).Owns(&corev1.ConfigMap{}, builder.OnlyMetadata).Watches(&corev1.Pod{}, podToSearch).
			WatchesRawSource(source.Func(q.connect)).
			Complete(&searchReconciler{c, core, settings, q}))
}
