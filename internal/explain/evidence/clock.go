package evidence

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// replayBits is enough for the digits that a table shows.
const replayBits = 256

// bySteps describes a witness that follows a clock, with the steps that have the same inputs together.
func bySteps(problem *model.Problem, clock *proof.Clock, w proof.Witness) (shown []v1alpha1.Witness) {
	same := func(a, b proof.Mode) bool { return slices.EqualFunc(a.Inputs, b.Inputs, model.Piecewise.Equal) }
	last := len(w.Modes) - 1
	for first := 0; first <= last; {
		end := first
		for end < last && same(w.Modes[end+1], w.Modes[first]) {
			end++
		}
		when := fmt.Sprintf("at steps %d to %d", first, end)
		switch {
		case end == last && first <= clock.Loop:
			when = fmt.Sprintf("from step %d on", first)
		case end == last:
			when = fmt.Sprintf("from step %d to %d, and then as from step %d", first, end, clock.Loop)
		case end == first:
			when = fmt.Sprintf("at step %d", first)
		}
		shown = append(shown, v1alpha1.Witness{Trace: problem.Prefix[w.Trace].Name, When: when, Inputs: problem.Equations(problem.InputVars(w.Trace), w.Modes[first].Inputs)})
		first = end + 1
	}
	shown[0].Starts = problem.Equations(problem.StateVars(w.Trace), w.Start)
	return shown
}

// fixedRun returns the steps of the leading witnesses up to the end of their clock, if they are all constants.
func fixedRun(problem *model.Problem, argument *proof.Argument) (run *proof.Counterexample, isFixed bool) {
	isFixed = argument.Clock != nil
	constants := func(functions []model.Piecewise) (values []poly.Poly) {
		for _, f := range functions {
			isFixed = isFixed && f.Split == nil && problem.IsConstant(f.Value)
			values = append(values, f.Value)
		}
		return values
	}
	run = &proof.Counterexample{Bits: replayBits, Steps: make([]proof.Step, argument.Witnesses.Modes())}
	for k, w := range argument.Witnesses {
		isFixed = isFixed && w.Trace == k
		run.Starts = append(run.Starts, constants(w.Start))
		for step, mode := range w.Modes {
			run.Steps[step].Inputs = append(run.Steps[step].Inputs, constants(mode.Inputs))
		}
	}
	return run, isFixed
}

// unfollowed shows the run by which a negation is proved, if it is a fixed one that every partner loses at some step.
func unfollowed(ctx context.Context, problem *model.Problem, argument *proof.Argument) *v1alpha1.Counterexample {
	run, isFixed := fixedRun(problem, argument)
	if !isFixed {
		return nil
	}
	lost := 0
	for state, step := range argument.Clock.Modes {
		if !proof.At(argument.Invariants, state).IsNothing() {
			lost = max(lost, step)
		}
	}
	count := len(argument.Witnesses)
	leaders := &model.Problem{System: problem.System, Prefix: problem.Prefix[:count]}
	lines, err := table(ctx, leaders, run, lost, columns(leaders, nil))
	if err != nil || lost >= argument.Clock.Loop || count == len(problem.Prefix) {
		return nil // the witnesses still say what the run is
	}
	var partners []string
	for _, trace := range problem.Prefix[count:] {
		partners = append(partners, trace.Name)
	}
	failure := fmt.Sprintf("No choice of %s follows this past step %d.", strings.Join(partners, " and "), lost)
	then := fmt.Sprintf("From step %d the inputs repeat with period %d.", argument.Clock.Loop, len(run.Steps)-argument.Clock.Loop)
	if len(problem.Inputs) == 0 {
		then = ""
	} else if argument.Clock.Loop == len(run.Steps)-1 {
		then = fmt.Sprintf("From step %d the inputs stay the same.", argument.Clock.Loop)
	}
	return &v1alpha1.Counterexample{Step: int32(lost), Failure: failure, Table: lines, Then: strings.TrimSpace(failure + " " + then)}
}
