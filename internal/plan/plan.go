// Package plan decides, from the results so far, which searches a verification needs or what its
// verdict is. It does no I/O: the command line and the operator both execute it.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

const defaultParallelism = 4

// Plan is a compiled HyperVerification.
type Plan struct {
	spec    *v1alpha1.HyperVerificationSpec
	scope   *model.Scope
	problem *model.Problem
	// violations accepts the words that break the body.
	violations *automaton.Automaton
}

// Step is what to do next.
type Step struct {
	// Tasks lists every task wanted so far, finished ones too. Any other is needless.
	Tasks []Task
	// Conclusion is nil while work goes on.
	Conclusion *Conclusion
}

// Compile gives a spec its exact meaning. An error means that it is invalid.
func Compile(spec *v1alpha1.HyperVerificationSpec) (*model.Problem, error) {
	_, problem, err := compile(spec)
	return problem, err
}

func compile(spec *v1alpha1.HyperVerificationSpec) (*model.Scope, *model.Problem, error) {
	scope, err := task.Scope(&spec.Model)
	if err != nil {
		return nil, nil, err
	}
	problem, err := scope.Problem(model.Text{Field: "spec.formula", Value: spec.Formula})
	return scope, problem, err
}

// New compiles a spec and translates its formula. Any error but the context's means that it is invalid.
func New(ctx context.Context, spec *v1alpha1.HyperVerificationSpec) (*Plan, error) {
	scope, problem, err := compile(spec)
	if err != nil {
		return nil, err
	}
	if _, err := scope.Hints(problem.Prefix, spec.Hints.Starts, spec.Hints.Inputs, spec.Hints.Invariants); err != nil {
		return nil, err
	}
	if _, _, err := task.Degrees(spec.Search); err != nil {
		return nil, err
	}
	violations, err := automaton.Translate(ctx, automaton.Not(problem.Body))
	if err != nil {
		return nil, errors.Join(ctx.Err(), &model.Error{Field: "spec.formula", Cause: err.Error()})
	}
	return &Plan{spec.DeepCopy(), scope, problem, violations.WithFreshStart()}, nil
}

// AutomatonSize measures the automaton of the negated body.
func (p *Plan) AutomatonSize() v1alpha1.AutomatonSize {
	return v1alpha1.AutomatonSize{States: int32(p.violations.States), Edges: int32(len(p.violations.Edges))}
}

// Parallelism is how many tasks may run at once.
func (p *Plan) Parallelism() int { return cmp.Or(int(p.spec.Search.Parallelism), defaultParallelism) }

// Counts tallies the tasks by their results.
func (s Step) Counts(results map[string]task.Result) v1alpha1.SearchCounts {
	counts := v1alpha1.SearchCounts{Total: int32(len(s.Tasks))}
	for _, t := range s.Tasks {
		if found(results[t.Key]) {
			counts.Found++
		}
	}
	return counts
}

// Next says what follows from the results, which are keyed by Task.Key and not trusted. When they
// add up to a proof, it runs the exact checker. It fails only if the context ends.
func (p *Plan) Next(ctx context.Context, results map[string]task.Result) (Step, error) {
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

func (p *Plan) next(ctx context.Context, results map[string]task.Result) (Step, error) {
	if !p.problem.IsUniversal() {
		return Step{Conclusion: inconclusive(ReasonUnsupported,
			"The formula has an exists quantifier, and this version proves only formulas whose quantifiers are all forall.")}, nil
	}
	// The pairs start beside the Domain task and assume that it succeeds. If it does not, they are
	// searched again without the domain.
	var step Step
	domain, err := p.domainTask()
	if err != nil {
		return step, err
	}
	step.Tasks = append(step.Tasks, domain)
	domainResult, domainEnded := results[domain.Key]
	use := v1alpha1.DomainUseAssume
	if domainEnded && !found(domainResult) {
		use = v1alpha1.DomainUseIgnore
	}
	c, err := p.findCut(ctx, use, results)
	step.Tasks = append(step.Tasks, c.tasks...)
	if err != nil {
		return step, err
	}
	for _, t := range step.Tasks {
		if result := results[t.Key]; result.Outcome == v1alpha1.OutcomeInvalid {
			step.Conclusion = Invalid(errors.New(result.Message))
			return step, nil
		}
	}
	switch {
	case !domainEnded:
		return step, nil
	case c.open != nil:
		step.Conclusion = p.explain(c.open, results)
	case c.isFound(results):
		step.Conclusion = p.assemble(ctx, c, domainResult, results)
	default:
		return step, nil
	}
	step.Conclusion.Warnings = append(step.Conclusion.Warnings, p.domainWarnings(domainResult)...)
	return step, ctx.Err()
}

func found(result task.Result) bool {
	return result.Outcome == v1alpha1.OutcomeFound && result.Piece != nil
}
