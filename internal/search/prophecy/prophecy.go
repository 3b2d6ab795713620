// Package prophecy chooses what witnesses may foresee. It reads that from the structure of the body and the plants, so
// a formula that has no use for looking ahead gets no outlook, and costs nothing.
package prophecy

import (
	"context"
	"log/slog"
	"reflect"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// Outlook is a problem with foresight.
type Outlook struct {
	Foresight *model.Foresight
	Problem   *model.Problem
	// Hints are about that problem. Their witnesses, if they have any, have survived simulation.
	Hints model.Hints
	// IsCalledFor says that it is more than a guess: its witness is known, or the body itself asks about the future.
	IsCalledFor bool
}

// NamesWitness reports whether the hints give some start or input.
func (o Outlook) NamesWitness() bool { return len(o.Hints.Starts)+len(o.Hints.Inputs) > 0 }

// budget bounds what is foreseen.
type budget struct {
	// steps is the longest buffer.
	steps int
	// prophecies is the most in one outlook, and conditions the most that get an outlook each.
	prophecies, conditions int
}

var usualBudget = budget{steps: 4, prophecies: 4, conditions: 2}

// strategies that can name their witness come first, since they cost next to nothing where they fail.
var strategies = strategy.Table[*model.Problem, budget, []Outlook]{
	// A buffer, with which a witness runs the same trace some steps ahead.
	{Name: "prophecy/shift", Applies: hasInputs, Run: shifts},
	// The shortest buffer with which the relations between traces can be solved for the witnesses' inputs.
	{Name: "prophecy/inversion", Applies: hasInputs, Run: inversions},
	// Whether each temporal subformula about universal traces holds.
	{Name: "prophecy/claims", Run: claims},
	// The values with which the witnesses are compared, as they will be when a condition first holds.
	{Name: "prophecy/values", Run: values},
	// A buffer as long as the witnesses' inputs take longer to be felt than those of the universal traces.
	{Name: "prophecy/lag", Applies: hasInputs, Run: lags},
	// Whether each condition on the universal traces will ever hold.
	{Name: "prophecy/events", Run: events},
}

// Strategies lists the names of the ways to look ahead.
func Strategies() []string { return strategies.Names() }

func hasInputs(p *model.Problem, _ budget) bool { return len(p.Inputs) > 0 }

// Outlooks lists each foresight once.
func Outlooks(ctx context.Context, problem *model.Problem) (all []Outlook) {
	if len(foreseeable(problem)) == 0 {
		return nil
	}
	for row := range strategies.Applicable(ctx, problem, usualBudget) {
		span := trace.Start(ctx, trace.Strategy, row.Name)
		outlooks, err := row.Run(ctx, problem, usualBudget)
		if err != nil {
			span.End(err)
			continue
		}
		span.Add(slog.Int("outlooks", len(outlooks)))
		span.EndAs("listed")
		for _, outlook := range outlooks {
			if !slices.ContainsFunc(all, func(known Outlook) bool { return reflect.DeepEqual(known.Foresight, outlook.Foresight) }) {
				outlook.IsCalledFor = outlook.IsCalledFor || outlook.NamesWitness()
				all = append(all, outlook)
			}
		}
	}
	return all
}

// foreseeable lists the universal traces that come before some witness.
func foreseeable(p *model.Problem) (traces []int) {
	existential := p.Existential()
	for trace, bound := range p.Prefix {
		if !bound.Exists && len(existential) > 0 && trace < existential[len(existential)-1] {
			traces = append(traces, trace)
		}
	}
	return traces
}

func outlookOf(p *model.Problem, f model.Foresight) (Outlook, error) {
	wide, err := p.Foreseeing(&f)
	return Outlook{Foresight: &f, Problem: wide}, err
}
