package proof

import (
	"context"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Check returns nil only if the proof is right: the problem's formula fails if the proof refutes it,
// and otherwise holds.
func Check(ctx context.Context, problem *model.Problem, p *Proof) error {
	problem, err := p.Extend(problem)
	if err != nil {
		return err
	}
	return Discharge(ctx, &problem.System, p.Obligations(ctx, problem), p.Facts)
}

// Extend returns the problem with the proof's own terms, and then with its foresight.
func (p *Proof) Extend(problem *model.Problem) (_ *model.Problem, err error) {
	extended := *problem
	if extended.System, err = problem.WithTerms(p.Terms); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return p.foreseeing(&extended)
}

// Obligations checks all that needs no fact, and yields the rest. The problem is the one that Extend returns.
func (p *Proof) Obligations(ctx context.Context, problem *model.Problem) Obligations {
	switch {
	case p.Format != Format:
	case p.Finite != nil:
		if p.Holds == nil && p.Negation == nil && p.Counterexample == nil {
			return p.replayed(ctx, problem)
		}
	case p.Holds != nil && p.Negation == nil && p.Counterexample == nil:
		return p.Holds.Obligations(ctx, problem)
	case p.Holds == nil && p.Negation != nil && p.Counterexample == nil:
		return p.Negation.Obligations(ctx, problem.Negated())
	case p.Holds == nil && p.Negation == nil && p.Counterexample != nil:
		return p.Counterexample.Obligations(ctx, problem)
	}
	return Failing(fmt.Errorf("%w: it needs format %d, and one of holds, negation, counterexample and finite", ErrMalformed, Format))
}

// replayed checks a finite-state certificate, which leaves no obligation.
func (p *Proof) replayed(ctx context.Context, problem *model.Problem) Obligations {
	if err := p.Finite.Check(ctx, problem); err != nil {
		return Failing(err)
	}
	return Chain()
}

// Discharge returns nil only if every fact is true and together they close every obligation.
func Discharge(ctx context.Context, system *model.System, obligations Obligations, facts []Fact) error {
	ledger := Ledger{System: system}
	for i := range facts {
		if err := ledger.Add(ctx, &facts[i]); err != nil {
			return fmt.Errorf("fact %d: %w", i, err)
		}
	}
	for obligation, err := range obligations {
		if err != nil {
			return err
		}
		if _, err := ledger.Settle(ctx, obligation, nil); err != nil {
			return fmt.Errorf("cannot show that %s: %w", obligation.Name, err)
		}
	}
	return nil
}
