package plan

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// initially holds by the very text of the initial set, so its proof needs no fact.
func initially() *v1alpha1.HyperVerificationSpec {
	spec := specOf("forall p. x[p] <= 1")
	spec.System.Domain = ""
	return spec
}

// startingAt is the result of a counterexample with one step.
func startingAt(t *testing.T, start string) task.Result {
	t.Helper()
	whole, err := proof.Unmarshal([]byte(`{"format": 1, "counterexample": {"starts": [["` + start + `"]], "steps": [{"inputs": [["0"]]}], "bits": 64}}`))
	if err != nil {
		t.Fatal(err)
	}
	return task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Whole: whole}}
}

func TestAVerdictWaitsForTheDomainTask(t *testing.T) {
	e := execute(t, initially())
	e.answerPairs(bare)
	if c := e.step().Conclusion; c != nil {
		t.Fatalf("got %+v", c)
	}
	e.answer(domainTitle, bare)
	step := e.step()
	if c := step.Conclusion; c == nil || c.Verdict != v1alpha1.Verified || c.Method != v1alpha1.MethodPairBarriers || c.Proof == nil {
		t.Errorf("got %+v", c)
	}
	if got := step.Counts(e.results); got != (v1alpha1.SearchCounts{Total: 3, Found: 2}) {
		t.Errorf("the counts are %+v", got)
	}
}

func TestACounterexampleCountsOnlyIfTheCheckerAcceptsIt(t *testing.T) {
	for start, want := range map[string]v1alpha1.Verdict{"1": v1alpha1.Violated, "0": v1alpha1.Inconclusive, "2": v1alpha1.Inconclusive} {
		e := execute(t, specOf("forall p. G x[p] <= 0.5"))
		e.answer(refutationTitle, startingAt(t, start))
		if c, _ := e.finish(notFound); c.Verdict != want {
			t.Errorf("from %s: got %s (%s), want %s", start, c.Verdict, c.Message, want)
		}
	}
}

func TestPiecesThatTheCheckerRejectsAreSuspects(t *testing.T) {
	e := execute(t, specOf(safety))
	e.answer(domainTitle, bare)
	e.answerPairs(bare)
	if got := titles(e.step().Suspects); len(got) != 3 {
		t.Errorf("got %q, want the Domain task and both pairs", got)
	}
	if c, _ := e.finish(notFound); c.Verdict != v1alpha1.Inconclusive || c.Reason != ReasonProofRejected || c.Proof != nil {
		t.Errorf("got %+v", c)
	}
}

func TestTheCheckLeavesASpan(t *testing.T) {
	e := execute(t, initially())
	e.finish(bare)
	recorder := trace.NewRecorder()
	_, err := e.plan.Next(recorder.Attach(t.Context(), "plan"), e.results)
	if events := recorder.Events(); err != nil || len(events) != 1 || events[0].Kind != trace.Check || events[0].Outcome != trace.Succeeded {
		t.Errorf("got %+v and %v", events, err)
	}
}

func TestWithoutAProofTheReasonIsTheFirstSearchToBeCutShort(t *testing.T) {
	for outcome, want := range map[v1alpha1.Outcome]struct{ reason, advice string }{
		v1alpha1.OutcomeNotFound: {ReasonNoBarrier, "Next: give a set"},
		v1alpha1.OutcomeTimedOut: {ReasonTimedOut, "Next: allow more time"},
		v1alpha1.OutcomeFailed:   {ReasonSearchFailed, "Next: remove that cause"},
	} {
		e := execute(t, specOf(safety))
		e.answer(domainTitle, bare)
		e.answer(refutationTitle, task.Result{Outcome: outcome, Message: "So it went."})
		c, _ := e.finish(notFound)
		lines := strings.Split(c.Message, "\n")
		named := strings.Contains(c.Message, `Search "a counterexample": `+string(outcome)+". So it went.")
		if c.Reason != want.reason || !strings.HasPrefix(lines[1], want.advice) || !strings.HasPrefix(lines[3], "No barrier cuts the lasso") || !named {
			t.Errorf("%s: got %s:\n%s", outcome, c.Reason, c.Message)
		}
	}
}

func TestALargeAutomatonGetsBarriersIfFewPairsCutIt(t *testing.T) {
	spec := specOf("forall p. F[0,300] x[p] <= 0.5")
	spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodPairBarriers}
	if got := titles(execute(t, spec).pending()); len(got) != 2 {
		t.Errorf("got %q, want the Domain task and one pair", got)
	}
}

func TestTooManyPairsEndTheBarriersAlone(t *testing.T) {
	spec := specOf("forall p. G[0,260] x[p] <= 2")
	spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodPairBarriers}
	c, asked := execute(t, spec).finish(bare)
	if len(asked) != 1 || !strings.Contains(c.Message, "No method of search.methods applies") || !strings.Contains(c.Message, "more than 256 pairs") {
		t.Errorf("after %q, got %s", titles(asked), c.Message)
	}
}

func TestMethodsThatDoNotApplyAreNamedAsTheCause(t *testing.T) {
	spec := specOf(alternating)
	spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodCounterexample}
	c, asked := execute(t, spec).finish(bare)
	if len(asked) != 1 || !strings.Contains(c.Message, "No method of search.methods applies") {
		t.Errorf("after %q: %s", titles(asked), c.Message)
	}
}

func TestASearchThatFindsTheSpecInvalidEndsThePlan(t *testing.T) {
	e := execute(t, specOf(safety))
	e.answer(refutationTitle, task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: "spec.system.inputs: no input satisfies it"})
	if c := e.step().Conclusion; c == nil || c.Verdict != v1alpha1.Invalid || !strings.HasPrefix(c.Message, "spec.system.inputs") {
		t.Errorf("got %+v", c)
	}
}
