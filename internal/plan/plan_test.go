package plan

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func TestTheFirstWaveHasTheDomainAndBothLanes(t *testing.T) {
	want := []string{domainTitle, refutationTitle, "at the start, never !(x[p] <= 2)", "after (x[p] <= 2), never !(x[p] <= 2), up to degree 2"}
	if got := titles(execute(t, specOf(safety)).pending()); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// A cluster stores each result under its task's key, so a key that changes repeats a search after an upgrade.
func TestTasksKeepTheKeysThatWereReleased(t *testing.T) {
	for formula, want := range map[string]string{
		safety: "13f0e798423b21c6 c51d872870ce6dea 6fa1c692a24312ea 96902485420dfd34 c17f10243b171fb8 fa1744c2a9d3a883 67f293d9dfd05d36",
		alternating: "07e3d0c86c62f8b6 8f6350bec9e58ed5 a671b7bd5199a3cd 5dce372895bba65f 95f0ca0e4c11ca73 f519738796c901f1 " +
			"c85e0aa8e3e3867b 45f87e640232f4cd",
	} {
		e := execute(t, specOf(formula))
		if got := e.task(domainTitle).Key; got != "8adcbadbe5cce717" {
			t.Errorf("the Domain task has the key %s", got)
		}
		e.answer(domainTitle, bare)
		_, asked := e.finish(handingOn(t, "x[p] <= 3"))
		asked = slices.DeleteFunc(asked, func(t Task) bool { return t.Spec.Task == v1alpha1.TaskReachability })
		if got := strings.Join(keys(asked), " "); got != want {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

func TestAKeyFollowsTheMeaningAndNotTheText(t *testing.T) {
	original := keys(execute(t, specOf(safety)).pending())
	for name, c := range map[string]struct {
		edit func(*v1alpha1.HyperVerificationSpec)
		kept int
	}{
		"the same law in other words": {func(s *v1alpha1.HyperVerificationSpec) { s.System.Dynamics[0] = "x' = w + 0.5*x" }, 4},
		"where pods run":              {func(s *v1alpha1.HyperVerificationSpec) { s.Solver.PriorityClassName = "low" }, 4},
		"a higher last degree":        {func(s *v1alpha1.HyperVerificationSpec) { s.Search.MaxDegree = 8 }, 4},
		"a hint":                      {func(s *v1alpha1.HyperVerificationSpec) { s.Hints.Invariants = []string{"x[p] <= 1"} }, 3},
		"another bound":               {func(s *v1alpha1.HyperVerificationSpec) { s.Formula = "forall p. G x[p] <= 3" }, 1},
		"another law":                 {func(s *v1alpha1.HyperVerificationSpec) { s.System.Dynamics[0] = "x' = x/3 + w" }, 0},
	} {
		spec := specOf(safety)
		c.edit(spec)
		kept := slices.DeleteFunc(keys(execute(t, spec).pending()), func(key string) bool { return !slices.Contains(original, key) })
		if len(kept) != c.kept {
			t.Errorf("%s keeps %d tasks, want %d", name, len(kept), c.kept)
		}
	}
}

func TestEveryMethodIsTriedAtTheLowDegreeFirst(t *testing.T) {
	spec := specOf(alternating)
	spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodInvariants, v1alpha1.MethodStrategies, v1alpha1.MethodCommonBarrier}
	e := execute(t, spec)
	e.answer(domainTitle, bare)
	_, asked := e.finish(notFound)
	var got []string
	for _, t := range asked {
		got = append(got, string(t.Spec.Task)+t.Title[len(t.Title)-2:])
	}
	if want := []string{"Pairs 2", "Strategies 2", "Invariant 2", "Pairs 6", "Strategies 6", "Invariant 6"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAFailureThatNoDegreeCanMendIsNotTriedAgain(t *testing.T) {
	e := execute(t, specOf(liveness))
	_, asked := e.finish(task.Result{Outcome: v1alpha1.OutcomeNotFound, Cause: v1alpha1.CauseRunCrosses})
	if slices.ContainsFunc(asked, func(t Task) bool { return t.Spec.Search.MaxDegree > task.QuickDegree }) {
		t.Errorf("got %q", titles(asked))
	}
}

func TestAPairThatFailsGivesWayToTheNextOnItsLasso(t *testing.T) {
	e := execute(t, specOf(liveness))
	if _, early := e.find("after"); early {
		t.Error("the second pair does not wait for the first")
	}
	e.answer("at the start", notFound)
	e.task("after !(x[p] <= 0.5), never !(x[p] <= 0.5)")
}

func TestPairsAssumeTheDomainUntilItsTaskFails(t *testing.T) {
	e := execute(t, specOf(safety))
	assuming := e.task("after")
	e.answer(domainTitle, notFound)
	ignoring := e.task("after")
	if assuming.Spec.DomainUse != v1alpha1.DomainUseAssume || ignoring.Spec.DomainUse != v1alpha1.DomainUseIgnore || e.step().Wants(assuming.Key) {
		t.Errorf("got %s and then %s", assuming.Spec.DomainUse, ignoring.Spec.DomainUse)
	}
}

func TestAnInvalidSpecNamesItsField(t *testing.T) {
	for field, edit := range map[string]func(*v1alpha1.HyperVerificationSpec){
		"spec.formula":             func(s *v1alpha1.HyperVerificationSpec) { s.Formula = "forall p. G y[p] <= 2" },
		"spec.hints.invariants[0]": func(s *v1alpha1.HyperVerificationSpec) { s.Hints.Invariants = []string{"x[q] <= 1"} },
		"spec.search.maxDegree":    func(s *v1alpha1.HyperVerificationSpec) { s.Search = v1alpha1.SearchOptions{MinDegree: 4, MaxDegree: 2} },
	} {
		spec := specOf(safety)
		edit(spec)
		var fault *model.Error
		if _, err := New(t.Context(), spec); !errors.As(err, &fault) || fault.Field != field {
			t.Errorf("got %v, want a fault in %s", err, field)
		}
	}
}
