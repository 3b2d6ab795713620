package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxBoxedStates is the most states for which a guess is worth its sum-of-squares programs, which often fail.
const maxBoxedStates = 6

// boxRadii are in scaled states, in which the manifest's own numbers lie within about 1.
var boxRadii = []int64{5, 20}

func needsBox(s *searcher, budget reachBudget) bool {
	return mayLookBeyondDomain(s, budget) && s.claim.IsNonlinear() && len(s.claim.Prefix) > 1 && len(s.claim.States) <= maxBoxedStates
}

// boxedReach looks for an invariant within each box in turn.
func boxedReach(ctx context.Context, s *searcher, budget reachBudget) (reach model.Set, err error) {
	for _, radius := range boxRadii {
		var faces []model.Set
		for _, v := range s.claim.StateVars(0) {
			z := s.Scaling.ScaledVariable(v)
			faces = append(faces, model.Where(z.Sub(poly.Int(radius)), model.NonPositive), model.Where(z.Add(poly.Int(radius)), model.NonNegative))
		}
		reach, err = s.reachWithin(ctx, model.And(faces...), budget.degree)
		if err == nil {
			break
		}
	}
	return reach, err
}
