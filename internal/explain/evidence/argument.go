// Package evidence writes checked proofs in the user's variables.
package evidence

import (
	"context"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Of describes a proof that has passed the checker.
func Of(ctx context.Context, problem *model.Problem, p *proof.Proof) (v1alpha1.Evidence, error) {
	extended, err := p.Extend(problem)
	switch {
	case err != nil:
		return v1alpha1.Evidence{}, err
	case p.Finite != nil:
		return finiteState(ctx, problem, p.Finite)
	case p.Holds != nil:
		return foreseeing(problem, extended, p.Holds)
	case p.Negation != nil:
		shown, err := foreseeing(problem, extended, p.Negation)
		shown.Counterexample = unfollowed(ctx, extended, p.Negation)
		return shown, err
	}
	shown, err := counterexample(ctx, extended, p.Counterexample)
	return v1alpha1.Evidence{Counterexample: shown}, err
}

// StrategyMethod names the method that follows a deterministic automaton.
func StrategyMethod(a *automaton.Automaton) v1alpha1.Method {
	if len(a.Rabin) > 0 {
		return v1alpha1.MethodRabin
	}
	return v1alpha1.MethodStrategies
}

func argument(problem *model.Problem, argument *proof.Argument) (shown v1alpha1.Evidence, err error) {
	a := argument.Automaton
	shown.Witnesses = Witnesses(problem, argument)
	for _, barrier := range argument.Barriers {
		shown.Barriers = append(shown.Barriers, v1alpha1.Barrier{
			From: problem.Describe(a, barrier.From), Avoid: problem.Describe(a, barrier.Avoid),
			Set: problem.FormatSet(barrier.Set), Degree: int32(barrier.Set.Degree()),
		})
	}
	for state, set := range argument.Invariants {
		if argument.Clock != nil {
			break // there are some for each step, which are too many to read
		}
		if name, reached := when(problem, argument, state); reached && !set.IsEverything() && state != automaton.Start {
			shown.Invariants = append(shown.Invariants, v1alpha1.Invariant{When: name, Set: problem.FormatSet(set)})
		}
	}
	for _, rank := range argument.Ranks {
		var values []string
		for _, i := range rank.Within {
			values = append(values, problem.FormatFunction(rank.Values[a.Edges[i].From]))
		}
		shown.Ranks = append(shown.Ranks, v1alpha1.Rank{Falls: problem.Describe(a, rank.Falls), Values: slices.Compact(values), By: problem.FormatFunction(model.Smooth(rank.Stride()))})
	}
	shown.Cover, err = coverOf(problem, argument)
	return shown, err
}

// Witnesses describes each witness of an argument, mode by mode where its inputs differ. The automaton is read only then.
func Witnesses(problem *model.Problem, argument *proof.Argument) (shown []v1alpha1.Witness) {
	for _, w := range argument.Witnesses {
		if argument.Clock != nil {
			shown = append(shown, bySteps(problem, argument.Clock, w)...)
			continue
		}
		describe := func(mode proof.Mode, when string) v1alpha1.Witness {
			own := v1alpha1.Witness{Trace: problem.Prefix[w.Trace].Name, When: when, Inputs: problem.Equations(problem.InputVars(w.Trace), mode.Inputs)}
			if !mode.Keeps.IsEverything() && (when != "" || len(w.Modes) == 1) {
				own.Keeps = problem.FormatSet(mode.Keeps)
			}
			return own
		}
		modes := []v1alpha1.Witness{describe(w.Modes[0], "")}
		if slices.ContainsFunc(w.Modes, func(m proof.Mode) bool { return !slices.EqualFunc(m.Inputs, w.Modes[0].Inputs, model.Piecewise.Equal) }) {
			modes = nil
			for state, mode := range w.Modes {
				if name, reached := when(problem, argument, state); reached && (state == automaton.Start || !argument.Automaton.Terminal()[state]) {
					modes = append(modes, describe(mode, name))
				}
			}
		}
		if argument.IsTabled() {
			modes[0].Inputs = nil
			modes[0].Tabled = true
		}
		modes[0].Starts = problem.Equations(problem.StateVars(w.Trace), w.Start)
		shown = append(shown, modes...)
	}
	return shown
}

// when names a state by the shortest word that leads to it, if the dead edges leave one.
func when(problem *model.Problem, argument *proof.Argument, state int) (name string, reached bool) {
	live := argument.Live()
	path, reached := live.PathTo(state)
	if len(path) == 0 {
		return "at the start", reached
	}
	return "after " + guards(problem, live, path), true
}

func guards(problem *model.Problem, a *automaton.Automaton, edges []int) string {
	texts := make([]string, len(edges))
	for k := range edges {
		texts[k] = "{" + problem.Describe(a, edges[k:k+1]) + "}"
	}
	return strings.Join(texts, " then ")
}

// Lasso writes the guards along a lasso.
func Lasso(problem *model.Problem, a *automaton.Automaton, lasso automaton.Lasso) string {
	return guards(problem, a, lasso.Stem) + ", then for ever " + guards(problem, a, lasso.Cycle)
}
