package search

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

var errNoPeriod = errors.New("no count of the steps keeps the simulated runs off the accepting loops")

func hasLoopsToBreak(w witnessed, budget invariant.Budget) bool {
	return !budget.Quick && !w.machine.Violations.IsFinitary()
}

// periodically counts the steps modulo the least period with which the edges that runs take form no accepting loop.
func periodically(ctx context.Context, w witnessed, budget invariant.Budget) (struct{}, error) {
	machine := w.machine.Guided(w.witnesses, nil)
	pool := machine.Pool(ctx, surveyRuns)
	for period := 2; period <= simulate.CommonPeriod && w.fits(period); period++ {
		a := modulo(machine.Violations, period)
		if hasLasso(a, machine.Taken(pool, surveySteps, a)) {
			continue
		}
		budget.Quick = true
		budget.Ahead = period - 1
		return struct{}{}, w.try(ctx, a, w.witnesses, budget, (*attempt).invariants)
	}
	return struct{}{}, errNoPeriod
}

// modulo returns an automaton for the same words whose states also know the step, modulo a period.
func modulo(a *automaton.Automaton, period int) *automaton.Automaton {
	type phased struct{ state, phase int }
	outgoing, accepting, terminal := a.Outgoing(), a.IsAccepting(), a.Terminal()
	states := []phased{{state: automaton.Start}}
	number := map[phased]int{states[0]: automaton.Start}
	counting := &automaton.Automaton{}
	for ; counting.States < len(states); counting.States++ {
		from := states[counting.States]
		for _, i := range outgoing[from.state] {
			to := phased{a.Edges[i].To, (from.phase + 1) % period}
			if terminal[to.state] {
				to.phase = 0
			}
			if _, known := number[to]; !known {
				number[to] = len(states)
				states = append(states, to)
			}
			counting.Add(automaton.Edge{From: counting.States, To: number[to], Guard: a.Edges[i].Guard}, accepting[i])
		}
	}
	return counting
}

// hasLasso reports whether the marked edges form an accepting one.
func hasLasso(a *automaton.Automaton, marked []bool) bool {
	part := &automaton.Automaton{States: a.States}
	for i, accepting := range a.IsAccepting() {
		if marked[i] {
			part.Add(a.Edges[i], accepting)
		}
	}
	_, found := part.FindLasso()
	return found
}
