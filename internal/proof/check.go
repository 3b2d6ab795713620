package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/model"
)

// Reasons for which an argument is rejected.
var (
	ErrAutomaton = errors.New("the automaton does not accept every violation of the formula")
	ErrLasso     = errors.New("an accepting lasso is not cut")
)

// Check returns nil only if the proof shows that the problem's formula holds.
func Check(ctx context.Context, problem *model.Problem, p *Proof) error {
	if p.Format != Format || p.Holds == nil {
		return fmt.Errorf("%w: it needs format %d and an argument", ErrMalformed, Format)
	}
	if !problem.IsUniversal() {
		return fmt.Errorf("%w: it has no witness for an existential trace", ErrMalformed)
	}
	argument := p.Holds
	if err := argument.validate(len(problem.Atoms)); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if err := automaton.Covers(ctx, argument.Automaton, automaton.Not(problem.Body)); err != nil {
		return fmt.Errorf("%w: %w", ErrAutomaton, err)
	}
	remainder, err := argument.Remainder(ctx)
	if err != nil {
		return err
	}
	if _, open := remainder.FindLasso(); open {
		return ErrLasso
	}
	obligations, err := argument.obligations(ctx, problem)
	if err != nil {
		return err
	}
	return Discharge(ctx, obligations, p.Facts)
}

// Discharge returns nil only if every fact is true and together they close every obligation.
func Discharge(ctx context.Context, obligations []Obligation, facts []Fact) error {
	var ledger Ledger
	for i := range facts {
		if err := ledger.Add(ctx, &facts[i]); err != nil {
			return fmt.Errorf("fact %d: %w", i, err)
		}
	}
	for _, obligation := range obligations {
		if _, err := ledger.Close(ctx, obligation.Empty(), nil); err != nil {
			return fmt.Errorf("cannot show that %s: %w", obligation.Name, err)
		}
	}
	return nil
}

func (a *Argument) validate(atoms int) error {
	if a.Automaton == nil {
		return errors.New("it has no automaton")
	}
	if err := a.Automaton.Validate(atoms); err != nil {
		return err
	}
	// Edges from the start state assume the initial set, which is true of the first step alone.
	if slices.ContainsFunc(a.Automaton.Edges, func(e automaton.Edge) bool { return e.To == automaton.Start }) {
		return errors.New("an edge enters the start state")
	}
	if len(a.Barriers) > MaxBarriers {
		return fmt.Errorf("it has more than %d barriers", MaxBarriers)
	}
	named := slices.Clone(a.Dead)
	for _, barrier := range a.Barriers {
		named = append(append(named, barrier.From...), barrier.Avoid...)
	}
	for _, edge := range named {
		if edge < 0 || edge >= len(a.Automaton.Edges) {
			return fmt.Errorf("there is no edge %d", edge)
		}
	}
	return nil
}

func (a *Argument) obligations(ctx context.Context, problem *model.Problem) ([]Obligation, error) {
	obligations, err := StaysIn(&problem.System, a.Reach, a.Reach)
	if err != nil {
		return nil, err
	}
	traces := Compose(&problem.System, len(problem.Prefix), a.Reach)
	for b, barrier := range a.Barriers {
		if err := traces.CheckScope(barrier.Set); err != nil {
			return nil, fmt.Errorf("barrier %d: %w", b, err)
		}
	}
	roles := a.roles()
	for i, edge := range a.Automaton.Edges {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		taken := problem.Guard(edge.Guard)
		if edge.From == automaton.Start {
			taken = model.And(taken, traces.Start)
		}
		if slices.Contains(a.Dead, i) {
			obligations = append(obligations, traces.Never(fmt.Sprintf("edge %d is never taken", i), taken))
			continue
		}
		for b, barrier := range a.Barriers {
			role, inside := roles[b][i], model.And(taken, barrier.Set)
			if role.enters {
				obligations = append(obligations, traces.LeadsInto(fmt.Sprintf("edge %d leads into barrier %d", i, b), taken, barrier.Set)...)
			}
			if role.keeps {
				obligations = append(obligations, traces.LeadsInto(fmt.Sprintf("edge %d keeps barrier %d", i, b), inside, barrier.Set)...)
			}
			if role.avoided {
				obligations = append(obligations, traces.Never(fmt.Sprintf("barrier %d excludes edge %d", b, i), inside))
			}
		}
	}
	return obligations, nil
}
