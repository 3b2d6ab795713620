package controllers

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
)

// censusTimeout is shorter than Prometheus' default for a whole scrape.
const censusTimeout = 5 * time.Second

// census counts what there is now. Only the leader reports, so that sums over replicas are right.
type census struct {
	manager ctrl.Manager
	queue   *queue
	mutex   sync.Mutex
	// unanswered holds when a census first saw each edit that the status does not describe yet.
	unanswered map[types.UID]time.Time
}

var (
	verificationsMetric = prometheus.NewDesc("hyperbarrier_verifications",
		"Verifications by state (a verdict, Working, Blocked or Suspended) and by their Ready condition.", []string{"object_namespace", "state", "ready"}, nil)
	oldestMetric = prometheus.NewDesc("hyperbarrier_verification_oldest_unfinished_seconds",
		"The longest time that a verification which is not suspended has been without a verdict for its current generation.", []string{"object_namespace"}, nil)
	runningMetric = prometheus.NewDesc("hyperbarrier_searches_running", "Searches that hold one of the cluster's turns.", nil, nil)
	queuedMetric  = prometheus.NewDesc("hyperbarrier_searches_queued", "Searches that wait for a turn.", nil, nil)
)

func (c *census) Describe(out chan<- *prometheus.Desc) {
	out <- verificationsMetric
	out <- oldestMetric
	out <- runningMetric
	out <- queuedMetric
}

func (c *census) Collect(out chan<- prometheus.Metric) {
	select {
	case <-c.manager.Elected():
	default:
		return
	}
	running, waiting := c.queue.lengths()
	out <- prometheus.MustNewConstMetric(runningMetric, prometheus.GaugeValue, float64(running))
	out <- prometheus.MustNewConstMetric(queuedMetric, prometheus.GaugeValue, float64(waiting))
	ctx, cancel := context.WithTimeout(context.Background(), censusTimeout)
	defer cancel()
	all, err := c.verifications(ctx)
	if err != nil {
		out <- prometheus.NewInvalidMetric(verificationsMetric, err)
	}
	counts := map[standing]float64{}
	for _, hv := range all {
		counts[standingOf(hv)]++
	}
	for s, count := range counts {
		out <- prometheus.MustNewConstMetric(verificationsMetric, prometheus.GaugeValue, count, s.namespace, s.state, s.ready)
	}
	for namespace, age := range c.oldestUnfinished(all, time.Now()) {
		out <- prometheus.MustNewConstMetric(oldestMetric, prometheus.GaugeValue, age.Seconds(), namespace)
	}
}

// verifications returns what the cache keeps of each.
func (c *census) verifications(ctx context.Context) (all []*v1alpha1.HyperVerification, err error) {
	list := untypedList(verificationKind)
	if err := c.manager.GetCache().List(ctx, list, client.UnsafeDisableDeepCopy); err != nil {
		return nil, err
	}
	for i := range list.Items {
		hv, _, err := lenient.Decode[v1alpha1.HyperVerification](&list.Items[i])
		if err != nil {
			return nil, err
		}
		all = append(all, hv)
	}
	return all, nil
}

// standing is the labels under which a verification is counted.
type standing struct{ namespace, state, ready string }

func standingOf(hv *v1alpha1.HyperVerification) standing {
	state, ready := "Working", metav1.ConditionUnknown
	if condition := meta.FindStatusCondition(hv.Status.Conditions, v1alpha1.ConditionReady); condition != nil {
		ready = condition.Status
	}
	if meta.IsStatusConditionTrue(hv.Status.Conditions, v1alpha1.ConditionSuspended) {
		state = "Suspended"
	} else if ready == metav1.ConditionFalse {
		state = "Blocked"
	}
	return standing{hv.Namespace, cmp.Or(string(hv.Status.Verdict), state), string(ready)}
}

// oldestUnfinished returns the longest wait for a verdict in each namespace, which is 0 where none waits.
func (c *census) oldestUnfinished(all []*v1alpha1.HyperVerification, now time.Time) map[string]time.Duration {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	oldest, unanswered := map[string]time.Duration{}, map[types.UID]time.Time{}
	for _, hv := range all {
		since := now
		reconciling := meta.FindStatusCondition(hv.Status.Conditions, v1alpha1.ConditionReconciling)
		switch {
		case hv.Spec.Suspend:
		case reconciling != nil:
			since = reconciling.LastTransitionTime.Time
		case len(hv.Status.Conditions) == 0:
			since = hv.CreationTimestamp.Time
		case hv.Status.ObservedGeneration != hv.Generation:
			since = cmp.Or(c.unanswered[hv.UID], now)
			unanswered[hv.UID] = since
		}
		oldest[hv.Namespace] = max(oldest[hv.Namespace], now.Sub(since))
	}
	c.unanswered = unanswered
	return oldest
}
