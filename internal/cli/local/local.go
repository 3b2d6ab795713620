// Package local executes a plan in this process, with goroutines where the operator has pods.
package local

import (
	"context"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search"
)

// grace is how long after the deadline the plan may take to say what was left open.
const grace = 600 * time.Millisecond

// Observer is told of each search when it starts, with no outcome yet, and when it ends. It is called from one goroutine.
type Observer func(plan.Task, task.Result)

type ending struct {
	task   plan.Task
	result task.Result
}

// Verify runs a verification to its conclusion. If ctx ends first, that is Inconclusive. The observer may be nil.
func Verify(ctx context.Context, spec *v1alpha1.HyperVerificationSpec, observe Observer) (*plan.Conclusion, v1alpha1.SearchCounts) {
	timedOut := plan.TimedOut("Time ran out. Allow more with --timeout.")
	planning, stop := Graceful(ctx)
	defer stop()
	ctx, cancelAll := context.WithCancel(ctx)
	defer cancelAll()
	if observe == nil {
		observe = func(plan.Task, task.Result) {}
	}
	p, err := Await(planning, func() (*plan.Plan, error) { return plan.New(ctx, spec) })
	if err != nil && ctx.Err() != nil {
		return timedOut, v1alpha1.SearchCounts{}
	} else if err != nil {
		return plan.Invalid(err), v1alpha1.SearchCounts{}
	}

	results, running, endings := plan.Results{}, map[string]context.CancelFunc{}, make(chan ending)
	for {
		step, err := Await(planning, func() (plan.Step, error) { return p.Next(planning, results) })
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
			switch _, ended := results[t.Key]; {
			case ended || running[t.Key] != nil:
			case ctx.Err() != nil:
				results[t.Key] = task.Result{Outcome: v1alpha1.OutcomeTimedOut}
			case len(running) < p.Parallelism():
				running[t.Key] = start(ctx, t, endings, planning.Done())
				observe(t, task.Result{})
			}
		}
		if len(running) == 0 && planning.Err() == nil {
			continue
		}
		select {
		case e := <-endings:
			running[e.task.Key]()
			observe(e.task, e.result)
			// A task that was cancelled as needless has no result, in case the plan wants it again.
			if delete(running, e.task.Key); e.result.Outcome != v1alpha1.OutcomeCancelled || ctx.Err() != nil {
				results[e.task.Key] = e.result
			}
		case <-planning.Done():
			return timedOut, step.Counts(results)
		}
	}
}

// Graceful returns a context that ends a little after ctx does.
func Graceful(ctx context.Context) (context.Context, context.CancelFunc) {
	later, stop := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(grace, stop) })
	return later, func() {
		forget()
		stop()
	}
}

// Await returns what work does, or at once the context's error if that ends first. Work is then left to wind down.
func Await[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	var own T
	ended := make(chan error, 1)
	go func() {
		var err error
		own, err = work()
		ended <- err
	}()
	select {
	case err = <-ended:
		return own, err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

func start(ctx context.Context, t plan.Task, endings chan<- ending, abandoned <-chan struct{}) context.CancelFunc {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		select {
		case endings <- ending{t, search.Run(ctx, &t.Spec)}:
		case <-abandoned:
		}
	}()
	return cancel
}
