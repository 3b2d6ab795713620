// Package local executes a plan in this process, with goroutines where the operator has pods.
package local

import (
	"context"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// grace is how long after the deadline the plan may take to say what was left open.
const grace = 500 * time.Millisecond

type ending struct {
	key    string
	result task.Result
}

// Verify runs a verification to its conclusion. If ctx ends first, that is Inconclusive.
func Verify(ctx context.Context, spec *v1alpha1.HyperVerificationSpec) (*plan.Conclusion, v1alpha1.SearchCounts) {
	timedOut := plan.TimedOut("Time ran out. Allow more with --timeout.")
	p, err := plan.New(ctx, spec)
	if err != nil && ctx.Err() != nil {
		return timedOut, v1alpha1.SearchCounts{}
	} else if err != nil {
		return plan.Invalid(err), v1alpha1.SearchCounts{}
	}
	planning, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, stop) })()
	ctx, cancelAll := context.WithCancel(ctx)
	defer cancelAll()

	results, running, endings := plan.Results{}, map[string]context.CancelFunc{}, make(chan ending)
	for {
		step, err := p.Next(planning, results)
		if err != nil {
			return timedOut, v1alpha1.SearchCounts{}
		}
		if step.Conclusion != nil {
			return step.Conclusion, step.Counts(results)
		}
		for key, cancel := range running {
			if !step.Wants(key) {
				cancel()
			}
		}
		for _, t := range step.Tasks {
			if _, ended := results[t.Key]; !ended && running[t.Key] == nil && len(running) < p.Parallelism() {
				running[t.Key] = start(ctx, t, endings, planning.Done())
			}
		}
		select {
		case e := <-endings:
			running[e.key]()
			// A task that was cancelled as needless has no result, in case the plan wants it again.
			if delete(running, e.key); e.result.Outcome != v1alpha1.OutcomeCancelled || ctx.Err() != nil {
				results[e.key] = e.result
			}
		case <-planning.Done():
			return timedOut, step.Counts(results)
		}
	}
}

func start(ctx context.Context, t plan.Task, endings chan<- ending, abandoned <-chan struct{}) context.CancelFunc {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		select {
		case endings <- ending{t.Key, search.Run(ctx, &t.Spec)}:
		case <-abandoned:
		}
	}()
	return cancel
}
