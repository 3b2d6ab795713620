package task

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

// Conditions are the steps with which a barrier for all of a claim's pairs must deal.
type Conditions struct {
	*proof.Composition
	// Overlap must hold at no step at all. Steps in Enter must lead into the barrier, steps in Keep must
	// not leave it, and no step in Avoid may start inside it.
	Overlap, Enter, Keep, Avoid model.Set
}

// Conditions returns the claim's conditions, for traces that are known to stay in reach.
func (c *Claim) Conditions(reach model.Set) *Conditions {
	if c.DomainUse == v1alpha1.DomainUseAssume {
		reach = model.And(reach, c.Domain)
	}
	traces := proof.Compose(&c.System, len(c.Prefix), reach)
	var never, enter, keep, avoid []model.Set
	for _, pair := range c.Pairs {
		from, while := pair.From, pair.While
		if pair.Timing == v1alpha1.TimingAtStart || pair.Timing == v1alpha1.TimingAfterStart {
			from = model.And(from, traces.Start)
		}
		if pair.Timing == v1alpha1.TimingAtStart || pair.Timing == v1alpha1.TimingAlways {
			never = append(never, model.And(pair.Avoid, from))
		}
		if pair.Timing == v1alpha1.TimingAlways {
			// The barrier excludes avoid, so a step from inside it does not satisfy avoid.
			while = model.And(while, pair.Avoid.Not())
		}
		if pair.Timing != v1alpha1.TimingAtStart {
			enter, keep, avoid = append(enter, from), append(keep, while), append(avoid, pair.Avoid)
		}
	}
	return &Conditions{traces, model.Or(never...), model.Or(enter...), model.Or(keep...), model.Or(avoid...)}
}

// Apart claims that the pairs' sets do not overlap.
func (c *Conditions) Apart() proof.Obligation {
	return c.Never("from and avoid do not overlap", c.Overlap)
}

// Inductive claims that runs enter goal and, from inside barrier, stay in it.
func (c *Conditions) Inductive(barrier, goal model.Set) []proof.Obligation {
	return slices.Concat(
		c.LeadsInto("from leads into the barrier", c.Enter, goal),
		c.LeadsInto("runs stay inside the barrier", model.And(c.Keep, barrier), goal))
}

// Excludes claims that the barrier does not meet avoid.
func (c *Conditions) Excludes(barrier model.Set) proof.Obligation {
	return c.Never("the barrier excludes avoid", model.And(c.Avoid, barrier))
}

// Obligations lists what must be shown for a piece to settle the claim.
func (c *Claim) Obligations(piece *Piece) ([]proof.Obligation, error) {
	if c.Kind == v1alpha1.TaskDomain {
		reach := model.And(c.Domain, piece.Reach)
		return proof.StaysIn(&c.System, reach, reach)
	}
	if !c.IsUniversal() {
		return nil, errors.New("the result has no witness for an existential trace")
	}
	obligations, err := proof.StaysIn(&c.System, piece.Reach, piece.Reach)
	if err != nil {
		return nil, err
	}
	conditions := c.Conditions(piece.Reach)
	if err := conditions.CheckScope(piece.Barrier); err != nil {
		return nil, fmt.Errorf("the barrier: %w", err)
	}
	obligations = append(obligations, conditions.Apart(), conditions.Excludes(piece.Barrier))
	return append(obligations, conditions.Inductive(piece.Barrier, piece.Barrier)...), nil
}

// Check returns nil only if the result's piece settles the task, by the exact checker.
func Check(ctx context.Context, spec *v1alpha1.BarrierSearchSpec, result Result) error {
	claim, err := Compile(spec)
	if err != nil {
		return err
	}
	if result.Piece == nil {
		return errors.New("the result holds no proof")
	}
	obligations, err := claim.Obligations(result.Piece)
	if err != nil {
		return err
	}
	return proof.Discharge(ctx, obligations, result.Piece.Facts)
}
