package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

var adviceFor = map[string]string{
	ReasonNoBarrier:     "Next: raise search.maxDegree, narrow the domain, or give hints (invariants; starts and inputs for exists).",
	ReasonProofRejected: "Next: run the searches again.",
	ReasonTimedOut:      "Next: allow more time, lower search.maxDegree, or give hints.",
	ReasonSearchFailed:  "Next: remove the cause, and run it again.",
}

// explain says which lasso is left open, why each search failed, and what to try.
func (p *Plan) explain(courses [laneCount]course, results Results) *Conclusion {
	failures := failuresOf(courses)
	reason := reasonOf(failures, results)
	// The advice comes second, so that it outlasts the shortening of a long message.
	advice := p.advice(reason, failures)
	if p.finiteness >= likelyFinite && reason != ReasonProofRejected {
		advice = finiteAdvice(courses[listing], results)
		if reason == ReasonNoBarrier {
			reason = ReasonLimitReached
		}
	}
	lines := []string{"Neither a proof nor a refutation was found.", advice}
	say := func(format string, args ...any) {
		if line := fmt.Sprintf(format, args...); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	// Most systems plainly have real starts or inputs, which goes without saying.
	if p.notFinite != nil && (!errors.Is(p.notFinite, finite.ErrNotFinite) || len(p.spec.Search.Methods) > 0) {
		say("FiniteState does not apply: %v.", p.notFinite)
	}
	if p.untranslated != nil {
		say("No other method applies, since %v.", p.untranslated)
	}
	for _, at := range courses[proving].failures {
		if at.lasso != "" {
			say("No barrier cuts the lasso %s.", at.lasso)
			break
		}
	}
	for _, at := range failures {
		if at.rejection != nil {
			say("The exact checker rejected what the searches returned: %v.", at.rejection)
		}
		for _, t := range at.tasks {
			result := results[t.Key]
			neverStarted := result.Outcome == "" || result.Outcome == v1alpha1.OutcomeTimedOut && result.Message == ""
			if result.Outcome != v1alpha1.OutcomeFound && !neverStarted {
				say("Search %q: %s. %s", t.Title, result.Outcome, result.Message)
			}
		}
	}
	return inconclusive(reason, strings.Join(lines, "\n"))
}

// reasonOf blames a rejected proof before all else, and then the first search that did not come to its own end.
func reasonOf(failures []progress, results Results) string {
	if slices.ContainsFunc(failures, func(at progress) bool { return at.rejection != nil }) {
		return ReasonProofRejected
	}
	for _, at := range failures {
		for _, t := range at.tasks {
			switch results[t.Key].Outcome {
			case "", v1alpha1.OutcomeFound, v1alpha1.OutcomeNotFound:
			case v1alpha1.OutcomeTimedOut:
				return ReasonTimedOut
			default:
				return ReasonSearchFailed
			}
		}
	}
	return ReasonNoBarrier
}

func (p *Plan) advice(reason string, failures []progress) string {
	switch {
	case len(failures) == 0:
		return "No method of search.methods applies to this formula. Next: list more, or leave the field out."
	case p.isNonlinearAndUnbounded():
		return adviceFor[reason] + " The dynamics are nonlinear, so a system.domain that bounds every state is likely to help."
	default:
		return adviceFor[reason]
	}
}

func (p *Plan) isNonlinearAndUnbounded() bool {
	for k, plant := range p.problem.InUse {
		if plant.Domain.IsEverything() && p.problem.Alone(k).IsNonlinear() {
			return true
		}
	}
	return false
}
