package prover

import (
	"context"
	"slices"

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

// maxExactProducts bounds a linear program that has no floating point to narrow it.
const maxExactProducts = 96

// everyProduct lists each equality, and the products of inequalities up to the degree of the constraints. It stops
// once they are too many.
func (c *conjunction) everyProduct() (products [][]int) {
	var extend func(factors, rows []int, room int)
	extend = func(factors, rows []int, room int) {
		for k, i := range rows {
			degree := max(c.region.G[i].Degree(), 1)
			isEquality := c.region.Cube[i].IsEquality()
			if degree > room || isEquality && len(factors) > 0 || len(products) > maxExactProducts {
				continue
			}
			longer := append(slices.Clip(factors), i)
			products = append(products, longer)
			if !isEquality {
				extend(longer, rows[k:], room-degree)
			}
		}
	}
	extend(nil, c.rows, c.degree)
	return products
}

func hasFewProducts(c *conjunction, _ budget) bool {
	count := len(c.everyProduct())
	return !c.seemsInhabited && len(c.rows) < count && count <= maxExactProducts
}

func byEveryProduct(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
	return farkas.ProveEmpty(ctx, c.region.System, c.everyProduct())
}
