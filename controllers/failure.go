package controllers

import (
	"context"
	"fmt"
	"time"

	batchv1 "k8s.io/api/batch/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const (
	// overdueGrace lets the solver's own deadline come first, since that ends in a proper result.
	overdueGrace = time.Minute
	// maxReruns is how often a search whose Job gave no usable result gets another before it fails.
	maxReruns = 2
)

// failure returns the result of a Job that will give none. It times the solver itself, because a deadline
// on the Job or the pod would also count the time spent queued or pulling the image.
func (a attempt) failure(timeout time.Duration) (task.Result, bool) {
	for _, p := range a.pods {
		switch state := p.solver(); {
		case p.isRunning() && !p.isDisrupted() && time.Since(state.Running.StartedAt.Time) > timeout+overdueGrace:
			return task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "The solver did not stop at its timeout."}, true
		case state.Terminated != nil && state.Terminated.Reason == "OOMKilled":
			const advice = "Raise solver.resources.limits.memory, and the operator's cap if need be."
			return task.Result{Outcome: v1alpha1.OutcomeFailed, Message: fmt.Sprintf("The solver ran out of memory at %s (OOMKilled). %s", p.memoryLimit(), advice)}, true
		}
	}
	// A Job whose pods all failed before their solver began has not tried the search.
	failed := a.condition(batchv1.JobFailed)
	if failed == nil || len(a.pods) > 0 && !a.has(pod.hasBegun) {
		return task.Result{}, false
	}
	message := fmt.Sprintf("The solver's Job failed: %s: %s.", failed.Reason, failed.Message)
	if crashed, found := a.latest(pod.hasCrashed); found {
		message += " " + crashed.crash()
	}
	return task.Result{Outcome: v1alpha1.OutcomeFailed, Message: message}, true
}

// memoryLimit finds the solver by name, since an injector may put a sidecar before it.
func (p pod) memoryLimit() string {
	for _, c := range p.Spec.Containers {
		if c.Name == solverContainer {
			return c.Resources.Limits.Memory().String()
		}
	}
	return "its limit"
}

func (p pod) crash() string {
	ended := p.solver().Terminated
	return fmt.Sprintf("A pod ended with %s, exit code %d: %.300s", ended.Reason, ended.ExitCode, ended.Message)
}

// hidesCrash reports whether a sidecar keeps a pod alive whose solver has failed, so that its Job never tries again.
func (p pod) hidesCrash() bool {
	return p.hasCrashed() && !p.isOver() && len(p.Spec.Containers) > 1 && time.Since(p.solver().Terminated.FinishedAt.Time) > sidecarGrace
}

// rerun gives a search another Job, whose name has the count in it, or fails it if it has had enough.
func (r *searches) rerun(ctx context.Context, bs *v1alpha1.BarrierSearch, reason, cause string) error {
	if bs.Status.Reruns >= maxReruns {
		return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeFailed, Message: cause})
	}
	bs.Status.Reruns++
	status.WaitSearch(bs, status.Waiting{Reason: reason, Message: cause + " The search runs again."}, time.Now())
	return nil
}
