package prover

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// conjunction is what a strategy proves empty: some rows of a region. The first should be the negated goal.
type conjunction struct {
	prover *Prover
	region *numeric.Region
	rows   []int
	// degree is the highest among the rows, counting those that were then dropped as inessential.
	degree int
	// seemsInhabited says that floating point has found a point, though it may only be near a curved equality.
	seemsInhabited bool
	// effort is shared by all the cases of one conjunction.
	effort *effort
}

func (p *Prover) conjunction(region *numeric.Region, rows []int) *conjunction {
	c := &conjunction{prover: p, region: region, rows: rows}
	for _, i := range rows {
		c.degree = max(c.degree, region.G[i].Degree())
	}
	return c
}

func (c *conjunction) dimension() int { return c.region.Dimension(c.rows) }

func isLinear(c *conjunction, _ budget) bool    { return c.degree <= 1 }
func isNonlinear(c *conjunction, _ budget) bool { return c.degree > 1 }

// ProveEmpty returns a fact about some of the constraints. The first should be the negated goal.
func (p *Prover) ProveEmpty(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	return p.proveEmpty(ctx, cube, &effort{resorts: lastResorts, cases: maxCases, programs: maxPrograms})
}

func (p *Prover) proveEmpty(ctx context.Context, cube []model.Constraint, left *effort) (*proof.Fact, error) {
	region := p.Scaling.Region(cube...)
	components := region.Components()
	if fact, err := p.conjunction(region, slices.Concat(components...)).try(ctx, shortcuts); err == nil {
		return fact, nil
	}
	failure := ErrInhabited
	var doubts []*conjunction
	for _, component := range components {
		for _, rows := range nearestFirst(region, component) {
			part := p.conjunction(region, rows)
			part.effort = left
			_, part.seemsInhabited = region.FindFrom(rows, p.Scaling.Origin())
			if part.isInDoubt() {
				whole := *part
				doubts = append(doubts, &whole)
			}
			if part.seemsInhabited {
				continue
			}
			if part.degree > 1 {
				part.rows = region.Essential(rows)
			}
			fact, err := part.try(ctx, strategies)
			if err == nil || ctx.Err() != nil {
				return fact, ctx.Err()
			}
			failure = err
		}
	}
	for _, part := range doubts {
		if region.Touches(part.rows) {
			continue
		}
		if fact, err := part.try(ctx, left.resorts); err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
	}
	return nil, failure
}

// nearestFirst lists the rows over the goal's own variables, which are often all that it needs, and then all the rows.
func nearestFirst(region *numeric.Region, rows []int) [][]int {
	if near := region.Within(rows, region.G[rows[0]].Vars()); len(near) < len(rows) {
		return [][]int{near, rows}
	}
	return [][]int{rows}
}

// try returns the first fact that a table finds, or else its last failure. That a linear program found nothing
// says least, and so hides no other failure.
func (c *conjunction) try(ctx context.Context, rows table) (*proof.Fact, error) {
	failure := farkas.ErrNone
	for row := range rows.Applicable(ctx, c, fullBudget) {
		fact, err := row.Try(ctx, c, fullBudget, slog.Int("constraints", len(c.rows)), slog.Int("degree", c.degree))
		if err == nil || ctx.Err() != nil {
			return fact, err
		}
		if !errors.Is(err, farkas.ErrNone) {
			failure = err
		}
	}
	return nil, failure
}
