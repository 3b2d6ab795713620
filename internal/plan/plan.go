// Package plan decides, from the results so far, which searches a verification needs or what its
// verdict is. It does no I/O: the command line and the operator both execute it.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const defaultParallelism = 4

// Plan is a compiled HyperVerification. It is not safe for concurrent use.
type Plan struct {
	spec    *v1alpha1.HyperVerificationSpec
	scope   *model.Scope
	problem *model.Problem
	// hinted has the terms that only the hints have. A proof brings them along.
	hinted []model.Term
	// violations accepts the words that break the body.
	violations *automaton.Automaton
	// untranslated says why there is no such automaton. Only a finite system is then valid.
	untranslated error
	// finiteness says when the FiniteState task runs, and notFinite why it never does.
	finiteness finiteness
	notFinite  error
	// lanes are laid out when they are first needed.
	lanes *[listing][]stage
	// low and high are the degrees to try.
	low, high int
	// tasks remembers each task by its text, since finding its key means compiling it.
	tasks map[string]Task
}

// Results holds the result of each task that has ended, by Task.Key. Nothing in it is trusted.
type Results map[string]task.Result

// Step is what to do next.
type Step struct {
	// Tasks lists every task wanted so far, finished ones too, the most urgent first. Any other is needless.
	Tasks []Task
	// Reserve lists tasks that are wanted as soon as one of those fails. An executor to which a task costs no pod may start them sooner.
	Reserve []Task
	// Suspects lists the tasks whose pieces went into a proof that the checker rejected.
	Suspects []Task
	// Conclusion is nil while work goes on.
	Conclusion *Conclusion
}

// Compile gives a spec its exact meaning. An error means that it is invalid.
func Compile(spec *v1alpha1.HyperVerificationSpec) (*model.Problem, error) {
	scope, err := task.Scope(&spec.Model)
	if err != nil {
		return nil, err
	}
	return scope.Problem(formulaOf(spec))
}

func formulaOf(spec *v1alpha1.HyperVerificationSpec) model.Text {
	return model.Text{Field: "spec.formula", Value: spec.Formula}
}

// New compiles a spec and translates its formula. Any error but the context's means that it is invalid.
func New(ctx context.Context, spec *v1alpha1.HyperVerificationSpec) (*Plan, error) {
	scope, err := task.Scope(&spec.Model)
	if err != nil {
		return nil, err
	}
	whole := scope.Fork()
	problem, err := whole.Problem(formulaOf(spec))
	if err != nil {
		return nil, err
	}
	if _, err := whole.Hints(problem.Prefix, spec.Hints.Starts, spec.Hints.Inputs, spec.Hints.Invariants); err != nil {
		return nil, err
	}
	low, high, err := task.Degrees(spec.Search)
	if err != nil {
		return nil, err
	}
	p := &Plan{spec: spec.DeepCopy(), scope: scope, problem: problem, low: low, high: high, tasks: map[string]Task{}}
	p.hinted = whole.System.Terms[len(problem.Terms):]
	if task.Allows(spec.Search, v1alpha1.MethodFiniteState) {
		p.finiteness, p.notFinite = probe(ctx, problem)
	}
	violations, err := automaton.Translate(ctx, automaton.Not(problem.Body))
	switch {
	case err == nil:
		p.violations = violations.WithFreshStart()
	case p.finiteness >= likelyFinite:
		p.violations, p.untranslated = &automaton.Automaton{}, err
	default:
		return nil, errors.Join(ctx.Err(), &model.Error{Field: "spec.formula", Cause: err.Error()})
	}
	return p, ctx.Err()
}

// Problem returns the spec's exact meaning.
func (p *Plan) Problem() *model.Problem { return p.problem }

// AutomatonSize measures the automaton of the negated body.
func (p *Plan) AutomatonSize() v1alpha1.AutomatonSize {
	return v1alpha1.AutomatonSize{States: int32(p.violations.States), Edges: int32(len(p.violations.Edges))}
}

