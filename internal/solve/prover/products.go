package prover

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
)

// fewVariables is the most over which products above the constraints' degree cost less than a sum of squares.
const fewVariables = 5

func postponesProducts(c *conjunction, b budget) bool {
	return isNonlinear(c, b) && c.degree < b.productDegree && c.dimension() > fewVariables
}

func byProducts(ctx context.Context, c *conjunction, b budget) (*proof.Fact, error) {
	highest := min(c.degree+1, b.productDegree)
	if postponesProducts(c, b) {
		highest = c.degree
	}
	for degree := 2; degree <= highest; degree++ {
		if fact, err := combine(ctx, c.region, c.rows, degree); err == nil {
			return fact, nil
		}
	}
	return nil, farkas.ErrNone
}

func byHighProducts(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	return combine(ctx, c.region, c.rows, c.degree+1)
}
