package plan

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func seeing(saw task.Sighting, nearest string) task.Result {
	result := notFound
	result.Simulation = task.Simulation{Saw: saw, Nearest: nearest}
	return result
}

const (
	nearest   = "x[p] reaches 1 at step 0, and the bound is 2"
	twoTraces = "forall p. forall q. G w[p] == w[q] -> G x[p] - x[q] <= 2"
)

type edit func(*v1alpha1.HyperVerificationSpec)

func asItIs(*v1alpha1.HyperVerificationSpec) {}

func upToDegree2(s *v1alpha1.HyperVerificationSpec) { s.Search.MaxDegree = 2 }

func manyStates(s *v1alpha1.HyperVerificationSpec) {
	s.System.Dynamics = append(s.System.Dynamics, "y[i]' = y[i]/2 + x for i in 1..9")
}

func TestTheSummarySaysWhichWaySimulationPointsAndOneStep(t *testing.T) {
	margin, violation := seeing(task.SawMargin, nearest), seeing(task.SawViolation, "")
	noStarts := func(s *v1alpha1.HyperVerificationSpec) { s.System.Domain, s.System.Initial = "", "" }
	largeAndLow := func(s *v1alpha1.HyperVerificationSpec) { manyStates(s); upToDegree2(s) }
	for name, c := range map[string]struct {
		formula         string
		edit            edit
		first           task.Result
		simulated, step string
	}{
		"a margin":                {safety, asItIs, margin, "In simulation " + nearest + ", so the formula probably holds.", "bound each G in time"},
		"a G from some step on":   {"forall p. G[3,inf] x[p] <= 2", asItIs, margin, "probably holds", "bound each G in time"},
		"a G that is bounded":     {"forall p. G[0,3] x[p] <= 2", asItIs, margin, "probably holds", "loosen the bound to learn"},
		"two traces":              {twoTraces, asItIs, margin, "probably holds", "loosen the bound to learn"},
		"a goal":                  {liveness, asItIs, seeing(task.SawMargin, ""), "No simulated run violates it", "loosen the bound to learn"},
		"a low degree":            {safety, upToDegree2, margin, "probably holds", "raise search.maxDegree"},
		"a degree that is enough": {safety, largeAndLow, margin, "probably holds", "bound each G in time"},
		"a thin margin":           {safety, asItIs, seeing(task.SawThinMargin, nearest), "little margin", "loosen the bound by some percent"},
		"no end":                  {liveness, asItIs, violation, "may fail", "give each F or U a deadline"},
		"a premise with no end":   {twoTraces, asItIs, violation, "may fail", "bound each G in time"},
		"an inexact run":          {safety, asItIs, violation, "may fail", "narrow system.initial"},
		"no initial set":          {safety, noStarts, violation, "may fail", "give system.initial"},
		"no witness":              {alternating, asItIs, seeing(task.SawNoWitness, ""), "beat every witness", "bound each G in time, as in G[0,20], or give a witness"},
		"no proof for it":         {alternating, asItIs, seeing(task.SawWitness, ""), "A witness survives", "give the relation"},
	} {
		spec := specOf(c.formula)
		c.edit(spec)
		e := execute(t, spec)
		e.answer(domainTitle, bare)
		first := refutationTitle
		if c.formula == alternating {
			first = "at the start"
		}
		e.answer(first, c.first)
		conclusion, _ := e.finish(notFound)
		lines := strings.Split(Summary(conclusion.Message), "\n")
		if len(lines) != 3 || !strings.Contains(lines[1], c.simulated) || !strings.HasPrefix(lines[2], "Next: "+c.step) {
			t.Errorf("%s: got %q", name, lines)
		}
	}
}

func TestMoreTimeIsAdvisedOnlyForASearchThatMayEnd(t *testing.T) {
	const moreTime = "Next: allow more time, by --timeout or search.timeout. If that does not help, bound each G"
	for name, c := range map[string]struct {
		edit edit
		// slowFrom is the lowest degree at which time runs out.
		slowFrom   int32
		stop, step string
	}{
		"few variables":             {asItIs, task.DefaultMaxDegree, "Time ran out.", moreTime},
		"many, at the first degree": {manyStates, task.QuickDegree, "Time ran out.", moreTime},
		"many, at a higher degree":  {manyStates, task.DefaultMaxDegree, "Time ran out at the higher degrees", "Next: bound each G"},
	} {
		spec := specOf(safety)
		c.edit(spec)
		e := execute(t, spec)
		e.answer(domainTitle, bare)
		e.answer(refutationTitle, seeing(task.SawMargin, nearest))
		for e.step().Conclusion == nil {
			next := e.pending()[0]
			e.results[next.Key] = notFound
			if next.Spec.Search.MaxDegree >= c.slowFrom {
				e.results[next.Key] = task.Result{Outcome: v1alpha1.OutcomeTimedOut}
			}
		}
		conclusion := e.step().Conclusion
		summary := Summary(conclusion.Message)
		if conclusion.Reason != ReasonTimedOut || !strings.Contains(summary, c.stop) || !strings.Contains(summary, c.step) {
			t.Errorf("%s: got %s: %s", name, conclusion.Reason, summary)
		}
	}
}
