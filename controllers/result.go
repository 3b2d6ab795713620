package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// +kubebuilder:rbac:groups="",resources=pods/log,verbs=get

// logPatience bounds one reading of a log, and how long a log may be out of reach before it counts as lost.
const logPatience = 30 * time.Second

// loadResult returns a search's stored result. The status is only a copy of it.
func (c cluster) loadResult(ctx context.Context, bs *v1alpha1.BarrierSearch) (result task.Result, found bool, err error) {
	stored := bs.Status.Result
	if stored == nil || len(stored.ConfigMaps) == 0 || stored.ConfigMaps[0] != partName(bs.Name, bs.UID, stored.SHA256, 0) {
		return result, false, nil // it is not this search's own
	}
	return c.readResult(ctx, bs.Namespace, stored)
}

// readResult finds none in a document that is lost, or that is something else.
func (c cluster) readResult(ctx context.Context, namespace string, stored *v1alpha1.Stored) (result task.Result, found bool, err error) {
	document, err := store.Load(ctx, c, namespace, stored)
	if errors.Is(err, store.ErrLost) {
		return result, false, nil
	}
	return result, err == nil && json.Unmarshal(document, &result) == nil && result.Outcome != "", err
}

// collect ends a search with its pod's result, or runs it again.
func (r *searches) collect(ctx context.Context, bs *v1alpha1.BarrierSearch, p pod) error {
	result, rejection := r.receive(ctx, bs, p)
	switch {
	case rejection == nil:
		var err error
		if rejection, err = r.checkResult(ctx, bs, result); err != nil {
			return err
		}
	case errors.Is(rejection, errChecksBusy):
		return rejection
	case !errors.Is(rejection, solverpod.ErrDamaged) && time.Since(p.solver().Terminated.FinishedAt.Time) < logPatience:
		return fmt.Errorf("reading the log of the pod %s: %w", p.Name, rejection)
	}
	if rejection == nil {
		return r.end(ctx, bs, result)
	}
	cause := fmt.Sprintf("The solver's result was rejected: %v.", rejection)
	if result.Outcome == v1alpha1.OutcomeFound && errors.Is(rejection, context.DeadlineExceeded) {
		// The next check would take as long.
		return r.end(ctx, bs, task.Result{Outcome: v1alpha1.OutcomeFailed, Message: cause})
	}
	return r.rerun(ctx, bs, "ResultRejected", cause)
}

// receive fetches a log, which may hold megabytes, only when the checker has room for what is in it.
func (r *searches) receive(ctx context.Context, bs *v1alpha1.BarrierSearch, p pod) (task.Result, error) {
	ctx, cancel := context.WithTimeout(ctx, logPatience)
	defer cancel()
	return solverpod.Receive(p.solver().Terminated.Message, func() (io.ReadCloser, error) {
		if !r.checks.isOpen(r.checkClaim(bs)) {
			return nil, errChecksBusy
		}
		return r.core.Pods(p.Namespace).GetLogs(p.Name, &corev1.PodLogOptions{Container: solverContainer}).Stream(ctx)
	})
}

// checkResult rejects a result that says Found, and does not pass the exact checker here.
func (r *searches) checkResult(ctx context.Context, bs *v1alpha1.BarrierSearch, result task.Result) (rejection, err error) {
	if result.Outcome == v1alpha1.OutcomeFound {
		err = r.check(ctx, bs, resultCheck, func(ctx context.Context) { rejection = task.Check(ctx, &bs.Spec, result) })
	}
	return rejection, err
}

// end stores a result and gives the search its outcome.
func (r *searches) end(ctx context.Context, bs *v1alpha1.BarrierSearch, result task.Result) error {
	document, err := json.Marshal(result)
	if err != nil {
		return err
	}
	stored, err := r.store(ctx, bs, document)
	if err != nil {
		return fmt.Errorf("storing the result: %w", err)
	}
	status.EndSearch(bs, result, stored, time.Now())
	return nil
}
