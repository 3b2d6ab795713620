// Package local executes a plan in this process, with goroutines where the operator has pods.
package local

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// headStart is how long the first wave has the processor to itself. Most short proofs are found by then.
const headStart = 250 * time.Millisecond

// Observer is told of each search when it starts, with no outcome yet, and when it ends. It is called from one goroutine.
type Observer func(plan.Task, task.Result)

// Search runs one task, on a track of its own.
func Search(ctx context.Context, title string, spec *v1alpha1.BarrierSearchSpec) task.Result {
	ctx = trace.NewTrack(ctx, title)
	span := trace.Start(ctx, trace.Task, title)
	result := search.Run(ctx, spec)
	span.Add(slog.String("message", result.Message))
	span.EndAs(string(result.Outcome))
	return result
}

// Verify runs a verification to its conclusion. If ctx ends first, that is Inconclusive. The observer may be nil.
func Verify(ctx context.Context, spec *v1alpha1.HyperVerificationSpec, observe Observer) (*plan.Conclusion, v1alpha1.SearchCounts) {
	ctx = trace.NewTrack(ctx, "plan")
	span := trace.Start(ctx, trace.Plan, "verify")
	if observe == nil {
		observe = func(plan.Task, task.Result) {}
	}
	e := execution{observe: observe, results: plan.Results{}, running: map[string]context.CancelFunc{}, endings: make(chan ending)}
	conclusion, counts := e.run(ctx, spec)
	span.EndAs(string(conclusion.Verdict))
	return conclusion, counts
}

// execution is the tasks of one verification.
type execution struct {
	observe Observer
	results plan.Results
	// running has, by key, the way to cancel each task that has started and not ended.
	running map[string]context.CancelFunc
	endings chan ending
}

type ending struct {
	task   plan.Task
	result task.Result
}

func (e *execution) run(ctx context.Context, spec *v1alpha1.HyperVerificationSpec) (*plan.Conclusion, v1alpha1.SearchCounts) {
	timedOut := plan.TimedOut("Time ran out. Allow more with --timeout.")
	planning, stop := Graceful(ctx)
	defer stop()
	overdue, stopWaiting := later(ctx, grace/2)
	defer stopWaiting()
	ctx, cancelAll := context.WithCancel(ctx)
	defer cancelAll()

	span := trace.Start(ctx, trace.Plan, "compile")
	p, err := Await(planning, func() (*plan.Plan, error) { return plan.New(ctx, spec) })
	span.End(err)
	if err != nil && ctx.Err() != nil {
		return timedOut, v1alpha1.SearchCounts{}
	} else if err != nil {
		return plan.Invalid(err), v1alpha1.SearchCounts{}
	}
	reserveIsDue, usesReserve := time.After(headStart), false
	for {
		span := trace.Start(ctx, trace.Plan, "next step", slog.Int("results", len(e.results)))
		step, err := Await(planning, func() (plan.Step, error) { return p.Next(planning, e.results) })
		span.End(err)
		if err != nil {
			return timedOut, v1alpha1.SearchCounts{}
		}
		if step.Conclusion != nil {
			return step.Conclusion, step.Counts(e.results)
		}
		if usesReserve {
			step.Tasks = slices.Concat(step.Tasks, step.Reserve)
		}
		e.follow(ctx, step, p.Parallelism(), planning.Done())
		if len(e.running) == 0 && planning.Err() == nil {
			continue
		}
		select {
		case end := <-e.endings:
			e.record(ctx, end)
		case <-overdue.Done():
			e.abandon()
		case <-reserveIsDue:
			usesReserve = true
		case <-planning.Done():
			return timedOut, step.Counts(e.results)
		}
	}
}

// follow cancels the tasks that a step no longer wants, and starts those for which there is room.
func (e *execution) follow(ctx context.Context, step plan.Step, parallelism int, abandoned <-chan struct{}) {
	for key, cancel := range e.running {
		if !step.Wants(key) {
			cancel()
		}
	}
	for _, t := range step.Tasks {
		_, ended := e.results[t.Key]
		switch {
		case ended || e.running[t.Key] != nil:
		case ctx.Err() != nil:
			e.results[t.Key] = task.Result{Outcome: v1alpha1.OutcomeTimedOut}
		case len(e.running) < parallelism:
			e.start(ctx, t, abandoned)
		}
	}
}

func (e *execution) start(ctx context.Context, t plan.Task, abandoned <-chan struct{}) {
	ctx, cancel := context.WithCancel(ctx)
	e.running[t.Key] = cancel
	go func() {
		select {
		case e.endings <- ending{t, Search(ctx, t.Title, &t.Spec)}:
		case <-abandoned:
		}
	}()
	e.observe(t, task.Result{})
}

// abandon takes the tasks that are slow to stop for timed out, so that the plan can still say what the others found.
func (e *execution) abandon() {
	for key, cancel := range e.running {
		cancel()
		e.results[key] = task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "Time ran out."}
	}
	clear(e.running)
}

func (e *execution) record(ctx context.Context, end ending) {
	key := end.task.Key
	if e.running[key] == nil {
		return // it was abandoned
	}
	e.running[key]()
	delete(e.running, key)
	e.observe(end.task, end.result)
	// A task that was cancelled as needless has no result, in case the plan wants it again.
	if end.result.Outcome != v1alpha1.OutcomeCancelled || ctx.Err() != nil {
		e.results[key] = end.result
	}
}
