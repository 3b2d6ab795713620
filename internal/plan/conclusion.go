package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// The reasons for a verdict.
const (
	ReasonProofChecked  = "ProofChecked"
	ReasonInvalid       = "InvalidSpec"
	ReasonUnsupported   = "UnsupportedFormula"
	ReasonNoBarrier     = "NoBarrierFound"
	ReasonTimedOut      = "TimedOut"
	ReasonSearchFailed  = "SearchFailed"
	ReasonProofRejected = "ProofRejected"
	ReasonLimitReached  = "LimitReached"
)

// Conclusion is a verdict with its evidence.
type Conclusion struct {
	Verdict         v1alpha1.Verdict
	Reason, Message string
	// Method names what gave the proof.
	Method    string
	Warnings  []string
	Automaton v1alpha1.AutomatonSize
	Barriers  []v1alpha1.Barrier
	// Proof is nil unless it passed the exact checker.
	Proof *proof.Proof
}

// Invalid is the conclusion for a manifest that is wrong.
func Invalid(err error) *Conclusion {
	return &Conclusion{Verdict: v1alpha1.Invalid, Reason: ReasonInvalid, Message: err.Error()}
}

// TimedOut is the conclusion of an executor that could not wait for the plan.
func TimedOut(message string) *Conclusion { return inconclusive(ReasonTimedOut, message) }

func inconclusive(reason, message string) *Conclusion {
	return &Conclusion{Verdict: v1alpha1.Inconclusive, Reason: reason, Message: message}
}

// assemble joins the pieces into a proof. It is the only source of Verified, and asks the checker.
func (p *Plan) assemble(ctx context.Context, c cut, domain task.Result, results map[string]task.Result) *Conclusion {
	whole := &proof.Proof{Format: proof.Format, Holds: p.argument(c.pairs)}
	if found(domain) {
		whole.Holds.Reach = model.And(p.problem.Domain, domain.Piece.Reach)
		whole.Facts = slices.Clone(domain.Piece.Facts)
	}
	next := 0
	for _, pair := range c.pairs {
		piece := results[pair.task.Key].Piece
		whole.Facts = append(whole.Facts, piece.Facts...)
		if pair.from != initialSet {
			whole.Holds.Barriers[next].Set = piece.Barrier
			next++
		}
	}
	if err := proof.Check(ctx, p.problem, whole); err != nil {
		return inconclusive(ReasonProofRejected, fmt.Sprintf("The exact checker rejected what the searches returned: %v. Run them again.", err))
	}
	verified := &Conclusion{
		Verdict: v1alpha1.Verified, Reason: ReasonProofChecked, Method: "PairBarriers", Proof: whole,
		Message: "The formula holds: its proof passed the exact checker.",
	}
	for _, barrier := range whole.Holds.Barriers {
		text := p.describe(transitionPair{barrier.From[0], barrier.Avoid[0]})
		verified.Barriers = append(verified.Barriers, v1alpha1.Barrier{
			From: text.From, Avoid: text.Avoid, Set: barrier.Set.Format(p.problem.Name), Degree: int32(barrier.Set.Degree()),
		})
		if barrier.Set.IsNothing() {
			verified.Warnings = append(verified.Warnings, fmt.Sprintf("The verdict may be hollow: %s never holds where the formula asks for it.", text.From))
		}
	}
	return verified
}

func (p *Plan) domainWarnings(domain task.Result) []string {
	if found(domain) || p.problem.Restrict || p.problem.Domain.IsEverything() {
		return nil
	}
	return []string{"Runs may leave the domain, so the verdict is about the runs wherever they go. " + domain.Message}
}

// explain says why a lasso is left open, and what to try.
func (p *Plan) explain(open *openLasso, results map[string]task.Result) *Conclusion {
	reason, advice := ReasonNoBarrier, "The formula may be false. If not, raise search.maxDegree, give hints.invariants or narrow the domain."
	lines := []string{fmt.Sprintf("No barrier cuts the lasso %s.", p.formatLasso(open.Lasso))}
	for _, pair := range open.failed {
		result := results[pair.task.Key]
		lines = append(lines, fmt.Sprintf("Pair %q: %s. %s", pair.task.Title, result.Outcome, result.Message))
		switch result.Outcome {
		case v1alpha1.OutcomeNotFound:
		case v1alpha1.OutcomeTimedOut:
			reason, advice = ReasonTimedOut, "Allow more time, or lower search.maxDegree."
		default:
			reason, advice = ReasonSearchFailed, "Remove the cause, and run it again."
		}
	}
	return inconclusive(reason, strings.Join(append(lines, advice), "\n"))
}

func (p *Plan) formatLasso(lasso automaton.Lasso) string {
	guards := func(edges []int) string {
		texts := make([]string, len(edges))
		for k, i := range edges {
			texts[k] = "{" + p.violations.Edges[i].Guard.Format(p.problem.AtomTexts()) + "}"
		}
		return strings.Join(texts, " then ")
	}
	return guards(lasso.Stem) + ", then for ever " + guards(lasso.Cycle)
}
