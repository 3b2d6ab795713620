package prover

import (
	"context"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// factOrLikeness proves once the conjunctions that differ only by names, as those of a network's equal parts do.
func (p *Prover) factOrLikeness(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	vars := model.All(cube).Vars()
	if p.system.Width() <= numeric.ManyVariables || len(vars) > numeric.ManyVariables || slices.ContainsFunc(vars, model.IsTerm) {
		return p.fact(ctx, cube)
	}
	byRank := func(v poly.Var) poly.Var { return poly.Var(slices.Index(vars, v)) }
	var key strings.Builder
	for _, c := range cube {
		key.WriteString(c.Set().Rename(byRank).String() + ",")
	}
	if like, known := p.likenesses[key.String()]; known {
		return renamed(like, func(rank poly.Var) poly.Var { return vars[rank] }), nil
	}
	fact, err := p.fact(ctx, cube)
	if err == nil && isIdentity(fact) {
		p.likenesses[key.String()] = renamed(fact, byRank)
	}
	return fact, err
}
