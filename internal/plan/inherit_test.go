package plan

import (
	"reflect"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func setOf(t *testing.T, condition string) model.Set {
	t.Helper()
	problem, err := Compile(specOf("forall p. " + condition))
	if err != nil {
		t.Fatal(err)
	}
	return problem.Atoms[0].Set
}

// handingOn is a failure that hands on one set, both as reach and as a lemma.
func handingOn(t *testing.T, condition string) task.Result {
	t.Helper()
	set := setOf(t, condition)
	result := notFound
	result.Known = task.Known{Reach: task.Reach{Sets: proof.Reach{set}}, Degree: 2, Lemmas: map[string][][]model.Set{"clauses": {{set}}}}
	return result
}

func reaching(t *testing.T, condition string) task.Result {
	t.Helper()
	return task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{Reach: proof.Reach{setOf(t, condition)}}}
}

func wantKnown(t *testing.T, got Task, want task.Known) {
	t.Helper()
	if got.Spec.Known != want.Text() {
		t.Errorf("%s is told %q, want %q", got.Title, got.Spec.Known, want.Text())
	}
}

func TestTheFirstWaveIsTheSameWhetherOrNotTheDomainTaskHasEnded(t *testing.T) {
	for _, formula := range []string{safety, alternating, liveness} {
		e := execute(t, specOf(formula))
		before := e.pending()[1:]
		e.answer(domainTitle, reaching(t, "x[p] <= 3"))
		if after := e.pending(); !reflect.DeepEqual(before, after) {
			t.Errorf("%s: got %+v, and then %+v", formula, before, after)
		}
	}
}

func TestALaterTaskWaitsForTheDomainTaskAndIsToldItsReach(t *testing.T) {
	failed := notFound
	failed.Known.Reach.Tried = []string{"reach/domain"}
	for _, c := range []struct {
		domain task.Result
		want   task.Reach
	}{
		{reaching(t, "x[p] <= 3"), task.Reach{Sets: proof.Reach{setOf(t, "x[p] <= 3")}}},
		{failed, failed.Known.Reach},
		{task.Result{Outcome: v1alpha1.OutcomeTimedOut, Known: failed.Known}, task.Reach{}},
	} {
		e := execute(t, specOf(safety))
		e.answerPairs(notFound)
		e.answer(refutationTitle, notFound)
		e.answer("cells and tubes", notFound)
		if got := titles(e.pending()); !slices.Equal(got, []string{domainTitle}) {
			t.Errorf("%q do not wait", got)
		}
		e.answer(domainTitle, c.domain)
		e.answerPairs(notFound)
		wantKnown(t, e.task(invariantsTitle), task.Known{Reach: c.want})
		wantKnown(t, e.task(negationTitle), task.Known{Reach: c.want})
	}
}

func TestNoTaskWaitsWhereThereIsNoDomainToProve(t *testing.T) {
	spec := specOf(safety)
	spec.System.DomainPolicy = v1alpha1.DomainRestrict
	e := execute(t, spec)
	e.answerPairs(notFound)
	wantKnown(t, e.task("invariants and ranks"), task.Known{})
}

func TestALaterTaskThatHasEndedStaysWantedWhileTheDomainTaskRunsAgain(t *testing.T) {
	e := execute(t, specOf(safety))
	domain := e.task(domainTitle)
	e.answer(domainTitle, bare)
	e.answerPairs(notFound)
	later := e.task(invariantsTitle)
	e.answer(invariantsTitle, notFound)
	delete(e.results, domain.Key)
	if !e.step().Wants(later.Key) {
		t.Error("an executor would throw its result away")
	}
}

func TestTheHigherDegreeIsToldAllAndTheNextMethodOnlyTheReach(t *testing.T) {
	e := execute(t, specOf(alternating))
	pairs := handingOn(t, "x[p] <= 1")
	pairs.Known.Reach = task.Reach{}
	strategies := handingOn(t, "x[p] <= 2")
	e.answer(domainTitle, reaching(t, "x[p] <= 3"))
	e.answerPairs(pairs)
	e.answer("barriers and strategies", strategies)
	wantKnown(t, e.task(invariantsTitle), task.Known{Reach: strategies.Known.Reach})
	e.answer(invariantsTitle, notFound)
	wantKnown(t, e.task("at the start"), pairs.Known)
	e.answerPairs(notFound)
	wantKnown(t, e.task("barriers and strategies"), strategies.Known)
}

func TestATaskThatWasCutShortHandsNothingOn(t *testing.T) {
	spec := specOf(alternating)
	spec.System.Domain = ""
	e := execute(t, spec)
	cutShort := handingOn(t, "x[p] <= 2")
	cutShort.Outcome = v1alpha1.OutcomeTimedOut
	e.answer(negationTitle, cutShort)
	wantKnown(t, e.task(negationTitle), task.Known{})
}
