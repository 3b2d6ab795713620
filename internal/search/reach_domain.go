package search

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

func hasDomainToProve(s *searcher, _ reachBudget) bool { return task.HasDomainToProve(s.plant()) }

func wholeDomain(ctx context.Context, s *searcher, _ reachBudget) (model.Set, error) {
	domain := s.plant().Domain
	_, err := s.Facts(ctx, s.staysIn(domain, model.Everything()).Obligations)
	return domain, err
}

func domainSubset(ctx context.Context, s *searcher, budget reachBudget) (model.Set, error) {
	return s.reachWithin(ctx, s.plant().Domain, budget.degree)
}
