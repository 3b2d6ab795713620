package prover

import (
	"context"
	"errors"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/branch"
)

func byFewBoxes(ctx context.Context, c connected, b connectedBudget) (*proof.Fact, error) {
	return c.branch(ctx, b.fewBoxes)
}

func byManyBoxes(ctx context.Context, c connected, b connectedBudget) (*proof.Fact, error) {
	return c.branch(ctx, b.manyBoxes)
}

func (c connected) branch(ctx context.Context, boxes int) (*proof.Fact, error) {
	tree, used, err := branch.ProveEmpty(ctx, c.prover.system, c.cube, boxes)
	if _, isSolved := errors.AsType[*branch.SolutionError](err); isSolved {
		return nil, ErrInhabited
	}
	if err != nil {
		return nil, err
	}
	fact := &proof.Fact{Boxes: tree}
	for _, i := range used {
		fact.Constraints = append(fact.Constraints, c.cube[i])
	}
	return fact, nil
}
