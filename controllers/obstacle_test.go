package controllers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	registration "k8s.io/api/admissionregistration/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/webhook/admission"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/test/webhook"
)

// guard puts an operation in the fixture's namespace to a webhook, and waits until the API server does so.
func (f *fixture) guard(server webhook.Server, operation registration.OperationType, resource string) *registration.MutatingWebhookConfiguration {
	configuration := server.Guarding(f.namespace, operation, resource)
	f.must(api.Create(f.Context(), configuration))
	f.until(func() bool {
		err := api.Create(f.Context(), &corev1.Secret{ObjectMeta: metav1.ObjectMeta{Namespace: f.namespace, Name: "probe"}}, client.DryRunAll)
		return err != nil && strings.Contains(err.Error(), webhook.InForce)
	})
	return configuration
}

func TestEveryRefusalIsNamedAndHoldsNoTurn(t *testing.T) {
	t.Parallel()
	teapot := func(context.Context, admission.Request) admission.Response {
		return admission.Errored(http.StatusTeapot, errors.New("short and stout"))
	}
	for name, c := range map[string]struct {
		resource, cause string
		// handler is nil for a webhook that is down.
		handler admission.HandlerFunc
	}{
		"jobs":     {"jobs", "making the Job: .*needs a cost centre", webhook.Denying("needs a cost centre")},
		"tasks":    {"configmaps", "storing the task: .*short and stout", teapot},
		"searches": {"barriersearches", "denied the request: not here", webhook.Denying("not here")},
		"down":     {"jobs", "failed calling webhook .*connection refused", nil},
	} {
		t.Run(name, func(t *testing.T) {
			f, neighbour := prepareTwo(t)
			server := webhook.Serve(t, c.handler)
			if c.handler == nil {
				server.Close()
			}
			configuration := f.guard(server, registration.Create, c.resource)
			f.start()
			hv := f.applyBounded("afflicted")
			f.awaitBlocked(hv, "Refused: .*"+c.cause)
			neighbour.verifyBounded()
			f.must(api.Delete(t.Context(), configuration))
			f.awaitVerdict(hv, v1alpha1.Verified, proved)
		})
	}
}

func TestWebhookThatHangsHoldsNoTurnAndFewWorkers(t *testing.T) {
	f, neighbour := prepareTwo(t)
	var calls atomic.Int32
	server := webhook.Serve(t, func(ctx context.Context, _ admission.Request) admission.Response {
		calls.Add(1)
		<-ctx.Done()
		return admission.Allowed("")
	})
	configuration := f.guard(server, registration.Create, "jobs")
	f.start()
	hv := f.applyBounded("afflicted")
	f.applyBounded("also")
	f.until(func() bool { return calls.Load() >= workersPerNamespace })
	if turns := f.gauge("hyperbarrier_searches_running"); turns != 0 {
		t.Errorf("searches that hang hold %v turns", turns)
	}
	neighbour.verifyBounded()

	configuration.Webhooks[0].TimeoutSeconds = new(int32(1))
	f.must(api.Update(t.Context(), configuration))
	server.CloseClientConnections()
	f.awaitBlocked(hv, "Refused: .*failed calling webhook .*(deadline exceeded|Timeout)")
	f.must(api.Delete(t.Context(), configuration))
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}

// Each new message is written to the status, and that raises an event.
func TestRefusalInEverNewWordsIsNoBusyLoop(t *testing.T) {
	f := prepare(t)
	var calls atomic.Int32
	f.guard(webhook.Serve(t, func(context.Context, admission.Request) admission.Response {
		return webhook.Denial(fmt.Sprint("request ", calls.Add(1)))
	}), registration.Create, "jobs")
	f.start()
	began := time.Now()
	f.apply("afflicted", v1alpha1.HyperVerificationSpec{Formula: bounded, Search: v1alpha1.SearchOptions{Parallelism: 1}})
	f.until(func() bool { return calls.Load() >= 3 })
	if pauses := firstPause + 2*firstPause; time.Since(began) < pauses {
		t.Errorf("three tries came sooner than their pauses of %v allow", pauses)
	}
}

func TestErrorAfterTheResultLeavesItStanding(t *testing.T) {
	f := prepare(t)
	f.settings.JobRetention = 0
	configuration := f.guard(webhook.Serve(t, webhook.Denying("Jobs are kept for audit")), registration.Delete, "jobs")
	f.start()
	f.verifyBounded()
	bs := f.searches()[0]
	f.await(&bs, func() bool { return meta.IsStatusConditionTrue(bs.Status.Conditions, v1alpha1.ConditionDegraded) })
	cause := meta.FindStatusCondition(bs.Status.Conditions, v1alpha1.ConditionDegraded).Message
	if bs.Status.Outcome != v1alpha1.OutcomeFound || bs.Status.Result == nil || !strings.Contains(cause, "kept for audit") {
		t.Errorf("the status is %+v", bs.Status)
	}
	f.must(api.Delete(t.Context(), configuration))
	f.await(&bs, func() bool {
		return summary(bs.Status.Progress) == "Complete=True Ready=True" && !slices.ContainsFunc(f.jobs(), func(job batchv1.Job) bool { return metav1.IsControlledBy(&job, &bs) })
	})
}

func TestRefusedStatusEndsInAnEvent(t *testing.T) {
	f, neighbour := prepareTwo(t)
	configuration := f.guard(webhook.Serve(t, webhook.Denying("frozen")), registration.Update, "hyperverifications/status")
	f.start()
	hv := f.applyBounded("afflicted")
	f.await(hv, func() bool {
		var events corev1.EventList
		f.must(api.List(t.Context(), &events, client.InNamespace(f.namespace), client.MatchingFields{"involvedObject.name": hv.Name, "reason": "Refused"}))
		return len(f.served) == 3 && len(events.Items) > 0 && strings.HasSuffix(events.Items[0].Message, "frozen")
	})
	neighbour.verifyBounded()
	f.must(api.Delete(t.Context(), configuration))
	f.awaitVerdict(hv, v1alpha1.Verified, proved)
}
