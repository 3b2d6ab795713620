package controllers

import (
	"context"
	"fmt"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
)

const (
	// stuckGrace lets a passing hitch go by, such as the moment before Kueue admits a Job.
	stuckGrace = 5 * time.Second
	// troubledShare divides the start deadline for a search that shows no fault now, but did not start last time.
	troubledShare = 4
)

// lastTrouble returns why the search's solver did not run, if the status says so. That stays in the status
// through the next wait and the next Job, until a solver runs, so that Ready does not flap.
// The cause of an error does not stay: a step that succeeds shows that it has gone.
func lastTrouble(bs *v1alpha1.BarrierSearch) (status.Waiting, bool) {
	ready := readyCondition(bs.Status.Progress)
	current := bs.Status.Outcome == "" && bs.Status.ObservedGeneration == bs.Generation
	lasting := ready.Status == metav1.ConditionFalse && ready.Reason != reasonRefused && ready.Reason != reasonError
	return status.Waiting{Reason: ready.Reason, Message: ready.Message, Blocked: true}, current && lasting
}

// waitToRun sets the status of a search whose solver is not running.
func waitToRun(bs *v1alpha1.BarrierSearch, state status.Waiting) {
	if trouble, troubled := lastTrouble(bs); troubled && !state.Blocked {
		state = trouble
	}
	status.WaitSearch(bs, state, time.Now())
}

// awaitStart names what holds a solver up. Its Job keeps the turn until the deadline, or until the queue wants it back.
func (r *searches) awaitStart(ctx context.Context, bs *v1alpha1.BarrierSearch, a attempt, lastRan time.Time) error {
	state, err := r.diagnose(ctx, a)
	if err != nil {
		return err
	}
	t := ticketOf(bs)
	idle := min(time.Since(a.lastProgress()), time.Since(lastRan))
	overdue := idle > r.StartDeadline
	stuck := state != searching && idle > stuckGrace || t.troubled && idle > r.StartDeadline/troubledShare
	reclaimed := r.queue.reclaims(t.name, stuck)
	if !state.Blocked && (overdue || reclaimed && a.isSuspended()) {
		if state, err = r.explainDelay(ctx, a); err != nil {
			return err
		}
	}
	waitToRun(bs, state)
	// A new pod may start where an old one never will. A suspended Job has none, and would only lose its place with Kueue.
	if reclaimed || overdue && (!a.isSuspended() || r.queue.isWanted(t)) {
		return r.giveUpTurn(ctx, bs, a)
	}
	if idle > pollInterval && !a.isSuspended() {
		// A pod whose task has been deleted would wait for its volume for ever.
		_, err = r.storeTask(ctx, bs)
	}
	return err
}

// giveUpTurn removes the Job first, since it could otherwise start at any time. The search then queues again.
func (r *searches) giveUpTurn(ctx context.Context, bs *v1alpha1.BarrierSearch, a attempt) error {
	if err := r.remove(ctx, a.job); err != nil {
		return fmt.Errorf("removing the Job %s, whose solver does not start: %w", a.job.Name, err)
	}
	r.release(bs)
	// The Job took its count of failed pods with it.
	if crashed, found := a.latest(pod.hasCrashed); found {
		return r.rerun(ctx, bs, "SolverCrashed", crashed.crash())
	}
	return nil
}
