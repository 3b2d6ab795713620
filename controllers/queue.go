package controllers

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// queue shares a limited number of turns among searches: first among namespaces, then among the
// verifications of each, and then by age. Every Job whose solver may yet run holds a turn.
// The queue lives in memory, and a new leader fills it from the Jobs.
type queue struct {
	limit, namespaceLimit int
	// wake asks for a search to be reconciled.
	wake func(types.NamespacedName)

	mutex   sync.Mutex
	running map[types.NamespacedName]*turn
	waiting map[types.NamespacedName]ticket
	// rotation lists the namespaces that have a ticket. One goes to the back when it arrives, and when it ends a turn.
	rotation []string
}

type ticket struct {
	name   types.NamespacedName
	family types.UID
	since  time.Time
	// troubled says that the search's last Job did not get its solver to run.
	troubled bool
}

type turn struct {
	ticket
	// lastRan is when the solver was last seen to run.
	lastRan time.Time
	// stuck says that something keeps the solver from running, and leaving that its Job is being removed.
	stuck, leaving bool
}

// ticketOf sends a troubled search to the back, so that the oldest cannot keep the turns among themselves.
func ticketOf(bs *v1alpha1.BarrierSearch) ticket {
	t := ticket{name: client.ObjectKeyFromObject(bs), family: familyUID(bs), since: bs.CreationTimestamp.Time}
	if _, troubled := lastTrouble(bs); troubled {
		t.since, t.troubled = time.Now(), true
	}
	return t
}

// newQueue takes a namespaceLimit of 0 for none.
func newQueue(limit, namespaceLimit int, wake func(types.NamespacedName)) *queue {
	return &queue{
		limit: limit, namespaceLimit: cmp.Or(namespaceLimit, limit), wake: wake,
		running: map[types.NamespacedName]*turn{}, waiting: map[types.NamespacedName]ticket{},
	}
}

// knows reports whether a search has a turn or waits for one.
func (q *queue) knows(name types.NamespacedName) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	_, waits := q.waiting[name]
	return waits || q.running[name] != nil
}

// admit reports whether a search may make a Job. If not, it is woken when it may.
func (q *queue) admit(t ticket) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if held := q.running[t.name]; held != nil && !q.exceeds(held) {
		q.running[t.name] = &turn{ticket: t}
		return true
	}
	delete(q.running, t.name)
	if _, waits := q.waiting[t.name]; !waits {
		q.waiting[t.name] = t
	}
	if !slices.Contains(q.rotation, t.name.Namespace) {
		q.rotation = append(q.rotation, t.name.Namespace)
	}
	q.fill()
	for name, held := range q.running {
		if q.owes(held) {
			q.wake(name)
		}
	}
	return q.running[t.name] != nil
}

// hold counts a search that has a Job, even past the limit. It returns when its solver was last seen to run.
func (q *queue) hold(t ticket, solverRuns bool) (lastRan time.Time) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	delete(q.waiting, t.name)
	held := cmp.Or(q.running[t.name], &turn{})
	held.ticket, q.running[t.name] = t, held
	if solverRuns {
		held.lastRan, held.stuck = time.Now(), false
	}
	return held.lastRan
}

// reclaims reports whether a search whose solver is not running must remove its Job and release its turn now:
// because there are more Jobs than turns, or because it is stuck and owes its turn to another.
func (q *queue) reclaims(name types.NamespacedName, stuck bool) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	held := q.running[name]
	held.stuck = stuck
	held.leaving = q.exceeds(held) || q.owes(held)
	return held.leaving
}

// isWanted reports whether a search of another verification could use this one's turn.
func (q *queue) isWanted(t ticket) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	shares := q.shares()
	for _, other := range q.waiting {
		if other.family != t.family && (other.name.Namespace == t.name.Namespace || shares.byNamespace[other.name.Namespace] < q.namespaceLimit) {
			return true
		}
	}
	return false
}

// release ends a search's turn, or its wait for one.
func (q *queue) release(name types.NamespacedName) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	hadTurn := q.running[name] != nil
	delete(q.waiting, name)
	delete(q.running, name)
	if stays := q.hasTicketIn(name.Namespace); hadTurn || !stays {
		q.rotation = slices.DeleteFunc(q.rotation, func(namespace string) bool { return namespace == name.Namespace })
		if stays {
			q.rotation = append(q.rotation, name.Namespace)
		}
	}
	q.fill()
}

func (q *queue) hasTicketIn(namespace string) bool {
	for name := range q.waiting {
		if name.Namespace == namespace {
			return true
		}
	}
	return q.shares().byNamespace[namespace] > 0
}

func (q *queue) lengths() (running, waiting int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return len(q.running), len(q.waiting)
}

// shares counts the turns that are held and are not about to be released.
type shares struct {
	total       int
	byNamespace map[string]int
	byFamily    map[types.UID]int
}

func (q *queue) shares() shares {
	s := shares{byNamespace: map[string]int{}, byFamily: map[types.UID]int{}}
	for _, held := range q.running {
		if !held.leaving {
			s.total++
			s.byNamespace[held.name.Namespace]++
			s.byFamily[held.family]++
		}
	}
	return s
}

// compare is negative if a has the smaller share: its namespace's, or within one namespace its verification's.
func (s shares) compare(a, b ticket) int {
	if a.name.Namespace == b.name.Namespace {
		return cmp.Compare(s.byFamily[a.family], s.byFamily[b.family])
	}
	return cmp.Compare(s.byNamespace[a.name.Namespace], s.byNamespace[b.name.Namespace])
}

// exceeds reports whether a turn is one too many, as after a restart with lower limits.
func (q *queue) exceeds(held *turn) bool {
	s := q.shares()
	return s.total > q.limit || s.byNamespace[held.name.Namespace] > q.namespaceLimit
}

// owes reports whether a turn is stuck while a search with a smaller share waits, for which no other turn is
// leaving. A troubled search is owed nothing, or two blocked ones would take a turn from each other for ever.
func (q *queue) owes(held *turn) bool {
	if !held.stuck {
		return false
	}
	s, creditors := q.shares(), 0
	for _, other := range q.waiting {
		if !other.troubled && s.compare(other, held.ticket) < 0 {
			creditors++
		}
	}
	return creditors > len(q.running)-s.total
}

func (q *queue) fill() {
	for len(q.running) < q.limit {
		next, found := q.next()
		if !found {
			return
		}
		delete(q.waiting, next.name)
		q.running[next.name] = &turn{ticket: next}
		q.wake(next.name)
	}
}

// next returns the waiting search with the best claim. Namespaces with equal shares go in rotation.
func (q *queue) next() (best ticket, found bool) {
	s, jobs := q.shares(), map[string]int{}
	for name := range q.running {
		jobs[name.Namespace]++ // a Job that is leaving still counts against the limit
	}
	place := map[string]int{}
	for k, namespace := range q.rotation {
		place[namespace] = k
	}
	for _, t := range q.waiting {
		if jobs[t.name.Namespace] >= q.namespaceLimit {
			continue
		}
		order := cmp.Or(s.compare(t, best), cmp.Compare(place[t.name.Namespace], place[best.name.Namespace]),
			t.since.Compare(best.since), cmp.Compare(t.name.Name, best.name.Name))
		if !found || order < 0 {
			best, found = t, true
		}
	}
	return best, found
}
