package controllers

import (
	"cmp"
	"context"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/util/workqueue"
	ctrl "sigs.k8s.io/controller-runtime"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// queue shares a limited number of turns among searches: first among namespaces, then among the
// verifications of each, and then by age. It lives in memory, and a new leader fills it from the Jobs.
type queue struct {
	limit, namespaceLimit int
	mutex                 sync.Mutex
	running               map[types.NamespacedName]ticket
	waiting               map[types.NamespacedName]ticket
	// wake asks for a search to be reconciled.
	wake func(types.NamespacedName)
	// restored says that the Jobs of an earlier leader have been counted.
	restored bool
}

type ticket struct {
	name   types.NamespacedName
	family types.UID
	since  time.Time
}

func ticketOf(bs *v1alpha1.BarrierSearch) ticket {
	return ticket{types.NamespacedName{Namespace: bs.Namespace, Name: bs.Name}, familyUID(bs), bs.CreationTimestamp.Time}
}

func newQueue(limit, namespaceLimit int) *queue {
	return &queue{limit: limit, namespaceLimit: cmp.Or(namespaceLimit, limit), running: map[types.NamespacedName]ticket{}, waiting: map[types.NamespacedName]ticket{}}
}

func (q *queue) connect(_ context.Context, requests workqueue.TypedRateLimitingInterface[ctrl.Request]) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.wake = func(name types.NamespacedName) { requests.Add(ctrl.Request{NamespacedName: name}) }
	return nil
}

// restore counts the searches that already have a Job, once.
func (q *queue) restore(list func() ([]ticket, error)) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.restored {
		return nil
	}
	tickets, err := list()
	for _, t := range tickets {
		q.running[t.name] = t
	}
	q.restored = err == nil
	return err
}

// admit reports whether it is a search's turn. If not, the search is woken when it is.
func (q *queue) admit(t ticket) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if _, admitted := q.running[t.name]; !admitted {
		q.waiting[t.name] = t
		q.fill()
	}
	_, admitted := q.running[t.name]
	return admitted
}

// hold counts a search whose pod is at work, even past the limit.
func (q *queue) hold(t ticket) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	delete(q.waiting, t.name)
	q.running[t.name] = t
}

// release ends a search's turn, or its wait for one.
func (q *queue) release(name types.NamespacedName) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	delete(q.waiting, name)
	delete(q.running, name)
	q.fill()
}

func (q *queue) fill() {
	for len(q.running) < q.limit && len(q.waiting) > 0 {
		byNamespace, byFamily := map[string]int{}, map[types.UID]int{}
		for _, t := range q.running {
			byNamespace[t.name.Namespace]++
			byFamily[t.family]++
		}
		var best *ticket
		for _, t := range q.waiting {
			if byNamespace[t.name.Namespace] >= q.namespaceLimit {
				continue
			}
			if best == nil || cmp.Or(
				cmp.Compare(byNamespace[t.name.Namespace], byNamespace[best.name.Namespace]), cmp.Compare(byFamily[t.family], byFamily[best.family]),
				t.since.Compare(best.since), cmp.Compare(t.name.Name, best.name.Name)) < 0 {
				best = &t
			}
		}
		if best == nil {
			return
		}
		delete(q.waiting, best.name)
		q.running[best.name] = *best
		q.wake(best.name)
	}
}

func (q *queue) lengths() (running, waiting int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return len(q.running), len(q.waiting)
}
