package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Summary returns the first paragraph of a verdict's message. That of an Inconclusive goes on to list the searches.
func Summary(message string) string {
	summary, _, _ := strings.Cut(message, "\n\n")
	return summary
}

// explain says what stopped the plan, which way simulation points and what to try, and then why each search failed.
func (p *Plan) explain(courses [laneCount]course, results Results) *Conclusion {
	failures := failuresOf(courses)
	reason, stop := stopOf(failures, results)
	leaning, simulated := lean(courses, results)
	timeMayHelp := p.timeMayHelp(failures, results)
	if reason == ReasonTimedOut && !timeMayHelp {
		stop = "Time ran out at the higher degrees, which seldom end in this many variables."
	}
	step := p.nextStep(reason, leaning, timeMayHelp)
	switch {
	case !slices.ContainsFunc(failures, progress.hasApplied):
		stop, step = "No method of search.methods applies to this formula.", "list more, or leave the field out."
	case p.finiteness < likelyFinite:
	case reason == ReasonNoBarrier:
		reason = ReasonLimitReached
		fallthrough
	case reason == ReasonTimedOut:
		stop, step = finiteStep(results[courses[listing].tasks[0].Key])
	}
	summary := []string{"Neither a proof nor a refutation was found. " + stop, simulated, "Next: " + step}
	summary = slices.DeleteFunc(summary, func(line string) bool { return line == "" })
	return inconclusive(reason, strings.TrimSpace(strings.Join(slices.Concat(summary, []string{""}, p.searchLog(courses, results)), "\n")))
}

// searchLog names the lasso that is left open, and says why each search failed.
func (p *Plan) searchLog(courses [laneCount]course, results Results) (lines []string) {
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
	for _, at := range failuresOf(courses) {
		if at.tooManyPairs {
			say("Barriers do not apply, since the automaton needs more than %d pairs.", proof.MaxBarriers)
		}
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
	return lines
}

// stopOf blames a rejected proof before all else, and then the first search that did not come to its own end.
func stopOf(failures []progress, results Results) (reason, text string) {
	if slices.ContainsFunc(failures, func(at progress) bool { return at.rejection != nil }) {
		return ReasonProofRejected, "The exact checker rejected what the searches returned."
	}
	for _, at := range failures {
		for _, t := range at.tasks {
			switch results[t.Key].Outcome {
			case "", v1alpha1.OutcomeFound, v1alpha1.OutcomeNotFound:
			case v1alpha1.OutcomeTimedOut:
				return ReasonTimedOut, "Time ran out."
			default:
				return ReasonSearchFailed, fmt.Sprintf("A search did not come to its end: %.300s", strings.ReplaceAll(results[t.Key].Message, "\n", " "))
			}
		}
	}
	return ReasonNoBarrier, "Every search came to its end."
}
