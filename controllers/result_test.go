package controllers

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func TestSearchThatWaitsForTheCheckerLeavesItsLogAlone(t *testing.T) {
	var log bytes.Buffer
	message, err := solverpod.Send(task.Result{Outcome: v1alpha1.OutcomeFound}, &log)
	if err != nil {
		t.Fatal(err)
	}
	var fetches atomic.Int32
	kubelet := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		_, _ = w.Write(log.Bytes())
	}))
	defer kubelet.Close()
	r := &searches{cluster: cluster{checks: newChecks(), waker: newWaker(t)}, core: corev1client.NewForConfigOrDie(&rest.Config{Host: kubelet.URL})}
	bs := &v1alpha1.BarrierSearch{ObjectMeta: metav1.ObjectMeta{Namespace: "a", Name: "waiting", UID: "family"}}
	cut := pod{&corev1.Pod{ObjectMeta: bs.ObjectMeta, Status: solverIs(corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{Message: string(message[:9])}})}}

	sibling := claim{r.waker, named("a1x"), bs.UID}
	r.checks.enter(sibling)
	if err := r.collect(t.Context(), bs, cut); !errors.Is(err, errChecksBusy) || fetches.Load() != 0 || r.waker.requests.Len() != 0 {
		t.Errorf("with the checker busy: %v, after %d fetches", err, fetches.Load())
	}
	if r.checks.leave(sibling); r.waker.requests.Len() != 1 {
		t.Error("the search is not woken")
	}
	if result, err := r.receive(t.Context(), bs, cut); err != nil || result.Outcome != v1alpha1.OutcomeFound || fetches.Load() != 1 {
		t.Errorf("with the checker free: %+v, %v, after %d fetches", result, err, fetches.Load())
	}
}
