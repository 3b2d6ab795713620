package controllers

import (
	"errors"

	"github.com/prometheus/client_golang/prometheus"
	ctrl "sigs.k8s.io/controller-runtime"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// checkKind labels the time that the manager spends on mathematics.
type checkKind string

const (
	planCheck   checkKind = "plan"
	resultCheck checkKind = "result"
	storedCheck checkKind = "stored"
)

var (
	taskKinds = []v1alpha1.TaskKind{
		v1alpha1.TaskPairs, v1alpha1.TaskDomain, v1alpha1.TaskStrategies, v1alpha1.TaskInvariant, v1alpha1.TaskRank, v1alpha1.TaskRefutation, v1alpha1.TaskReachability, v1alpha1.TaskFiniteState,
	}
	outcomes = []v1alpha1.Outcome{
		v1alpha1.OutcomeFound, v1alpha1.OutcomeNotFound, v1alpha1.OutcomeTimedOut, v1alpha1.OutcomeFailed, v1alpha1.OutcomeCancelled, v1alpha1.OutcomeInvalid,
	}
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
	for _, kind := range taskKinds {
		for _, outcome := range outcomes {
			m.searchTime.WithLabelValues(string(kind), string(outcome))
		}
	}
	for _, kind := range []checkKind{planCheck, resultCheck, storedCheck} {
		m.checkTime.WithLabelValues(string(kind))
	}
	return m, errors.Join(registry.Register(m.verdicts), registry.Register(m.searchTime), registry.Register(m.checkTime), registry.Register(&census{manager: manager, queue: q}))
}
