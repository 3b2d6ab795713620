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

func TestTheSummarySaysWhichWaySimulationPointsAndOneStep(t *testing.T) {
	const nearest = "x[p] reaches 1 at step 0, and the bound is 2"
	asItIs := func(*v1alpha1.HyperVerificationSpec) {}
	for name, c := range map[string]struct {
		formula         string
		edit            func(*v1alpha1.HyperVerificationSpec)
		domain, first   task.Result
		simulated, step string
	}{
		"a margin":       {safety, asItIs, bare, seeing(task.SawMargin, nearest), "In simulation " + nearest + ", so the formula probably holds.", "hints.invariants"},
		"a low degree":   {safety, func(s *v1alpha1.HyperVerificationSpec) { s.Search.MaxDegree = 2 }, bare, seeing(task.SawMargin, ""), "No simulated run violates it", "raise search.maxDegree"},
		"a thin margin":  {safety, asItIs, bare, seeing(task.SawThinMargin, nearest), "little margin", "loosen the bound"},
		"a leaky domain": {safety, asItIs, notFound, seeing(task.SawMargin, nearest), "probably holds", "widen system.domain"},
		"no domain": {safety, func(s *v1alpha1.HyperVerificationSpec) { s.System.Domain, s.System.Dynamics[0] = "", "x' = x^2/2 + w" },
			bare, seeing(task.SawMargin, nearest), "probably holds", "give a system.domain"},
		"no end":          {liveness, asItIs, bare, seeing(task.SawViolation, ""), "may fail", "a deadline"},
		"no witness":      {alternating, asItIs, bare, seeing(task.SawNoWitness, ""), "beat every witness", "hints.starts"},
		"no proof for it": {alternating, asItIs, bare, seeing(task.SawWitness, ""), "A witness survives", "relation"},
	} {
		spec := specOf(c.formula)
		c.edit(spec)
		e := execute(t, spec)
		e.answer(domainTitle, c.domain)
		first := refutationTitle
		if c.formula == alternating {
			first = "at the start"
		}
		e.answer(first, c.first)
		conclusion, _ := e.finish(notFound)
		lines := strings.Split(Summary(conclusion.Message), "\n")
		if len(lines) != 3 || !strings.Contains(lines[1], c.simulated) || !strings.Contains(lines[2], c.step) {
			t.Errorf("%s: got %q", name, lines)
		}
	}
}
