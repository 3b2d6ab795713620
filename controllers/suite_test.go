package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-logr/logr"
	"github.com/prometheus/client_golang/prometheus"
	registration "k8s.io/api/admissionregistration/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	apiextensions "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search"
)

// api reads from a real API server, with no cache.
var (
	api        client.Client
	apiConfig  *rest.Config
	kubeconfig []byte
)

func TestMain(m *testing.M) {
	code, err := runWithAPIServer(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, "these tests need kube-apiserver and etcd in KUBEBUILDER_ASSETS, which make test provides:", err)
		code = 1
	}
	os.Exit(code)
}

func runWithAPIServer(m *testing.M) (code int, err error) {
	if !haveAPIServer() {
		return runWithoutAPIServer(m)
	}
	ctrl.SetLogger(logr.Discard())
	environment := envtest.Environment{
		CRDDirectoryPaths: []string{"../config/crd/bases"}, ErrorIfCRDPathMissing: true,
		UseExistingCluster: new(false), ControlPlaneStartTimeout: 2 * time.Minute,
	}
	if apiConfig, err = environment.Start(); err != nil {
		return 0, err
	}
	defer func() { _ = environment.Stop() }()
	kubeconfig = environment.KubeConfig
	scheme, err := Scheme()
	if err != nil {
		return 0, err
	}
	if err := errors.Join(registration.AddToScheme(scheme), apiextensions.AddToScheme(scheme)); err != nil {
		return 0, err
	}
	if api, err = client.New(apiConfig, client.Options{Scheme: scheme}); err != nil {
		return 0, err
	}
	return m.Run(), nil
}

// fixture is a namespace with a manager of its own, in which the test plays the Job controller and the kubelet.
type fixture struct {
	*testing.T
	namespace string
	config    *rest.Config
	settings  Settings
	registry  *prometheus.Registry
	stop      func()
	served    map[string]bool
	// hold, if set, leaves the Jobs for which it is true without a pod.
	hold func(*batchv1.Job) bool
	// tamper, if set, changes each result before it is sent, and garble the message that carries it.
	tamper func(*task.Result)
	garble func(string) string
	// podStatus, if set, replaces the pod's whole status.
	podStatus *corev1.PodStatus
	// sidecar gives each pod a second container, which never ends.
	sidecar bool
	// neighbour, if set, is another namespace that the manager serves.
	neighbour *fixture
	// probeAddress, if set, is where the manager serves /readyz.
	probeAddress string
}

func quantities(cpu, memory string) corev1.ResourceList {
	return corev1.ResourceList{corev1.ResourceCPU: resource.MustParse(cpu), corev1.ResourceMemory: resource.MustParse(memory)}
}

// prepare makes the namespace, and leaves it to the test to start the manager.
func prepare(t *testing.T) *fixture {
	t.Parallel()
	const room = 58 // for a neighbour's suffix, in the 63 characters of a name
	name := strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(t.Name(), "Test"), "/", "-"))
	return inNamespace(t, name[max(len(name)-room, 0):])
}

func inNamespace(t *testing.T, namespace string) *fixture {
	f := &fixture{T: t, namespace: namespace, config: rest.CopyConfig(apiConfig), served: map[string]bool{}}
	f.settings = Settings{MaxSearches: 8, JobRetention: time.Hour, Solver: Solver{Image: "solver:test", Requests: quantities("100m", "128Mi"), Limits: quantities("2", "4Gi")}}
	labels := map[string]string{"pod-security.kubernetes.io/enforce": "restricted"}
	f.must(api.Create(t.Context(), &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: f.namespace, Labels: labels}}))
	return f
}

func newFixture(t *testing.T) *fixture {
	f := prepare(t)
	f.start()
	return f
}

func (f *fixture) start() {
	options := ctrl.Options{Cache: cache.Options{DefaultNamespaces: map[string]cache.Config{f.namespace: {}}}}
	if f.neighbour != nil {
		options.Cache.DefaultNamespaces[f.neighbour.namespace] = cache.Config{}
	}
	options.HealthProbeBindAddress = f.probeAddress
	options.Metrics.BindAddress, options.Controller.SkipNameValidation = "0", new(true)
	f.registry = prometheus.NewRegistry()
	f.settings.Metrics = f.registry
	manager, err := NewManager(f.config, options, f.settings)
	f.must(err)
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- manager.Start(ctx) }()
	f.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-stopped; err != nil {
			f.Log("the manager stopped with", err)
		}
	})
	f.Cleanup(f.stop)
}

