package task

import (
	"context"
	"errors"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// HasDomainToProve reports whether a plant has a domain that may be assumed only once runs are shown to stay in it.
func HasDomainToProve(plant *model.Plant) bool {
	return !plant.Restrict && !plant.Domain.IsEverything()
}

// WithinDomains returns the part of each set that lies in the domain of its plant.
func WithinDomains(system *model.System, reach proof.Reach) proof.Reach {
	within := make(proof.Reach, len(system.Plants))
	for k, plant := range system.InUse {
		within[k] = model.And(plant.Domain, reach.Of(k)).Distinct()
	}
	return within
}

// Assumed returns the sets that the claim's traces are taken to stay in, given what a piece shows.
func (c *Claim) Assumed(shown proof.Reach) proof.Reach {
	if c.DomainUse != v1alpha1.DomainUseAssume {
		return shown
	}
	assumed := make(proof.Reach, len(c.Plants))
	for k, plant := range c.InUse {
		assumed[k] = model.And(shown.Of(k), plant.Domain)
	}
	return assumed
}

// Separation returns the clauses, with one location, whose set is a barrier common to all the claim's pairs.
func (c *Claim) Separation(traces *proof.Composition) *proof.Clauses {
	clauses := traces.Clauses(1)
	letter := traces.Letter(0)
	for _, pair := range c.Pairs {
		from, while := pair.From, pair.While
		if pair.IsFromStart() {
			from = model.And(from, traces.Start)
		}
		if pair.Timing == v1alpha1.TimingAtStart || pair.Timing == v1alpha1.TimingAlways {
			apart := proof.Obligation{Name: "from and avoid are apart", Bad: pair.Avoid, Given: []model.Set{from, letter}}
			clauses.Queries = append(clauses.Queries, proof.Query{Obligation: apart, At: proof.Outside})
		}
		if pair.Timing == v1alpha1.TimingAtStart {
			continue
		}
		if pair.Timing == v1alpha1.TimingAlways {
			// The barrier excludes avoid, so a step from inside it does not satisfy avoid.
			while = model.And(while, pair.Avoid.Not())
		}
		clauses.Transitions = append(clauses.Transitions,
			proof.Transition{Name: "from leads into the barrier", From: proof.Outside, Given: []model.Set{from, letter, traces.Step}},
			proof.Transition{Name: "runs stay inside the barrier", Given: []model.Set{while, letter, traces.Step}})
		excludes := proof.Obligation{Name: "the barrier excludes avoid", Bad: pair.Avoid, Given: []model.Set{letter}}
		clauses.Queries = append(clauses.Queries, proof.Query{Obligation: excludes})
	}
	return clauses
}

// Obligations yields what must be shown for a piece to prove a Pairs or Domain claim.
func (c *Claim) Obligations(piece *Piece) proof.Obligations {
	if c.Kind == v1alpha1.TaskDomain {
		return WithinDomains(&c.System, piece.Reach).Obligations(&c.System)
	}
	if err := proof.CheckPremises(&c.Problem, piece.Reach, piece.Witnesses); err != nil {
		return proof.Failing(err)
	}
	if piece.Witnesses.Modes() > 1 {
		return proof.Failing(proof.ErrModes)
	}
	reach := c.Assumed(piece.Reach)
	clauses := c.Separation(proof.Compose(&c.System, len(c.Prefix), reach, piece.Witnesses))
	return proof.Chain(
		piece.Reach.Obligations(&c.System),
		piece.Witnesses.Obligations(&c.Problem, reach, nil),
		proof.Induction{Name: "the barrier", Clauses: clauses, Sets: []model.Set{piece.Barrier}}.Obligations)
}

// Check returns nil only if the result's piece carries out the task, by the exact checker.
func Check(ctx context.Context, spec *v1alpha1.BarrierSearchSpec, result Result) error {
	claim, err := Compile(spec)
	if err != nil {
		return err
	}
	switch piece := result.Piece; {
	case piece == nil || claim.HasGoal() && piece.Whole == nil:
		return errors.New("the result holds no proof")
	case !claim.HasGoal():
		return proof.Discharge(ctx, &claim.System, claim.Obligations(piece), piece.Facts)
	case claim.Kind != v1alpha1.TaskFiniteState && piece.Whole.Refutes() != claim.Refutes:
		return fmt.Errorf("%w: it decides the formula the other way", proof.ErrMalformed)
	default:
		return proof.Check(ctx, &claim.Problem, piece.Whole)
	}
}
