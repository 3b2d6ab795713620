// Package prover closes obligations with exact facts, by the cheapest strategy that works.
package prover

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ErrInhabited says that a set which should be empty seems to have a point.
var ErrInhabited = errors.New("a point seems to break it")

// Prover remembers both the facts that it found and the conjunctions that it could not prove empty.
type Prover struct {
	Scaling *numeric.Scaling
	system  *model.System
	ledger  proof.Ledger
	failed  map[string]error
	// likenesses has facts whose variables are numbered by rank, by the text of their conjunction.
	likenesses map[string]*proof.Fact
}

// New returns a prover for obligations about a problem.
func New(problem *model.Problem) *Prover {
	return &Prover{
		system: &problem.System, ledger: proof.Ledger{System: &problem.System}, Scaling: numeric.NewScaling(problem),
		failed: map[string]error{}, likenesses: map[string]*proof.Fact{},
	}
}

// Open is an obligation that could not be closed, with the case that was left.
type Open struct {
	Name  string
	Cube  []model.Constraint
	cause error
}

func (o *Open) Error() string { return fmt.Sprintf("cannot show that %s (%v)", o.Name, o.cause) }
func (o *Open) Unwrap() error { return o.cause }

// Prove closes an obligation, and returns the facts that it used. Unless the context ends or a limit is
// passed, its error is an *Open.
func (p *Prover) Prove(ctx context.Context, obligation proof.Obligation) ([]*proof.Fact, error) {
	return p.ledger.Settle(ctx, obligation, func(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
		var key strings.Builder
		for _, c := range cube {
			key.WriteString(c.String() + ",")
		}
		if cause, known := p.failed[key.String()]; known {
			return nil, &Open{obligation.Name, cube, cause}
		}
		fact, err := p.factOrLikeness(ctx, cube)
		if err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
		p.failed[key.String()] = err
		return nil, &Open{obligation.Name, cube, err}
	})
}

// Around returns the part of an obligation that is near its claim, if the claim reads few variables.
func (p *Prover) Around(obligation proof.Obligation) (near proof.Obligation, isNarrow bool) {
	return p.ledger.Around(obligation)
}

// Knows reports whether the facts found so far close an obligation.
func (p *Prover) Knows(ctx context.Context, obligation proof.Obligation) bool {
	_, err := p.ledger.Settle(ctx, obligation, nil)
	return err == nil
}

// Facts closes the obligations and returns just the facts that this takes.
func (p *Prover) Facts(ctx context.Context, obligations proof.Obligations) ([]proof.Fact, error) {
	return Gather(obligations, func(o proof.Obligation) ([]*proof.Fact, error) { return p.Prove(ctx, o) })
}

// Gather lists, once each, the facts by which a function closes the obligations.
func Gather(obligations proof.Obligations, settle func(proof.Obligation) ([]*proof.Fact, error)) ([]proof.Fact, error) {
	var facts []proof.Fact
	listed := map[*proof.Fact]bool{}
	for obligation, err := range obligations {
		if err != nil {
			return nil, err
		}
		used, err := settle(obligation)
		if err != nil {
			return nil, err
		}
		for _, fact := range used {
			if !listed[fact] {
				listed[fact] = true
				facts = append(facts, *fact)
			}
		}
	}
	return facts, nil
}
