package controllers

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/go-logr/logr"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// api reads from a real API server, with no cache.
var api client.Client

func TestMain(m *testing.M) {
	code, err := runWithAPIServer(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, "these tests need kube-apiserver and etcd in KUBEBUILDER_ASSETS, which make test provides:", err)
		code = 1
	}
	os.Exit(code)
}

func runWithAPIServer(m *testing.M) (code int, err error) {
	ctrl.SetLogger(logr.Discard())
	environment := envtest.Environment{
		CRDDirectoryPaths: []string{"../config/crd/bases"}, ErrorIfCRDPathMissing: true,
		UseExistingCluster: new(false), ControlPlaneStartTimeout: 2 * time.Minute,
	}
	config, err := environment.Start()
	if err != nil {
		return 0, err
	}
	defer func() { _ = environment.Stop() }()
	var options ctrl.Options
	options.Metrics.BindAddress = "0"
	manager, err := NewManager(config, options)
	if err != nil {
		return 0, err
	}
	if err := Register(manager, SolverImage{Name: "solver:test"}); err != nil {
		return 0, err
	}
	if api, err = client.New(config, client.Options{Scheme: manager.GetScheme()}); err != nil {
		return 0, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- manager.Start(ctx) }()
	code = m.Run()
	cancel()
	return code, <-stopped
}

// fixture is a namespace in which the test plays the Job controller and the kubelet.
type fixture struct {
	*testing.T
	namespace string
	served    map[string]bool
	// tamper, if set, changes each result before it is sent, and podStatus replaces the pod's whole status.
	tamper    func(*task.Result)
	podStatus *corev1.PodStatus
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{T: t, namespace: strings.ToLower(t.Name()), served: map[string]bool{}}
	labels := map[string]string{"pod-security.kubernetes.io/enforce": "restricted"}
	f.must(api.Create(t.Context(), &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: f.namespace, Labels: labels}}))
	return f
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

func (f *fixture) patch(object client.Object, patch string) {
	f.must(api.Patch(f.Context(), object, client.RawPatch("application/merge-patch+json", []byte(patch))))
}

// await serves new Jobs, and reads the object again, until done.
func (f *fixture) await(object client.Object, done func() bool) {
	f.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		for _, job := range f.jobs() {
			if !f.served[string(job.UID)] {
				f.served[string(job.UID)] = true
				f.serve(&job)
			}
		}
		if f.must(api.Get(f.Context(), client.ObjectKeyFromObject(object), object)); done() {
			return
		}
		if time.Now().After(deadline) {
			f.Fatalf("gave up waiting, with %+v", object)
		}
	}
}

func (f *fixture) serve(job *batchv1.Job) {
	pod := &corev1.Pod{ObjectMeta: job.Spec.Template.ObjectMeta, Spec: job.Spec.Template.Spec}
	pod.GenerateName, pod.Namespace = "solver-", f.namespace
	pod.OwnerReferences = []metav1.OwnerReference{*metav1.NewControllerRef(job, batchv1.SchemeGroupVersion.WithKind("Job"))}
	f.must(api.Create(f.Context(), pod))
	if f.podStatus != nil {
		pod.Status = *f.podStatus
	} else {
		ended := &corev1.ContainerStateTerminated{Message: f.solve(pod.Spec.Volumes[0].ConfigMap.Name)}
		pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: solverContainer, State: corev1.ContainerState{Terminated: ended}}}
	}
	f.must(api.Status().Update(f.Context(), pod))
	f.must(client.IgnoreNotFound(api.Status().Patch(f.Context(), job, client.RawPatch("application/merge-patch+json", []byte(`{"status":{"active":1}}`)))))
}

func (f *fixture) solve(configMapName string) string {
	var configMap corev1.ConfigMap
	f.must(api.Get(f.Context(), client.ObjectKey{Namespace: f.namespace, Name: configMapName}, &configMap))
	var spec v1alpha1.BarrierSearchSpec
	f.must(json.Unmarshal(configMap.BinaryData[dataKey], &spec))
	result := search.Run(f.Context(), &spec)
	if f.tamper != nil {
		f.tamper(&result)
	}
	message, err := solverpod.Send(result, io.Discard)
	f.must(err)
	return string(message)
}
