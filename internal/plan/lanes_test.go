package plan

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func TestACoverIsInReserveWhereTheModelSuitsIt(t *testing.T) {
	for law, inReserve := range map[string]bool{"y' = y/2": false, "y' = x*y": true} {
		spec := specOf(safety)
		spec.System.Dynamics = append(spec.System.Dynamics, law)
		e := execute(t, spec)
		step := e.step()
		isCover := func(t Task) bool { return t.Spec.Task == v1alpha1.TaskReachability }
		if slices.ContainsFunc(step.Tasks, isCover) || slices.ContainsFunc(step.Reserve, isCover) != inReserve {
			t.Errorf("%s: the first wave is %q, and the reserve %q", law, titles(step.Tasks), titles(step.Reserve))
		}
		e.answer("after", notFound)
		if step = e.step(); !slices.ContainsFunc(step.Tasks, isCover) || len(step.Reserve) > 0 {
			t.Errorf("%s: the second wave is %q, and the reserve %q", law, titles(step.Tasks), titles(step.Reserve))
		}
	}
}

func TestTheNegationWaitsForTheFirstRoundOnlyAfterAWideMiss(t *testing.T) {
	for saw, waits := range map[task.Sighting]bool{task.SawMargin: true, task.SawThinMargin: false, task.SawViolation: false} {
		e := execute(t, specOf(safety))
		e.answer(domainTitle, bare)
		e.answer(refutationTitle, seeing(saw, ""))
		if _, starts := e.find(negationTitle); starts == waits {
			t.Errorf("after %s, the tasks are %q", saw, titles(e.pending()))
		}
		if _, asked := e.finish(notFound); !slices.ContainsFunc(asked, func(t Task) bool { return t.Spec.Goal != nil && t.Spec.Goal.Negate }) {
			t.Errorf("after %s, the negation is never tried: %q", saw, titles(asked))
		}
	}
}