// Parallelism is how many tasks may run at once.
func (p *Plan) Parallelism() int { return cmp.Or(int(p.spec.Search.Parallelism), defaultParallelism) }

// Wants reports whether the step lists a task.
func (s Step) Wants(key string) bool {
	return slices.ContainsFunc(s.Tasks, func(t Task) bool { return t.Key == key })
}

func (s *Step) want(tasks ...Task) {
	for _, t := range tasks {
		if !s.Wants(t.Key) {
			s.Tasks = append(s.Tasks, t)
		}
	}
}

// Counts tallies the tasks by their results.
func (s Step) Counts(results Results) v1alpha1.SearchCounts {
	return v1alpha1.SearchCounts{Total: int32(len(s.Tasks)), Found: int32(len(results.foundAmong(s.Tasks)))}
}

func (r Results) found(t Task) bool {
	return r[t.Key].Outcome == v1alpha1.OutcomeFound && r[t.Key].Piece != nil
}

func (r Results) foundAmong(tasks []Task) []Task {
	return slices.DeleteFunc(slices.Clone(tasks), func(t Task) bool { return !r.found(t) })
}

func (r Results) failed(t Task) bool { return r.ended(t) && !r.found(t) }

func (r Results) ended(t Task) bool {
	_, ended := r[t.Key]
	return ended
}

// Next says what follows from the results. When they add up to a proof, it runs the exact checker. It
// fails only if the context ends.
func (p *Plan) Next(ctx context.Context, results Results) (Step, error) {
	step, err := p.next(ctx, results)
	if err != nil && ctx.Err() != nil {
		return Step{}, ctx.Err()
	}
	if err != nil {
		step.Conclusion = inconclusive(ReasonLimitReached, fmt.Sprintf("The plan stopped: %v. Split the formula into smaller ones.", err))
	}
	if step.Conclusion != nil {
		step.Conclusion.Automaton = p.AutomatonSize()
	}
	return step, nil
}

func (p *Plan) next(ctx context.Context, results Results) (step Step, err error) {
	domain, err := p.domainTask()
	if err != nil {
		return step, err
	}
	courses, surveyor, err := p.followAll(ctx, domain, results)
	if err != nil {
		return step, err
	}
	// A lane that has used up more stages is less likely to win.
	first, second := courses[refuting], courses[proving]
	if len(second.failures) < len(first.failures) {
		first, second = second, first
	}
	if p.finiteness >= likelyFinite {
		step.want(courses[listing].tasks...)
	}
	step.want(slices.Concat([]Task{surveyor}, courses[enclosing].tasks, courses[listing].tasks, first.tasks, second.tasks)...)
	step.Reserve = courses[enclosing].reserve
	for _, at := range failuresOf(courses) {
		if at.rejection != nil {
			step.Suspects = append(step.Suspects, results.foundAmong(append([]Task{domain}, at.tasks...))...)
		}
	}
	for _, t := range step.Tasks {
		if result := results[t.Key]; result.Outcome == v1alpha1.OutcomeInvalid {
			step.Conclusion = Invalid(errors.New(result.Message))
			return step, nil
		}
	}
	if !results.ended(surveyor) {
		return step, nil
	}
	won := slices.IndexFunc(courses[:], func(c course) bool { return c.conclusion != nil })
	switch {
	case won >= 0:
		step.Conclusion = courses[won].conclusion
		step.Conclusion.Warnings = p.warnings(step.Conclusion.Verdict, surveyor, courses[won].tasks, results)
	case !slices.ContainsFunc(courses[:], func(c course) bool { return !c.exhausted }):
		step.Conclusion = p.explain(courses, results)
		step.Conclusion.Warnings = p.warnings(v1alpha1.Inconclusive, surveyor, courses[proving].tasks, results)
	}
	return step, ctx.Err()
}
