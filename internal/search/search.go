// Package search runs one task and returns a piece of proof. It is not trusted: what it reports as
// found has passed the exact checker, and is checked again as part of the whole proof.
package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

// Run carries out a task within its timeout. Every way of ending is an outcome.
func Run(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) (result task.Result) {
	began := time.Now()
	ctx, cancel := context.WithTimeout(ctx, task.Timeout(spec.Search))
	defer cancel()
	defer func() {
		// The numerics panic on a broken precondition. One search's fault must not end a whole suite.
		if cause := recover(); cause != nil {
			result = task.Result{Outcome: v1alpha1.OutcomeFailed, Message: fmt.Sprintf("Internal error: %v.", cause)}
		}
		result.Elapsed = time.Since(began)
	}()
	result, err := run(ctx, spec)
	var invalid *model.Error
	switch {
	case err == nil:
		return result
	case errors.As(err, &invalid):
		return task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: err.Error()}
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "Time ran out."}
	case ctx.Err() != nil:
		return task.Result{Outcome: v1alpha1.OutcomeCancelled, Message: "The search was cancelled."}
	}
	return task.Result{Outcome: v1alpha1.OutcomeNotFound, Message: "Cause: " + err.Error() + "."}
}

func run(ctx context.Context, spec *v1alpha1.BarrierSearchSpec) (task.Result, error) {
	claim, err := task.Compile(spec)
	if err != nil {
		return task.Result{}, err
	}
	var degrees degreeRange
	if degrees.low, degrees.high, err = task.Degrees(spec.Search); err != nil {
		return task.Result{}, err
	}
	p := &prover{frame: frameOf(claim)}
	if err := p.rejectEmptySets(ctx, &claim.System); err != nil {
		return task.Result{}, err
	}
	result := task.Result{Outcome: v1alpha1.OutcomeFound, Piece: &task.Piece{}}
	if claim.Kind == v1alpha1.TaskDomain {
		result.Message = "No run leaves the domain."
		result.Piece.Reach, err = p.domainSupport(ctx, &claim.System)
	} else {
		err = p.separate(ctx, claim, degrees, &result)
	}
	if err != nil {
		return result, err
	}
	obligations, err := claim.Obligations(result.Piece)
	if err != nil {
		return result, err
	}
	result.Piece.Facts, err = p.factsFor(ctx, obligations)
	return result, err
}

// separate fills in the result of a Pairs task.
func (p *prover) separate(ctx context.Context, claim *task.Claim, degrees degreeRange, result *task.Result) error {
	if !claim.IsUniversal() {
		return errors.New("this version finds barriers only where every quantifier is forall")
	}
	piece := result.Piece
	if claim.DomainUse == v1alpha1.DomainUseProve {
		if support, err := p.domainSupport(ctx, &claim.System); err == nil {
			piece.Reach = model.And(claim.Domain, support)
		}
	}
	s := barrierSearch{prover: p, claim: claim, conditions: claim.Conditions(piece.Reach), degrees: degrees}
	var err error
	if piece.Barrier, err = s.find(ctx); err != nil {
		return err
	}
	result.Message = "The sets do not meet, so no barrier is needed."
	if !piece.Barrier.IsEverything() && !s.conditions.Enter.IsNothing() {
		result.Message = "A barrier passed the exact checker."
		result.Degree, result.Barrier = piece.Barrier.Degree(), piece.Barrier.Format(claim.Name)
	}
	return nil
}

// rejectEmptySets fails if the system can be shown to have no run, since then every formula with
// only forall would hold.
func (p *prover) rejectEmptySets(ctx context.Context, system *model.System) error {
	sets := []struct {
		set          model.Set
		field, cause string
	}{
		{system.InputSet, "spec.system.inputs", "no input satisfies it"},
		{system.Domain, "spec.system.domain", "no state satisfies it"},
		{system.Starts(), "spec.system.initial", "no state of the domain satisfies it"},
	}
	for _, s := range sets {
		if p.prove(ctx, proof.Obligation{Bad: s.set}) == nil {
			return &model.Error{Field: s.field, Cause: s.cause}
		}
	}
	return ctx.Err()
}

// domainSupport shows that no run leaves the domain. It returns what the induction needs besides
// the domain itself, which is taken from the initial set.
func (p *prover) domainSupport(ctx context.Context, system *model.System) (model.Set, error) {
	stays := func(reach, goal model.Set) error {
		obligations, err := proof.StaysIn(system, reach, goal)
		if err != nil {
			return err
		}
		return p.prove(ctx, obligations...)
	}
	if stays(system.Domain, system.Domain) == nil {
		return model.Everything(), nil
	}
	support := model.And(inductiveSubset(candidates(system, system.Initial), func(all, one model.Set) bool {
		return stays(model.And(system.Domain, all), one) == nil
	})...)
	for _, bound := range system.Domain.Conjuncts() {
		if stays(model.And(system.Domain, support), bound) != nil {
			return support, fmt.Errorf("a step from inside the domain could not be shown to keep %s", bound.Format(system.Name))
		}
	}
	return support, nil
}

// factsFor closes the obligations and returns just the facts that this takes.
func (p *prover) factsFor(ctx context.Context, obligations []proof.Obligation) ([]proof.Fact, error) {
	var needed []*proof.Fact
	for _, obligation := range obligations {
		used, err := p.ledger.Close(ctx, obligation.Empty(), p.refute)
		if err != nil {
			return nil, fmt.Errorf("cannot show that %s: %w", obligation.Name, err)
		}
		for _, fact := range used {
			if !slices.Contains(needed, fact) {
				needed = append(needed, fact)
			}
		}
	}
	facts := make([]proof.Fact, len(needed))
	for i, fact := range needed {
		facts[i] = *fact
	}
	return facts, nil
}
