package search

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/model"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/sos"
)

// prover closes obligations, and remembers both the facts that it found and the cubes that it could not refute.
type prover struct {
	ledger proof.Ledger
	frame  sos.Frame
	failed map[string]error
}

// openCase is a conjunction that the prover could not refute.
type openCase struct {
	cube  []model.Constraint
	cause error
}

func (o *openCase) Error() string { return o.cause.Error() }
func (o *openCase) Unwrap() error { return o.cause }

func (p *prover) prove(ctx context.Context, obligations ...proof.Obligation) error {
	for _, obligation := range obligations {
		if _, err := p.ledger.Close(ctx, obligation.Empty(), p.refute); err != nil {
			return err
		}
	}
	return nil
}

// refute tries the cheap, exact method first.
func (p *prover) refute(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	var key strings.Builder
	for _, c := range cube {
		fmt.Fprintln(&key, c)
	}
	if err, known := p.failed[key.String()]; known {
		return nil, err
	}
	fact, err := farkas.Refute(ctx, cube)
	if errors.Is(err, farkas.ErrUndecided) {
		// The negated goal comes first in a cube, and the sum-of-squares prover wants it last.
		fact, err = sos.Refute(ctx, append(append([]model.Constraint{}, cube[1:]...), cube[0]), p.frame)
	}
	if err == nil {
		return fact, nil
	}
	if p.failed == nil {
		p.failed = map[string]error{}
	}
	p.failed[key.String()] = &openCase{cube, err}
	return nil, p.failed[key.String()]
}

// maxCases bounds the conditions of one sum-of-squares program.
const maxCases = 64

var errTooManyCases = fmt.Errorf("the sets split into more than %d cases", maxCases)

// cases lists the conjunctions whose union is the set, less those that are plainly empty.
func cases(ctx context.Context, set model.Set) ([][]model.Constraint, error) {
	cubes := [][]model.Constraint{nil}
	for _, conjunct := range set.Conjuncts() {
		options := [][]model.Constraint{{conjunct.Constraint()}}
		if conjunct.Kind() == model.Union {
			options = nil
			for _, part := range conjunct.Parts() {
				more, err := cases(ctx, part)
				if err != nil {
					return nil, err
				}
				options = append(options, more...)
			}
		}
		var grown [][]model.Constraint
		for _, cube := range cubes {
			for _, option := range options {
				if joined, consistent := conjoin(cube, option); consistent && (len(options) == 1 || !plainlyEmpty(ctx, joined)) {
					grown = append(grown, joined)
				}
			}
		}
		if cubes = grown; len(cubes) > maxCases {
			return nil, errTooManyCases
		}
	}
	var open [][]model.Constraint
	for _, cube := range cubes {
		if !plainlyEmpty(ctx, cube) {
			open = append(open, cube)
		}
	}
	return open, ctx.Err()
}

func plainlyEmpty(ctx context.Context, cube []model.Constraint) bool {
	_, err := farkas.Refute(ctx, cube)
	return err == nil
}

// conjoin joins two cubes, with one constraint for each polynomial.
func conjoin(cube, more []model.Constraint) (joined []model.Constraint, consistent bool) {
	joined = append(joined, cube...)
next:
	for _, c := range more {
		for i, known := range joined {
			if known.Key() == c.Key() {
				if joined[i] = c.WithSigns(c.Signs() & known.Signs()); joined[i].Signs() == 0 {
					return nil, false
				}
				continue next
			}
		}
		joined = append(joined, c)
	}
	return joined, true
}
