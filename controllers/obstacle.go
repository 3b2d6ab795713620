package controllers

import (
	"errors"
	"sync"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

// The reasons that an error can give.
const (
	reasonRefused    = "Refused"
	reasonUnreadable = "Unreadable"
	reasonError      = "ReconcileError"
)

// obstacle words any error as a state. It reads no status code: a webhook may deny with any, or with none.
func obstacle(err error) status.Waiting {
	reason := reasonError
	if _, answered := errors.AsType[*apierrors.StatusError](err); answered {
		reason = reasonRefused
	} else if _, flawed := errors.AsType[lenient.Flaw](err); flawed {
		reason = reasonUnreadable
	}
	return status.Waiting{Reason: reason, Message: err.Error(), Blocked: true}
}

const (
	firstPause   = time.Second
	longestPause = time.Minute
)

// pauses keeps an object that failed from being tried again too soon, unless somebody changes it. The work
// queue's own back-off cannot: writing the failure into the status raises an event, which skips it.
type pauses struct {
	mutex  sync.Mutex
	byName map[types.NamespacedName]pause
}

type pause struct {
	resourceVersion string
	began           time.Time
	length          time.Duration
}

func newPauses() *pauses { return &pauses{byName: map[types.NamespacedName]pause{}} }

// begin starts a pause twice as long as the object's last.
func (p *pauses) begin(object client.Object) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	name := client.ObjectKeyFromObject(object)
	length := min(max(2*p.byName[name].length, firstPause), longestPause)
	p.byName[name] = pause{object.GetResourceVersion(), time.Now(), length}
}

// left is positive while the object is paused.
func (p *pauses) left(object client.Object) time.Duration {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := p.byName[client.ObjectKeyFromObject(object)]
	if last.resourceVersion != object.GetResourceVersion() {
		return 0
	}
	return last.length - time.Since(last.began)
}

func (p *pauses) end(name types.NamespacedName) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.byName, name)
}
