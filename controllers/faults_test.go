package controllers

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const falsehood = "forall p. G x[p] <= 0.5"

func holdAll(*batchv1.Job) bool { return true }

// begin applies a verification and waits for its three Jobs, which it leaves without pods.
func (f *fixture) begin(formula string) *v1alpha1.HyperVerification {
	f.hold = holdAll
	hv := f.apply("subject", v1alpha1.HyperVerificationSpec{Formula: formula})
	f.await(hv, func() bool { return len(f.jobs()) == 3 })
	f.hold = nil
	return hv
}

func (f *fixture) expectJobsRun(want int) {
	if f.Helper(); len(f.served) != want {
		f.Errorf("%d Jobs ran, want %d", len(f.served), want)
	}
}

func TestNewManagerGoesOnWithTheSameJobs(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	f.stop()
	f.await(hv, func() bool { return len(f.served) == 3 })
	f.start()
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	f.expectJobsRun(3)
}

// lagging delays all that a watch delivers.
type lagging struct{ http.RoundTripper }

type lateBody struct{ io.ReadCloser }

func (b lateBody) Read(p []byte) (int, error) {
	defer time.Sleep(300 * time.Millisecond)
	return b.ReadCloser.Read(p)
}

func (l lagging) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := l.RoundTripper.RoundTrip(request)
	if err == nil && request.URL.Query().Get("watch") == "true" && !strings.HasSuffix(request.URL.Path, "hyperverifications") {
		response.Body = lateBody{response.Body}
	}
	return response, err
}

func TestStaleCacheMakesNoDuplicate(t *testing.T) {
	f := prepare(t)
	f.config.Wrap(func(next http.RoundTripper) http.RoundTripper { return lagging{next} })
	f.start()
	hv := f.apply("stale", v1alpha1.HyperVerificationSpec{Formula: bounded})
	// Each new label makes the manager look again, before its cache has seen what it made.
	turn := 0
	f.await(hv, func() bool {
		turn++
		f.patch(hv, fmt.Sprintf(`{"metadata":{"labels":{"turn":"%d"}}}`, turn/4))
		return hv.Status.Verdict != ""
	})
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	if f.expectJobsRun(3); len(f.searches()) != 3 {
		t.Errorf("there are %d searches, want 3", len(f.searches()))
	}
}

func TestEditInMidRunGivesTheNewVerdict(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	f.patch(hv, `{"spec":{"formula":"`+falsehood+`","search":null}}`)
	f.awaitVerdict(hv, v1alpha1.Violated, "Complete=True Ready=False Stalled=True Verified=False")
	f.await(hv, func() bool {
		return !slices.ContainsFunc(f.searches(), func(bs v1alpha1.BarrierSearch) bool { return bs.Status.Outcome == "" })
	})
	for _, bs := range f.searches() {
		if strings.Contains(bs.Annotations[v1alpha1.TitleAnnotation], "<= 2") {
			t.Errorf("the search %q of the old spec is left", bs.Annotations[v1alpha1.TitleAnnotation])
		}
	}
}

