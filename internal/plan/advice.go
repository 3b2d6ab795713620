package plan

import (
	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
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

// nextStep picks the one thing to try. What is wrong with the model comes before more effort.
func (p *Plan) nextStep(reason string, l leaning, domainFailed bool) string {
	switch {
	case reason == ReasonProofRejected:
		return "run the searches again."
	case reason == ReasonSearchFailed:
		return "remove that cause, and run it again."
	case l == failsByRun && !p.violations.IsFinitary():
		return "give each F or U a deadline, as in F[0,100], so that a finite run can show the violation."
	case l == failsByRun:
		return "narrow system.initial and system.inputs to short numbers near that run."
	case l == failsByWitness:
		return "bound the formula in time, as in G[0,50], so that a finite run can show the violation."
	case l == lacksWitness:
		return "if you know a witness, give it as hints.starts and hints.inputs."
	case domainFailed:
		return "widen system.domain: runs were not shown to stay in it, so no proof may use it."
	case l == holdsBarely:
		return "loosen the bound by some percent, since most proofs need a margin."
	case p.high < task.DefaultMaxDegree && reason != ReasonTimedOut:
		return "raise search.maxDegree."
	case p.isNonlinearAndUnbounded():
		return "give a system.domain that bounds every state, since the dynamics are nonlinear."
	case reason == ReasonTimedOut:
		return "allow more time, by --timeout or search.timeout."
	case l == holdsByWitness:
		return "give the relation that the witness keeps between the traces as hints.invariants."
	case l == holdsWithMargin && !p.violations.IsFinitary():
		return "give each F or U a deadline, as in F[0,100], which needs no rank."
	default:
		return "give a set that runs never leave, such as a level set of a Lyapunov function, as hints.invariants."
	}
}

func (p *Plan) isNonlinearAndUnbounded() bool {
	for k, plant := range p.problem.InUse {
		if plant.Domain.IsEverything() && p.problem.Alone(k).IsNonlinear() {
			return true
		}
	}
	return false
}

// finiteStep says what stopped the FiniteState task on a system that looks finite, where a higher degree would not help.
func finiteStep(result task.Result) (stop, step string) {
	const shrink = "use fewer traces or alternations, or give the variables fewer values."
	if result.Outcome == v1alpha1.OutcomeTimedOut {
		return "FiniteState ran out of time.", "allow more, or " + shrink
	}
	return "FiniteState stopped. " + result.Message, shrink
}
