package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
)

// The reasons for a verdict.
const (
	ReasonProofChecked   = "ProofChecked"
	ReasonInvalid        = "InvalidSpec"
	ReasonCounterexample = "CounterexampleChecked"
	ReasonNegation       = "NegationProved"
	ReasonNoBarrier      = "NoBarrierFound"
	ReasonTimedOut       = "TimedOut"
	ReasonSearchFailed   = "SearchFailed"
	ReasonProofRejected  = "ProofRejected"
	ReasonLimitReached   = "LimitReached"
)

// Conclusion is a verdict with its evidence.
type Conclusion struct {
	Verdict         v1alpha1.Verdict
	Reason, Message string
	// Method names what gave the proof.
	Method    v1alpha1.Method
	Warnings  []string
	Automaton v1alpha1.AutomatonSize
	Evidence  v1alpha1.Evidence
	// Proof is nil unless it passed the exact checker.
	Proof *proof.Proof
	// Fault is what makes the manifest Invalid.
	Fault error
}

// Invalid is the conclusion for a manifest that is wrong.
func Invalid(err error) *Conclusion {
	return &Conclusion{Verdict: v1alpha1.Invalid, Reason: ReasonInvalid, Message: err.Error(), Fault: err}
}

// TimedOut is the conclusion of an executor that could not wait for the plan.
func TimedOut(message string) *Conclusion { return inconclusive(ReasonTimedOut, message) }

func inconclusive(reason, message string) *Conclusion {
	return &Conclusion{Verdict: v1alpha1.Inconclusive, Reason: reason, Message: message}
}

// conclude gives the verdict that a stage's proof shows. It is the only source of Verified and Violated.
func (p *Plan) conclude(ctx context.Context, at progress) (c *Conclusion, err error) {
	whole := at.proof
	if err := proof.Check(ctx, p.problem, whole); err != nil {
		return nil, err
	}
	c = &Conclusion{Verdict: v1alpha1.Violated, Method: at.method, Proof: whole}
	if c.Evidence, err = evidence.Of(ctx, p.problem, whole); err != nil {
		return nil, err
	}
	switch {
	case whole.Holds != nil:
		c.Verdict, c.Reason, c.Message = v1alpha1.Verified, ReasonProofChecked, "The formula holds: its proof passed the exact checker."
	case whole.Negation != nil:
		c.Reason, c.Method = ReasonNegation, v1alpha1.MethodNegation
		c.Message = fmt.Sprintf("The formula fails: a proof of its negation (%s) passed the exact checker.", quantifiers(p.problem.Negated().Prefix))
	default:
		c.Reason = ReasonCounterexample
		c.Message = "The formula fails: a counterexample passed the exact checker. " + c.Evidence.Counterexample.Failure
	}
	return c, nil
}

// explain says which lasso is left open, why each search failed, and what to try.
func (p *Plan) explain(courses [2]course, results Results) *Conclusion {
	reason := ReasonNoBarrier
	advice := "Next: raise search.maxDegree, narrow the domain, or give hints (invariants; starts and inputs for exists)."
	lines := []string{"Neither a proof nor a refutation was found."}
	say := func(line string) {
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	failures := slices.Concat(courses[0].failures, courses[1].failures)
	if k := slices.IndexFunc(courses[0].failures, func(at progress) bool { return at.lasso != "" }); k >= 0 {
		say(fmt.Sprintf("No barrier cuts the lasso %s.", failures[k].lasso))
	}
	if len(failures) == 0 {
		advice = "No method of search.methods applies to this formula. Next: list more, or leave the field out."
	}
	for _, at := range failures {
		if at.rejection != nil {
			say(fmt.Sprintf("The exact checker rejected what the searches returned: %v.", at.rejection))
			reason, advice = ReasonProofRejected, "Next: run the searches again."
		}
		for _, t := range at.tasks {
			result := results[t.Key]
			if result.Outcome == v1alpha1.OutcomeFound || result.Outcome == "" {
				continue
			}
			// A search that never got to start has nothing to say.
			if result.Outcome != v1alpha1.OutcomeTimedOut || result.Message != "" {
				say(fmt.Sprintf("Search %q: %s. %s", t.Title, result.Outcome, result.Message))
			}
			switch {
			case result.Outcome == v1alpha1.OutcomeNotFound || reason != ReasonNoBarrier:
			case result.Outcome == v1alpha1.OutcomeTimedOut:
				reason, advice = ReasonTimedOut, "Next: allow more time, lower search.maxDegree, or give hints."
			default:
				reason, advice = ReasonSearchFailed, "Next: remove the cause, and run it again."
			}
		}
	}
	if p.problem.IsNonlinear() && p.problem.Domain.IsEverything() && len(failures) > 0 {
		advice += " The dynamics are nonlinear, so a system.domain that bounds every state is likely to help."
	}
	// The advice comes second, so that it outlasts the shortening of a long message.
	return inconclusive(reason, strings.Join(slices.Insert(lines, 1, advice), "\n"))
}