func (f *fixture) must(err error) {
	if f.Helper(); err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) jobs() []batchv1.Job {
	var jobs batchv1.JobList
	f.must(api.List(f.Context(), &jobs, client.InNamespace(f.namespace)))
	return jobs.Items
}

func (f *fixture) searches() []v1alpha1.BarrierSearch {
	var searches v1alpha1.BarrierSearchList
	f.must(api.List(f.Context(), &searches, client.InNamespace(f.namespace)))
	return searches.Items
}

func merge(patch string) client.Patch {
	return client.RawPatch("application/merge-patch+json", []byte(patch))
}

func (f *fixture) patch(object client.Object, patch string) {
	f.must(api.Patch(f.Context(), object, merge(patch)))
}

func (f *fixture) configMap(name string) *corev1.ConfigMap {
	return &corev1.ConfigMap{ObjectMeta: metav1.ObjectMeta{Namespace: f.namespace, Name: name}}
}

// eventually reports whether something comes true in far more time than anything here needs.
func eventually(done func() bool) bool {
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(30 * time.Millisecond) {
		if done() {
			return true
		}
	}
	return false
}

func (f *fixture) until(done func() bool) {
	if f.Helper(); !eventually(done) {
		f.Fatal("gave up waiting")
	}
}

// await serves new Jobs, and reads the object again, until done.
func (f *fixture) await(object client.Object, done func() bool) {
	f.Helper()
	if !eventually(func() bool {
		f.serveNewJobs()
		f.must(api.Get(f.Context(), client.ObjectKeyFromObject(object), object))
		return done()
	}) {
		object.SetManagedFields(nil)
		f.Fatalf("gave up waiting, with %+v", object)
	}
}

func (f *fixture) serveNewJobs() {
	for _, job := range f.jobs() {
		if !f.served[string(job.UID)] && (f.hold == nil || !f.hold(&job)) {
			f.served[string(job.UID)] = true
			f.serve(&job)
		}
	}
}

func (f *fixture) serve(job *batchv1.Job) {
	pod := &corev1.Pod{ObjectMeta: job.Spec.Template.ObjectMeta, Spec: job.Spec.Template.Spec}
	pod.GenerateName, pod.Namespace = "solver-", f.namespace
	pod.OwnerReferences = []metav1.OwnerReference{*metav1.NewControllerRef(job, batchv1.SchemeGroupVersion.WithKind("Job"))}
	if f.sidecar {
		proxy := pod.Spec.Containers[0]
		proxy.Name = "proxy"
		pod.Spec.Containers = append(pod.Spec.Containers, proxy)
	}
	f.must(api.Create(f.Context(), pod))
	if f.podStatus != nil {
		pod.Status = *f.podStatus
	} else {
		ended := &corev1.ContainerStateTerminated{Message: f.solve(pod.Spec.Volumes[0].Projected.Sources[0].ConfigMap.Name)}
		pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: solverContainer, State: corev1.ContainerState{Terminated: ended}}}
	}
	f.must(api.Status().Update(f.Context(), pod))
}

func (f *fixture) solve(configMapName string) string {
	configMap := f.configMap(configMapName)
	if api.Get(f.Context(), client.ObjectKeyFromObject(configMap), configMap) != nil {
		return "" // the search has been cancelled meanwhile
	}
	document, err := store.Expand(configMap.BinaryData[store.Key])
	f.must(err)
	var spec v1alpha1.BarrierSearchSpec
	f.must(json.Unmarshal(document, &spec))
	result := search.Run(f.Context(), &spec)
	if f.tamper != nil {
		f.tamper(&result)
	}
	message, err := solverpod.Send(result, io.Discard)
	if f.must(err); f.garble != nil {
		return f.garble(string(message))
	}
	return string(message)
}
