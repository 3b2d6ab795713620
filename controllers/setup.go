// Package controllers executes plans in a cluster. It does Kubernetes I/O, and decides nothing
// about the mathematics.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/util/workqueue"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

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

// NewManager returns a manager that runs both reconcilers, and is ready while its caches follow the cluster.
func NewManager(config *rest.Config, options ctrl.Options, settings Settings) (manager ctrl.Manager, err error) {
	if options.Scheme, err = Scheme(); err != nil {
		return nil, err
	}
	health := &cacheHealth{}
	configureCache(&options.Cache, health)
	options.Client.Cache = &client.CacheOptions{DisableFor: []client.Object{&corev1.ConfigMap{}, &corev1.Event{}}}
	options.Controller.MaxConcurrentReconciles = workers
	if manager, err = ctrl.NewManager(config, options); err != nil {
		return nil, err
	}
	settings.StartDeadline = cmp.Or(settings.StartDeadline, DefaultStartDeadline)
	return manager, errors.Join(manager.AddReadyzCheck("caches", health.readiness(manager.GetCache())), register(manager, settings))
}

func register(manager ctrl.Manager, settings Settings) error {
	core, err := corev1client.NewForConfigAndClient(manager.GetConfig(), manager.GetHTTPClient())
	if err != nil {
		return err
	}
	shared := cluster{
		Client: manager.GetClient(), live: manager.GetAPIReader(), cache: manager.GetCache(),
		events: manager.GetEventRecorder(managedBy), checks: newChecks(),
	}
	searchWaker := &waker{}
	turns := newQueue(settings.MaxSearches, settings.MaxSearchesPerNamespace, searchWaker.wake)
	if shared.metrics, err = newMetrics(settings.Metrics, manager, turns); err != nil {
		return err
	}
	v := &verifications{cluster: shared.wokenBy(&waker{})}
	s := &searches{shared.wokenBy(searchWaker), core, settings, turns}

	// An index made before the start would make the manager wait for its cache, deaf to signals.
	var once sync.Once
	var indexErr error
	indexes := beforeWork(func(ctx context.Context) error {
		once.Do(func() { indexErr = indexForAdoption(ctx, manager.GetFieldIndexer()) })
		return indexErr
	})
	return errors.Join(
		ctrl.NewControllerManagedBy(manager).For(cachedForm(verificationKind)).
			Owns(cachedForm(searchKind)).Watches(cachedForm(searchKind), v.toAdopters(verificationKind)).
			Owns(cachedForm(configMapKind)).Watches(cachedForm(configMapKind), v.toAdopters(verificationKind)).
			WatchesRawSource(indexes).WatchesRawSource(source.Func(v.waker.connect)).
			Complete(newReconciler(v.cluster, v)),
		ctrl.NewControllerManagedBy(manager).For(&v1alpha1.BarrierSearch{}, builder.OnlyMetadata).
			Owns(cachedForm(jobKind)).Watches(cachedForm(jobKind), s.toAdopters(searchKind)).
			Owns(cachedForm(configMapKind)).Watches(cachedForm(configMapKind), s.toAdopters(searchKind)).
			Watches(cachedForm(podKind), handler.EnqueueRequestsFromMapFunc(searchOfPod)).
			WatchesRawSource(indexes).WatchesRawSource(source.Func(s.waker.connect)).WatchesRawSource(beforeWork(s.countJobs)).
			Complete(newReconciler(s.cluster, s)))
}

// beforeWork is a source of no events, which a controller runs to its end before the first Reconcile.
func beforeWork(prepare func(context.Context) error) source.Source {
	return source.Func(func(ctx context.Context, _ workqueue.TypedRateLimitingInterface[ctrl.Request]) error {
		return prepare(ctx)
	})
}

func searchOfPod(_ context.Context, pod client.Object) []ctrl.Request {
	name := pod.GetAnnotations()[searchAnnotation]
	if name == "" {
		return nil
	}
	return []ctrl.Request{{NamespacedName: client.ObjectKey{Namespace: pod.GetNamespace(), Name: name}}}
}
