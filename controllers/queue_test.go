package controllers

import (
	"slices"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/types"
)

// A search named "a1x" is in the namespace a, and belongs to the verification a1.
func named(search string) types.NamespacedName {
	return types.NamespacedName{Namespace: search[:1], Name: search}
}

type watchedQueue struct {
	*queue
	*testing.T
	woken   []string
	arrived int64
}

func watchQueue(t *testing.T, limit, namespaceLimit int) *watchedQueue {
	w := &watchedQueue{T: t}
	w.queue = newQueue(limit, namespaceLimit, func(name types.NamespacedName) { w.woken = append(w.woken, name.Name) })
	return w
}

func (w *watchedQueue) ticket(search string) ticket {
	w.arrived++
	return ticket{name: named(search), family: types.UID(search[:2]), since: time.Unix(w.arrived, 0)}
}

// arrive returns the searches that get a turn at once.
func (w *watchedQueue) arrive(searches ...string) []string {
	return slices.DeleteFunc(searches, func(search string) bool { return !w.admit(w.ticket(search)) })
}

// end returns the searches that are woken as some others end.
func (w *watchedQueue) end(searches ...string) []string {
	w.woken = nil
	for _, search := range searches {
		w.release(named(search))
	}
	return w.woken
}

func (w *watchedQueue) expect(got []string, want ...string) {
	if w.Helper(); !slices.Equal(got, want) {
		w.Errorf("got %v, want %v", got, want)
	}
}

func TestQueueSharesTurnsAmongNamespacesAndThenVerifications(t *testing.T) {
	q := watchQueue(t, 3, 0)
	q.expect(q.arrive("a1x", "a1y", "a1z", "a1w", "a2x", "b3x"), "a1x", "a1y", "a1z")
	q.expect(q.end("a1x", "a1y", "a1z"), "b3x", "a2x", "a1w")
}

func TestQueueRotatesAmongNamespacesWhateverTheirAge(t *testing.T) {
	q := watchQueue(t, 1, 0)
	q.arrive("a1x", "a1y", "a1z", "b2x", "b2y")
	q.expect(q.end("a1x", "b2x", "a1y", "b2y"), "b2x", "a1y", "b2y", "a1z")
	if q.end("a1z"); len(q.rotation) != 0 {
		t.Errorf("an empty queue remembers %v", q.rotation)
	}
}

func TestNamespacesThatComeAndGoCannotStarveOneThatWaits(t *testing.T) {
	q := watchQueue(t, 1, 0)
	q.arrive("a1x", "a1y", "b2x", "c3x")
	q.expect(q.end("a1x", "b2x"), "b2x", "c3x")
	q.arrive("b2x")
	q.expect(q.end("c3x"), "a1y")
}

func TestQueueLimitsEachNamespace(t *testing.T) {
	q := watchQueue(t, 8, 2)
	q.expect(q.arrive("a1x", "a2x", "a3x", "b4x"), "a1x", "a2x", "b4x")
	q.expect(q.end("b4x"))
	q.expect(q.end("a1x"), "a3x")
}

// reclaimed returns the searches that must give their turn up, if all are stuck or none is.
func (w *watchedQueue) reclaimed(stuck bool, searches ...string) []string {
	return slices.DeleteFunc(searches, func(search string) bool { return !w.reclaims(named(search), stuck) })
}

func TestQueueTakesBackOneStuckTurnForEachSearchThatIsOwedOne(t *testing.T) {
	q := watchQueue(t, 3, 0)
	q.arrive("a1x", "a1y", "a1z", "a1w")
	troubled := q.ticket("c3x")
	troubled.troubled = true
	q.admit(troubled)
	q.expect(q.reclaimed(true, "a1x", "a1y", "a1z"))
	q.woken = nil
	q.arrive("b2x")
	q.expect(slices.Sorted(slices.Values(q.woken)), "a1x", "a1y", "a1z")
	q.expect(q.reclaimed(false, "a1x"))
	q.expect(q.reclaimed(true, "a1y", "a1z"), "a1y")
}

func TestQueueShedsTheJobsPastItsLimits(t *testing.T) {
	q := watchQueue(t, 3, 2)
	for _, search := range []string{"a1x", "a1y", "a1z", "b2x", "c3x"} {
		q.hold(q.ticket(search), false)
	}
	q.expect(q.reclaimed(false, "b2x", "c3x", "a1x", "a1y", "a1z"), "b2x", "c3x", "a1x")
}
