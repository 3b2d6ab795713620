package plan

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const finiteTitle = "every state"

func steppedBy(law, formula string) *v1alpha1.HyperVerificationSpec {
	system := v1alpha1.System{Dynamics: []string{"x' = " + law}, Inputs: "w in {0, 1}", Initial: "x == 0"}
	return &v1alpha1.HyperVerificationSpec{Model: v1alpha1.Model{System: system}, Formula: formula}
}

func TestTheFiniteStateTaskRunsAsEarlyAsTheSystemLooksFinite(t *testing.T) {
	const fiveTraces = "forall p. forall q. forall r. forall s. forall t. G x[p] + x[q] + x[r] + x[s] + x[t] >= 0"
	without := steppedBy("w", safety)
	without.Search.Methods = []v1alpha1.Method{v1alpha1.MethodPairBarriers}
	for _, c := range []struct {
		name                string
		spec                *v1alpha1.HyperVerificationSpec
		first, alone, later bool
	}{
		{name: "small", spec: steppedBy("mod(x + w, 3)", safety), first: true, alone: true},
		{name: "many tuples", spec: steppedBy("mod(x + w, 50)", fiveTraces), first: true},
		{name: "counter", spec: steppedBy("x + w", safety), later: true},
		{name: "halving", spec: steppedBy("x/2 + w", safety)},
		{name: "sine", spec: steppedBy("sin(x + w)", safety)},
		{name: "real", spec: specOf(safety)},
		{name: "not allowed", spec: without},
	} {
		e := execute(t, c.spec)
		if _, first := e.find(finiteTitle); first != c.first || (len(e.pending()) == 1) != c.alone {
			t.Errorf("%s: the first wave is %v", c.name, e.pending())
		}
		for _, own := range e.pending() {
			e.results[own.Key] = notFound
		}
		if _, later := e.find(finiteTitle); later != c.later || len(e.pending()) == 0 && c.spec != without {
			t.Errorf("%s: the second wave is %v", c.name, e.pending())
		}
	}
}

func TestAFiniteVerdictWaitsForTheDomainTaskOnlyWithoutASurvey(t *testing.T) {
	e := execute(t, steppedBy("w", safety))
	listing, _ := e.find(finiteTitle)
	found := task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Whole: &proof.Proof{Format: proof.Format, Finite: &finite.Certificate{}}}}
	e.results[listing.Key] = found
	if pending := e.pending(); len(pending) != 1 || pending[0].Title != domainTitle {
		t.Errorf("it waits for %v", pending)
	}
	found.Survey = &task.Survey{Vacuities: []string{"idle"}}
	e.results[listing.Key] = found
	if c := e.step().Conclusion; c == nil || c.Verdict != v1alpha1.Verified || c.Method != v1alpha1.MethodFiniteState || !slices.Equal(c.Warnings, []string{"idle"}) {
		t.Errorf("got %+v", c)
	}
	found.Piece.Whole.Finite.Negated = true
	if step := e.step(); step.Conclusion != nil || len(step.Suspects) != 1 || len(step.Tasks) < 3 {
		t.Errorf("a false certificate gives %+v", step)
	}
}

func TestAnOpenFiniteSystemNamesTheLimitAndNoDegree(t *testing.T) {
	e := execute(t, steppedBy("w", safety))
	for e.step().Conclusion == nil {
		e.results[e.pending()[0].Key] = task.Result{Outcome: v1alpha1.OutcomeNotFound, Message: "Cause: past a limit on memory."}
	}
	c := e.step().Conclusion
	if c.Reason != ReasonLimitReached || !strings.Contains(c.Message, "FiniteState stopped. Cause: past a limit on memory.") || strings.Contains(c.Message, "maxDegree") {
		t.Errorf("got %s: %s", c.Reason, c.Message)
	}
}

func TestOnlyAFiniteSystemMayHaveAnAutomatonPastTheLimits(t *testing.T) {
	const formula = "forall p. all(G (x[p] == i -> X x[p] >= i) for i in 0..70)"
	if _, first := execute(t, steppedBy("min(x + w, 80)", formula)).find(finiteTitle); !first {
		t.Error("the states are not listed")
	}
	if _, err := New(t.Context(), specOf(formula)); err == nil {
		t.Error("a real system is valid")
	}
}
