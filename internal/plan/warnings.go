package plan

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// warnings gathers, once each, what the text, the surveyor and the given tasks warn of.
func (p *Plan) warnings(verdict v1alpha1.Verdict, surveyor Task, tasks []Task, results Results) (warnings []string) {
	warn := func(texts ...string) {
		for _, text := range texts {
			if !slices.Contains(warnings, text) {
				warnings = append(warnings, text)
			}
		}
	}
	warn(p.problem.Warnings...)
	const leaves = "Runs may leave the domain, so the verdict is about the runs wherever they go. "
	result := results[surveyor.Key]
	warn(result.Remarks...)
	vacuities := result.Warnings
	if result.Survey != nil {
		vacuities = result.Survey.Vacuities
		if result.Survey.Leaves != "" {
			warn(leaves + result.Survey.Leaves)
		}
	} else if !results.found(surveyor) && p.problem.AnyPlant(task.HasDomainToProve) {
		warn(leaves + result.Message)
	}
	for _, vacuity := range vacuities {
		if p.mayRestOn(vacuity, verdict) {
			warn(vacuity)
		}
	}
	// Each task looks for itself, and one run is enough to tell of. A task has the formula in a field of its own.
	if k := slices.IndexFunc(tasks, func(t Task) bool { return results[t.Key].Undefined != "" }); k >= 0 {
		warn(strings.Replace(results[tasks[k].Key].Undefined, "spec.goal.formula", "spec.formula", 1))
	}
	for _, t := range tasks {
		warn(results[t.Key].Warnings...)
	}
	return warnings
}

// mayRestOn reports whether a verdict could be owed to what the Domain task warns of. If a plant has no trace, the first
// quantifier over it decides: forall holds, and exists fails. A premise that never holds makes its claim true.
func (p *Plan) mayRestOn(vacuity string, verdict v1alpha1.Verdict) bool {
	for k, trace := range p.problem.Prefix {
		if vacuity != task.NoTraceWarning(p.problem.PlantOf(k)) {
			continue
		}
		if trace.Exists {
			return verdict == v1alpha1.Violated
		}
		break
	}
	return verdict == v1alpha1.Verified
}
