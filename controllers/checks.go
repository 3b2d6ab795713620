package controllers

import (
	"context"
	"errors"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

const (
	maxChecks     = 4
	checkDeadline = 2 * time.Minute
)

// errChecksBusy is no failure: the object is woken when the checker has room.
var errChecksBusy = errors.New("the checker is busy")

// newChecks bounds the planning and checking that the manager does at once. A namespace leaves one check to the
// others, and a verification shares one with its searches, so that huge manifests cannot hold up the rest.
func newChecks() *gate { return newGate(maxChecks, maxChecks-1) }

// familyUID is that of a search's parent, or else the object's own.
func familyUID(object metav1.Object) types.UID {
	if owner := metav1.GetControllerOfNoCopy(object); owner != nil {
		return owner.UID
	}
	return object.GetUID()
}

func (c cluster) checkClaim(object client.Object) claim {
	return claim{c.waker, client.ObjectKeyFromObject(object), familyUID(object)}
}

// check calls work within the deadline, or returns errChecksBusy at once. It fails only so, or if ctx ends.
func (c cluster) check(ctx context.Context, object client.Object, kind checkKind, work func(context.Context)) error {
	turn := c.checkClaim(object)
	if !c.checks.enter(turn) {
		return errChecksBusy
	}
	defer c.checks.leave(turn)
	limited, cancel := context.WithTimeout(ctx, checkDeadline)
	defer cancel()
	wait, leave := largeTurn(limited)
	defer leave()
	began := time.Now()
	work(finite.WithTurns(limited, wait))
	c.metrics.checkTime.WithLabelValues(string(kind)).Observe(time.Since(began).Seconds())
	return ctx.Err()
}

// largeChecks has room for one check that lists many states. The process's memory has none for more.
var largeChecks = make(chan struct{}, 1)

// largeTurn returns the way for one check to wait for that room, as often as it likes, and the way to give it up.
func largeTurn(ctx context.Context) (wait func() error, leave func()) {
	isInside := false
	wait = func() error {
		if !isInside {
			select {
			case largeChecks <- struct{}{}:
				isInside = true
			case <-ctx.Done():
			}
		}
		return ctx.Err()
	}
	leave = func() {
		if isInside {
			<-largeChecks
		}
	}
	return wait, leave
}
