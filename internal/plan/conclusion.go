package plan

import (
	"context"
	"fmt"
	"log/slog"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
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
	whole := new(proof.Proof)
	*whole = *at.proof
	if whole.Holds != nil {
		whole.Terms = p.hinted
	}
	span := trace.Start(ctx, trace.Check, "the whole proof", slog.Int("facts", len(whole.Facts)))
	err = proof.Check(ctx, p.problem, whole)
	span.End(err)
	if err != nil {
		return nil, err
	}
	c = &Conclusion{Verdict: v1alpha1.Violated, Method: at.method, Proof: whole}
	if c.Evidence, err = evidence.Of(ctx, p.problem, whole); err != nil {
		return nil, err
	}
	switch {
	case !whole.Refutes():
		c.Verdict = v1alpha1.Verified
		c.Reason = ReasonProofChecked
		c.Message = "The formula holds: its proof passed the exact checker."
	case whole.Negation != nil || c.Evidence.Counterexample == nil:
		c.Reason = ReasonNegation
		if whole.Negation != nil {
			c.Method = v1alpha1.MethodNegation
		}
		c.Message = fmt.Sprintf("The formula fails: a proof of its negation (%s) passed the exact checker.", p.problem.Negated().Quantifiers())
	default:
		c.Reason = ReasonCounterexample
		c.Message = "The formula fails: a counterexample passed the exact checker. " + c.Evidence.Counterexample.Failure
	}
	c.Message += samplingNote(p.problem)
	return c, nil
}
