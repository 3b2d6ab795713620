package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func hasDomainToProve(s *searcher, _ reachBudget) bool { return task.HasDomainToProve(&s.claim.System) }

func wholeDomain(ctx context.Context, s *searcher, _ reachBudget) (model.Set, error) {
	return s.claim.Domain, s.proveReach(ctx, s.claim.Domain)
}

func domainSubset(ctx context.Context, s *searcher, budget reachBudget) (model.Set, error) {
	return s.reachWithin(ctx, s.claim.Domain, budget.degree)
}
