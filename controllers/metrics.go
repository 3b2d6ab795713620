package controllers

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// checkKind labels the time that the manager spends on mathematics.
type checkKind string

const (
	planCheck   checkKind = "plan"
	resultCheck checkKind = "result"
	storedCheck checkKind = "stored"
)

type metrics struct {
	verdicts              *prometheus.CounterVec
	searchTime, checkTime *prometheus.HistogramVec
}

func newMetrics(registry prometheus.Registerer, manager ctrl.Manager, q *queue) (*metrics, error) {
	seconds := prometheus.ExponentialBuckets(0.005, 3, 11)
	m := &metrics{
		verdicts: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "hyperbarrier_verdicts_total", Help: "Verdicts given.",
		}, []string{"verdict"}),
		searchTime: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "hyperbarrier_search_duration_seconds", Help: "Time that solvers spent searching, without time queued.", Buckets: seconds,
		}, []string{"task", "outcome"}),
		checkTime: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "hyperbarrier_check_duration_seconds", Help: "Time that the manager spent planning, checking a result, or checking a stored proof.", Buckets: seconds,
		}, []string{"kind"}),
	}
	// A series that begins at 0 shows its first event as an increase.
	for _, verdict := range []v1alpha1.Verdict{v1alpha1.Verified, v1alpha1.Violated, v1alpha1.Inconclusive, v1alpha1.Invalid} {
		m.verdicts.WithLabelValues(string(verdict))
	}
	return m, errors.Join(registry.Register(m.verdicts), registry.Register(m.searchTime), registry.Register(m.checkTime), registry.Register(census{manager, q}))
}

// census counts what there is now. Only the leader reports, so that sums over replicas are right.
type census struct {
	manager ctrl.Manager
	queue   *queue
}

var (
	verificationsMetric = prometheus.NewDesc("hyperbarrier_verifications",
		"Verifications by state (a verdict, Working, Blocked or Suspended) and by their Ready condition.", []string{"object_namespace", "state", "ready"}, nil)
	runningMetric = prometheus.NewDesc("hyperbarrier_searches_running", "Searches that hold one of the cluster's turns.", nil, nil)
	queuedMetric  = prometheus.NewDesc("hyperbarrier_searches_queued", "Searches that wait for a turn.", nil, nil)
)

func (c census) Describe(out chan<- *prometheus.Desc) {
	out <- verificationsMetric
	out <- runningMetric
	out <- queuedMetric
}

func (c census) Collect(out chan<- prometheus.Metric) {
	select {
	case <-c.manager.Elected():
	default:
		return
	}
	running, waiting := c.queue.lengths()
	out <- prometheus.MustNewConstMetric(runningMetric, prometheus.GaugeValue, float64(running))
	out <- prometheus.MustNewConstMetric(queuedMetric, prometheus.GaugeValue, float64(waiting))
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	var list v1alpha1.HyperVerificationList
	if err := c.manager.GetClient().List(ctx, &list, client.UnsafeDisableDeepCopy); err != nil {
		out <- prometheus.NewInvalidMetric(verificationsMetric, err)
	}
	type series struct{ namespace, state, ready string }
	counts := map[series]float64{}
	for i := range list.Items {
		s, state, ready := &list.Items[i].Status, "Working", metav1.ConditionUnknown
		if condition := meta.FindStatusCondition(s.Conditions, v1alpha1.ConditionReady); condition != nil {
			ready = condition.Status
		}
		if meta.IsStatusConditionTrue(s.Conditions, v1alpha1.ConditionSuspended) {
			state = "Suspended"
		} else if ready == metav1.ConditionFalse {
			state = "Blocked"
		}
		counts[series{list.Items[i].Namespace, cmp.Or(string(s.Verdict), state), string(ready)}]++
	}
	for s, count := range counts {
		out <- prometheus.MustNewConstMetric(verificationsMetric, prometheus.GaugeValue, count, s.namespace, s.state, s.ready)
	}
}
