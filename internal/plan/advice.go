package plan

import (
	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// leaning is which way the answer probably lies.
type leaning int

const (
	unseen leaning = iota
	holdsWithMargin
	holdsBarely
	holdsByWitness
	failsByRun
	failsByWitness
	lacksWitness
)

var leaningTexts = map[leaning]string{
	holdsWithMargin: "so the formula probably holds.",
	holdsBarely:     "so the formula holds with little margin, if at all.",
	holdsByWitness:  "A witness survives every simulated run, so the formula probably holds.",
	failsByRun:      "A simulated run seems to violate it, and could not be made exact, so the formula may fail.",
	failsByWitness:  "Simulated runs beat every witness, and none beats that of the negation, so the formula probably fails.",
	lacksWitness:    "Simulated runs beat every witness that was tried, so the formula may fail.",
}

// lean says which way simulation points, and how to put that.
func lean(courses [laneCount]course, results Results) (l leaning, text string) {
	refutation := courses[refuting].simulation(results, task.SawMargin, task.SawThinMargin, task.SawViolation)
	survives := func(c course) bool { return c.simulation(results, task.SawWitness).Saw != "" }
	isBeaten := !survives(courses[proving]) && courses[proving].simulation(results, task.SawNoWitness).Saw != ""
	switch {
	case refutation.Saw == task.SawMargin:
		l = holdsWithMargin
	case refutation.Saw == task.SawThinMargin:
		l = holdsBarely
	case refutation.Saw == task.SawViolation:
		return failsByRun, leaningTexts[failsByRun]
	case survives(courses[proving]) && !survives(courses[refuting]):
		return holdsByWitness, leaningTexts[holdsByWitness]
	case isBeaten && survives(courses[refuting]):
		return failsByWitness, leaningTexts[failsByWitness]
	case isBeaten:
		return lacksWitness, leaningTexts[lacksWitness]
	default:
		return unseen, ""
	}
	if refutation.Nearest == "" {
		return l, "No simulated run violates it, " + leaningTexts[l]
	}
	return l, "In simulation " + refutation.Nearest + ", " + leaningTexts[l]
}

// nextStep picks the thing to try. A fault that simulation has seen comes before more time, and that before a weaker claim.
func (p *Plan) nextStep(reason string, l leaning, timeMayHelp bool) string {
	switch {
	case reason == ReasonProofRejected:
		return "run the searches again."
	case reason == ReasonSearchFailed:
		return "remove that cause, and run it again."
	case l == failsByRun || l == failsByWitness:
		return p.refutingStep(l)
	case l == holdsBarely:
		return "loosen the bound by some percent, since most proofs need a margin."
	case timeMayHelp:
		// A search that never ends would otherwise get this advice for ever.
		return "allow more time, by --timeout or search.timeout. If that does not help, " + p.provingStep(l)
	default:
		return p.provingStep(l)
	}
}

// refutingStep is for a formula that seems to fail.
func (p *Plan) refutingStep(l leaning) string {
	const purpose = ", so that a finite run can show the violation."
	awaits, lasts := p.endlessOperators()
	needsEndlessRun := l == failsByWitness || !p.violations.IsFinitary()
	switch {
	case l == failsByRun && p.problem.AnyPlant(startsAnywhere):
		return "give system.initial, since runs now start anywhere."
	case needsEndlessRun && awaits:
		return "give each F or U a deadline, as in F[0,100]" + purpose
	case needsEndlessRun && lasts:
		return "bound each G in time, as in G[0,50]" + purpose
	default:
		return "narrow system.initial and system.inputs to the values that you suspect, in short numbers."
	}
}

// provingStep is for a formula that may hold. It never asks for a domain, since the searches find such bounds themselves.
func (p *Plan) provingStep(l leaning) string {
	const giveASet = "give a set that runs never leave as hints.invariants."
	awaits, lasts := p.endlessOperators()
	switch {
	case l == lacksWitness && lasts:
		return "bound each G in time, as in G[0,20], or give a witness as hints.starts and hints.inputs."
	case l == lacksWitness:
		return "give a witness, if you know one, as hints.starts and hints.inputs."
	case p.high < task.DefaultMaxDegree && p.affords(p.high+1):
		return "raise search.maxDegree."
	case l == holdsByWitness:
		return "give the relation that the witness keeps between the traces as hints.invariants."
	case l != holdsWithMargin:
		return giveASet
	case len(p.problem.Prefix) == 1 && lasts && !awaits:
		// A tube follows one trace for some steps even where no simple set holds it for ever.
		return "bound each G in time, as in G[0,100], or " + giveASet
	default:
		return "loosen the bound to learn what margin a proof needs, or " + giveASet
	}
}

func startsAnywhere(plant *model.Plant) bool {
	return plant.Initial.IsEverything() && plant.Domain.IsEverything()
}

// affords reports whether barriers of a degree are practical in this many variables.
func (p *Plan) affords(degree int) bool {
	const fewVariables = 6
	return degree <= task.QuickDegree || len(p.problem.States)*len(p.problem.Prefix) <= fewVariables
}

// timeMayHelp reports whether time ran out on a search that can be expected to end.
func (p *Plan) timeMayHelp(failures []progress, results Results) bool {
	for _, at := range failures {
		for _, t := range at.tasks {
			degree := int(t.Spec.Search.MaxDegree)
			isFirst := degree <= task.FirstDegree(p.low, p.high)
			if results[t.Key].Outcome == v1alpha1.OutcomeTimedOut && (isFirst || p.affords(degree)) {
				return true
			}
		}
	}
	return false
}

// endlessOperators reports whether the formula is written with an F or the like that has no deadline, and with a G or
// the like that has no end. Advice must name what its author wrote, and a normal form has an F for a premise's G.
func (p *Plan) endlessOperators() (awaits, lasts bool) {
	seen := map[*automaton.Formula]bool{nil: true}
	var visit func(*automaton.Formula)
	visit = func(f *automaton.Formula) {
		if seen[f] {
			return
		}
		seen[f] = true
		awaits = awaits || f.Op == automaton.OpFinally || f.Op == automaton.OpUntil || f.Op == automaton.OpStrongRelease
		lasts = lasts || f.Op == automaton.OpGlobally || f.Op == automaton.OpWeakUntil || f.Op == automaton.OpRelease
		visit(f.Left)
		visit(f.Right)
	}
	visit(p.problem.Body)
	for _, bound := range p.problem.TimeBounds {
		if bound.Last == automaton.Endless {
			awaits = awaits || bound.Operator != "G"
			lasts = lasts || bound.Operator == "G"
		}
	}
	return awaits, lasts
}

// finiteStep says what stopped the FiniteState task on a system that looks finite, where a higher degree would not help.
func finiteStep(result task.Result) (stop, step string) {
	const shrink = "use fewer traces or alternations, or give the variables fewer values."
	if result.Outcome == v1alpha1.OutcomeTimedOut {
		return "FiniteState ran out of time.", "allow more, or " + shrink
	}
	return "FiniteState stopped. " + result.Message, shrink
}
