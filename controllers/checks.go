package controllers

import (
	"context"
	"errors"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
)

const (
	maxChecks     = 4
	checkDeadline = 2 * time.Minute
	// busyInterval is how soon an object tries again for its turn.
	busyInterval = 30 * time.Millisecond
)

var errChecksBusy = errors.New("the checker is busy")

// checks bounds the planning and checking that the manager does at once. A verification and its searches
// share one turn, so that one huge manifest cannot hold up the others.
type checks struct {
	metrics *metrics
	mutex   sync.Mutex
	busy    map[types.UID]bool
}

func newChecks(m *metrics) *checks { return &checks{metrics: m, busy: map[types.UID]bool{}} }

// familyUID is that of a search's parent, or else the object's own.
func familyUID(object metav1.Object) types.UID {
	if owner := metav1.GetControllerOfNoCopy(object); owner != nil {
		return owner.UID
	}
	return object.GetUID()
}

// run calls check within the deadline, or returns errChecksBusy at once. It fails only so, or if ctx ends.
func (c *checks) run(ctx context.Context, object metav1.Object, kind checkKind, check func(context.Context)) error {
	family := familyUID(object)
	c.mutex.Lock()
	free := !c.busy[family] && len(c.busy) < maxChecks
	if free {
		c.busy[family] = true
	}
	c.mutex.Unlock()
	if !free {
		return errChecksBusy
	}
	defer func(began time.Time) {
		c.metrics.checkTime.WithLabelValues(string(kind)).Observe(time.Since(began).Seconds())
		c.mutex.Lock()
		defer c.mutex.Unlock()
		delete(c.busy, family)
	}(time.Now())
	limited, cancel := context.WithTimeout(ctx, checkDeadline)
	defer cancel()
	check(limited)
	return ctx.Err()
}