// envtest has no garbage collector, so the children of the first object are still there.
func TestRecreatedObjectInheritsNothing(t *testing.T) {
	f := newFixture(t)
	hv := f.apply("twice", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	f.must(api.Delete(t.Context(), hv))
	f.awaitVerdict(f.apply("twice", v1alpha1.HyperVerificationSpec{Formula: falsehood}), v1alpha1.Inconclusive, stalled)
}

func TestDeletedChildAndJobAreMadeAgain(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	job, background := f.jobs()[0], client.PropagationPolicy(metav1.DeletePropagationBackground)
	f.must(api.Delete(t.Context(), &job, background))
	for _, bs := range f.searches() {
		if !metav1.IsControlledBy(&job, &bs) {
			f.must(api.Delete(t.Context(), &bs, background))
		}
	}
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

func TestLostOrSwappedProofIsStoredAgain(t *testing.T) {
	f := newFixture(t)
	hv := f.apply("lost", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	stored := *hv.Status.Proof
	restored := func() bool {
		_, err := store.Load(t.Context(), api, f.namespace, &stored)
		return err == nil && hv.Status.Verdict == v1alpha1.Verified
	}
	f.must(api.Delete(t.Context(), f.configMap(stored.ConfigMaps[0])))
	f.await(hv, restored)

	f.stop()
	swapped := f.configMap(stored.ConfigMaps[0])
	f.must(api.Delete(t.Context(), swapped))
	swapped.BinaryData = map[string][]byte{store.Key: []byte("something else")}
	f.must(api.Create(t.Context(), swapped))
	f.start()
	f.await(hv, restored)
	f.expectJobsRun(3)
}

func TestForgedStatusOfAChildIsPutRight(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	for k, bs := range f.searches() {
		f.must(api.Status().Patch(t.Context(), &bs, merge(`{"status":{"outcome":"`+[]string{"NotFound", "Found", "Cancelled"}[k]+`"}}`)))
	}
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	bs := f.searches()[0]
	f.must(api.Status().Patch(t.Context(), &bs, merge(`{"status":{"outcome":"NotFound"}}`)))
	f.await(&bs, func() bool { return bs.Status.Outcome == v1alpha1.OutcomeFound })
	f.expectJobsRun(3)
}

// The forger can write ConfigMaps and statuses, and gets every name and digest right.
func TestForgedStoredResultsAreSearchedAgain(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(falsehood)
	f.stop()
	forgery, err := json.Marshal(task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Barrier: model.Nothing()}})
	f.must(err)
	for _, bs := range f.searches() {
		bs.Status.Outcome = v1alpha1.OutcomeFound
		bs.Status.Result, err = cluster{Client: api}.store(t.Context(), &bs, forgery)
		f.must(err)
		f.must(api.Status().Update(t.Context(), &bs))
	}
	f.start()
	if f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled); hv.Status.Reason != "NoBarrierFound" {
		t.Errorf("the reason is %s: %s", hv.Status.Reason, hv.Status.Message)
	}
}

func TestForgedVerdictIsWithdrawn(t *testing.T) {
	f := newFixture(t)
	honest, hv := f.apply("honest", v1alpha1.HyperVerificationSpec{Formula: bounded}), f.apply("forged", v1alpha1.HyperVerificationSpec{Formula: falsehood})
	f.awaitVerdict(honest, v1alpha1.Verified, proved)
	for _, stored := range []*v1alpha1.Stored{nil, honest.Status.Proof} {
		f.awaitVerdict(hv, v1alpha1.Inconclusive, stalled)
		hv.Status.Verdict, hv.Status.Proof = v1alpha1.Verified, stored
		f.must(api.Status().Update(t.Context(), hv))
		f.await(hv, func() bool { return hv.Status.Verdict == v1alpha1.Inconclusive })
	}
}

func TestResultCutShortIsSearchedAgain(t *testing.T) {
	f := newFixture(t)
	f.garble = func(message string) string {
		f.garble = nil
		return message[:len(message)/2]
	}
	f.awaitVerdict(f.apply("cut", v1alpha1.HyperVerificationSpec{Formula: bounded}), v1alpha1.Verified, proved)
	f.expectJobsRun(4)
}

func TestNewVersionChecksStoredProofsWithoutSearching(t *testing.T) {
	f := newFixture(t)
	hv := f.apply("old", v1alpha1.HyperVerificationSpec{Formula: bounded})
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
	f.stop()
	f.must(api.DeleteAllOf(t.Context(), &v1alpha1.BarrierSearch{}, client.InNamespace(f.namespace)))
	f.must(api.Status().Patch(t.Context(), hv, merge(`{"status":{"checkerVersion":"0"}}`)))
	f.start()
	f.await(hv, func() bool { return hv.Status.CheckerVersion == proof.CheckerVersion })
	if hv.Status.Verdict != v1alpha1.Verified || len(f.searches()) != 0 {
		t.Errorf("the verdict is %q, with %d new searches", hv.Status.Verdict, len(f.searches()))
	}
}

func TestDeletedTaskIsStoredAgainWhileItsPodWaits(t *testing.T) {
	f := newFixture(t)
	hv := f.begin(bounded)
	f.hold = holdAll
	mounted := f.configMap(f.jobs()[0].Spec.Template.Spec.Volumes[0].Projected.Sources[0].ConfigMap.Name)
	f.must(api.Delete(t.Context(), mounted))
	f.await(hv, func() bool {
		return api.Get(t.Context(), client.ObjectKeyFromObject(mounted), &corev1.ConfigMap{}) == nil
	})
}
