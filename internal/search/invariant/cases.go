package invariant

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// casesOf lists the conjunctions of a transition from inside its source's set and some more sets. If there
// are too many, it assumes only the sets that are no unions.
func (s *Search) casesOf(ctx context.Context, k int, more ...model.Set) ([]*numeric.Region, error) {
	transition := s.clauses.Transitions[k]
	assumed := model.And(s.Set(transition.From), model.And(more...))
	if assumed.IsNothing() {
		return nil, nil
	}
	steps, err := s.ownCases(ctx, k)
	// What is assumed may decide the switches, as bounds do that keep each part out of saturation.
	if all := append([]model.Set{assumed}, transition.Given...); err != nil && s.switchesApart(ctx, transition.Given...) && !s.switchesApart(ctx, all...) {
		return s.Scaling.Region().RoughCases(ctx, all...)
	}
	if err != nil {
		return nil, err
	}
	var all []*numeric.Region
	for _, step := range steps {
		cases, err := step.RoughCases(ctx, assumed)
		if errors.Is(err, numeric.ErrTooManyCases) {
			cases, err = step.Cases(ctx, withoutUnions(assumed)...)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, cases...)
	}
	return all, nil
}

// ownCases lists the conjunctions of a transition, whatever holds at its source.
func (s *Search) ownCases(ctx context.Context, k int) ([]*numeric.Region, error) {
	if s.tooManyCases[k] {
		return nil, numeric.ErrTooManyCases
	}
	if s.steps[k] == nil {
		given := s.clauses.Transitions[k].Given
		if s.tooManyCases[k] = !s.clauses.Transitions[k].Instant && s.switchesApart(ctx, given...); s.tooManyCases[k] {
			return nil, numeric.ErrTooManyCases
		}
		steps, err := s.Scaling.Region().RoughCases(ctx, given...)
		if err != nil {
			s.tooManyCases[k] = errors.Is(err, numeric.ErrTooManyCases)
			return nil, err
		}
		s.steps[k] = append([]*numeric.Region{}, steps...)
	}
	return s.steps[k], nil
}

func withoutUnions(set model.Set) []model.Set {
	return slices.DeleteFunc(slices.Clone(set.Conjuncts()), func(conjunct model.Set) bool { return conjunct.Kind() == model.Union })
}

// inhabited lists those cases of a transition that seem to have a point.
func (s *Search) inhabited(ctx context.Context, k int, more ...model.Set) ([]*numeric.Region, error) {
	cases, err := s.casesOf(ctx, k, more...)
	return slices.DeleteFunc(cases, seemsEmpty), err
}

func seemsEmpty(r *numeric.Region) bool {
	_, found := r.Find()
	return !found
}
