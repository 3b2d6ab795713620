package controllers

import (
	"context"
	"slices"
	"sync"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/util/workqueue"
	ctrl "sigs.k8s.io/controller-runtime"
)

// waker asks a controller to reconcile an object.
type waker struct {
	requests workqueue.TypedInterface[ctrl.Request]
}

// connect is a source of the controller, so it has run before the first Reconcile.
func (w *waker) connect(_ context.Context, requests workqueue.TypedRateLimitingInterface[ctrl.Request]) error {
	w.requests = requests
	return nil
}

func (w *waker) wake(name types.NamespacedName) { w.requests.Add(ctrl.Request{NamespacedName: name}) }

// claim is an object's wish to pass a gate.
type claim struct {
	waker *waker
	name  types.NamespacedName
	// family, if set, may be inside only once.
	family types.UID
}

// gate bounds how many objects do something at once, in all and in each namespace. One that finds no room
// neither holds a worker nor polls: it is woken when there is room.
type gate struct {
	limit, namespaceLimit int

	mutex   sync.Mutex
	inside  []claim
	waiting []claim
}

func newGate(limit, namespaceLimit int) *gate {
	return &gate{limit: limit, namespaceLimit: namespaceLimit}
}

// enter reports whether the claim got in. If so, it must leave.
func (g *gate) enter(c claim) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if !g.admits(c) {
		return false
	}
	g.inside = append(g.inside, c)
	return true
}

// isOpen reports whether the claim would get in now, for one that must first do something costly.
func (g *gate) isOpen(c claim) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.admits(c)
}

// admits makes a claim wait if there is no room for it.
func (g *gate) admits(c claim) bool {
	room, place := g.hasRoom(c), slices.Index(g.waiting, c)
	switch {
	case room && place >= 0:
		g.waiting = slices.Delete(g.waiting, place, place+1)
	case !room && place < 0:
		g.waiting = append(g.waiting, c)
	}
	return room
}

func (g *gate) hasRoom(c claim) bool {
	neighbours := 0
	for _, other := range g.inside {
		if c.family != "" && other.family == c.family {
			return false
		}
		if other.name.Namespace == c.name.Namespace {
			neighbours++
		}
	}
	return len(g.inside) < g.limit && neighbours < g.namespaceLimit
}

func (g *gate) leave(c claim) {
	g.mutex.Lock()
	g.inside = slices.DeleteFunc(g.inside, func(other claim) bool { return other == c })
	g.mutex.Unlock()
	g.wakeNext()
}

// wakeNext wakes the claim that has waited longest of those for which there is room.
func (g *gate) wakeNext() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if place := slices.IndexFunc(g.waiting, g.hasRoom); place >= 0 {
		next := g.waiting[place]
		g.waiting = slices.Delete(g.waiting, place, place+1)
		next.waker.wake(next.name)
	}
}
