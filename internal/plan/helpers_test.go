package plan

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// The formulas of most tests.
const (
	safety      = "forall p. G x[p] <= 2"
	alternating = "forall p. exists q. G x[q] <= x[p]"
	liveness    = "forall p. F x[p] <= 0.5"
)

// The starts of some titles.
const (
	domainTitle     = "runs stay in the domain"
	refutationTitle = "a counterexample"
	invariantsTitle = "invariants along the automaton"
	negationTitle   = "for the negation"
)

var (
	notFound = task.Result{Outcome: v1alpha1.OutcomeNotFound, Message: "Cause: infeasible."}
	// bare is a piece with no set and no fact.
	bare = task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{}}
)

func specOf(formula string) *v1alpha1.HyperVerificationSpec {
	system := v1alpha1.System{Dynamics: []string{"x' = x/2 + w"}, Inputs: "0 <= w <= 0.1", Domain: "-4 <= x <= 4", Initial: "0 <= x <= 1"}
	return &v1alpha1.HyperVerificationSpec{Model: v1alpha1.Model{System: system}, Formula: formula}
}

// execution stands in for an executor: it answers a plan's tasks with made-up results.
type execution struct {
	t       *testing.T
	plan    *Plan
	results Results
}

func execute(t *testing.T, spec *v1alpha1.HyperVerificationSpec) *execution {
	t.Helper()
	p, err := New(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	return &execution{t, p, Results{}}
}

func (e *execution) step() Step {
	e.t.Helper()
	step, err := e.plan.Next(e.t.Context(), e.results)
	if err != nil {
		e.t.Fatal(err)
	}
	return step
}

// pending lists the tasks that are wanted and have no result.
func (e *execution) pending() []Task {
	return slices.DeleteFunc(e.step().Tasks, e.results.ended)
}

// find returns the first pending task whose title starts as given.
func (e *execution) find(title string) (Task, bool) {
	for _, t := range e.pending() {
		if strings.HasPrefix(t.Title, title) {
			return t, true
		}
	}
	return Task{}, false
}

func (e *execution) task(title string) Task {
	e.t.Helper()
	t, found := e.find(title)
	if !found {
		e.t.Fatalf("no task %q is among %q", title, titles(e.pending()))
	}
	return t
}

func (e *execution) answer(title string, result task.Result) {
	e.t.Helper()
	e.results[e.task(title).Key] = result
}

// answerPairs gives one result to all Pairs tasks, and to those that follow from that.
func (e *execution) answerPairs(result task.Result) {
	for {
		pending := e.pending()
		k := slices.IndexFunc(pending, func(t Task) bool { return t.Spec.Task == v1alpha1.TaskPairs })
		if k < 0 {
			return
		}
		e.results[pending[k].Key] = result
	}
}

// finish gives one result to every task until the plan concludes, and lists those tasks wave by wave.
func (e *execution) finish(result task.Result) (*Conclusion, []Task) {
	e.t.Helper()
	var asked []Task
	for e.step().Conclusion == nil {
		pending := e.pending()
		if len(pending) == 0 {
			e.t.Fatal("the plan neither concludes nor wants anything")
		}
		for _, t := range pending {
			e.results[t.Key] = result
		}
		asked = append(asked, pending...)
	}
	return e.step().Conclusion, asked
}

func titles(tasks []Task) (all []string) {
	for _, t := range tasks {
		all = append(all, t.Title)
	}
	return all
}

func keys(tasks []Task) (all []string) {
	for _, t := range tasks {
		all = append(all, t.Key)
	}
	return all
}
