package controllers

import (
	"testing"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/util/workqueue"
	ctrl "sigs.k8s.io/controller-runtime"
)

func newWaker(t *testing.T) *waker {
	requests := workqueue.NewTyped[ctrl.Request]()
	t.Cleanup(requests.ShutDown)
	return &waker{requests}
}

func TestNoFamilyOrNamespaceTakesEveryCheck(t *testing.T) {
	checks, w := newChecks(), newWaker(t)
	claimOf := func(search string) claim { return claim{w, named(search), types.UID(search[:2])} }
	for _, c := range []struct {
		search string
		enters bool
	}{{"a1x", true}, {"a1y", false}, {"a2x", true}, {"a3x", true}, {"a4x", false}, {"b5x", true}, {"c6x", false}} {
		if checks.enter(claimOf(c.search)) != c.enters {
			t.Errorf("%s: want %v", c.search, c.enters)
		}
	}
	if checks.wakeNext(); w.requests.Len() != 0 {
		t.Error("a search was woken with no room for it")
	}
	for _, pair := range [][2]string{{"b5x", "c6x"}, {"a2x", "a4x"}, {"a1x", "a1y"}} {
		if checks.leave(claimOf(pair[0])); w.requests.Len() != 1 {
			t.Fatalf("%s woke %d searches, want 1", pair[0], w.requests.Len())
		}
		if woken, _ := w.requests.Get(); woken.Name != pair[1] || !checks.enter(claimOf(pair[1])) {
			t.Errorf("%s woke %s, want %s to get in", pair[0], woken.Name, pair[1])
		}
	}
}
