package invariant

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// offer proposes the same parts for every location.
func (s *Search) offer(ctx context.Context, candidates []model.Set) error {
	return s.offerAt(ctx, slices.Repeat([][]model.Set{candidates}, s.clauses.Locations))
}

// offerAt adds the largest subset of the candidates that seems inductive. It drops each candidate that
// a step from inside all the others leaves, until none is left so (the Houdini algorithm).
func (s *Search) offerAt(ctx context.Context, candidates [][]model.Set) error {
	alive := make([][]model.Set, s.clauses.Locations)
	for _, m := range s.clauses.Transitions {
		alive[m.To] = s.novel(m.To, candidates[m.To])
	}
	stale := slices.Repeat([]bool{true}, len(s.clauses.Transitions))
	for k := slices.Index(stale, true); k >= 0; k = slices.Index(stale, true) {
		m := s.clauses.Transitions[k]
		if stale[k] = false; len(alive[m.To]) == 0 {
			continue
		}
		var assumed []model.Set
		if m.From != proof.Outside {
			assumed = alive[m.From]
		}
		cases, err := s.casesOf(ctx, k, assumed...)
		if err != nil {
			return err
		}
		before := len(alive[m.To])
		if alive[m.To] = s.survivors(ctx, m, cases, alive[m.To]); len(alive[m.To]) < before {
			for j, next := range s.clauses.Transitions {
				stale[j] = stale[j] || next.From == m.To
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for location, parts := range alive {
		s.admit(location, parts)
	}
	return nil
}

func (s *Search) admit(location int, parts []model.Set) {
	s.parts[location], s.admitted = slices.Concat(s.parts[location], parts), s.admitted+len(parts)
}

// novel lists, once each, the candidates that are worth trying at a location.
func (s *Search) novel(location int, candidates []model.Set) (fresh []model.Set) {
	if s.Set(location).IsNothing() {
		return nil
	}
	seen := map[string]bool{}
	for _, part := range s.parts[location] {
		seen[part.String()] = true
	}
	for _, part := range candidates {
		key, degree := part.String(), part.Degree()
		if !seen[key] && !s.unprovable[located{location, key}] && (part.IsNothing() || s.Low <= degree && degree <= s.High) {
			seen[key], fresh = true, append(fresh, part)
		}
	}
	return fresh
}

// casesOf lists the conjunctions of a transition from inside its source's set and some more sets. If there
// are too many, it assumes only the sets that are no unions.
func (s *Search) casesOf(ctx context.Context, transition int, more ...model.Set) ([]*numeric.Region, error) {
	m := s.clauses.Transitions[transition]
	assumed := model.And(s.Set(m.From), model.And(more...))
	if assumed.IsNothing() {
		return nil, nil
	}
	if s.steps == nil {
		s.steps = make([][]*numeric.Region, len(s.clauses.Transitions))
	}
	if s.steps[transition] == nil {
		steps, err := s.Scaling.Region().Cases(ctx, m.Given...)
		if err != nil {
			return nil, err
		}
		s.steps[transition] = append([]*numeric.Region{}, steps...)
	}
	var all []*numeric.Region
	for _, step := range s.steps[transition] {
		cases, err := step.Cases(ctx, assumed)
		if errors.Is(err, numeric.ErrTooManyCases) {
			cases, err = step.Cases(ctx, slices.DeleteFunc(slices.Clone(assumed.Conjuncts()), func(part model.Set) bool { return part.Kind() == model.Union })...)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, cases...)
	}
	return all, nil
}

// survivors returns the candidates that no step of the cases is seen to leave.
func (s *Search) survivors(ctx context.Context, m proof.Transition, cases []*numeric.Region, candidates []model.Set) (kept []model.Set) {
	// One step often breaks many candidates.
	var ends []numeric.Point
	cases = slices.DeleteFunc(slices.Clone(cases), func(r *numeric.Region) bool {
		at, found := r.Find()
		if found {
			ends = append(ends, r.Extend(at))
		}
		return !found
	})
	for _, part := range candidates {
		arrived := part.Rename(s.clauses.Arrival(m))
		compiled, outside := s.Scaling.Set(arrived), arrived.Not()
		broken := slices.ContainsFunc(ends, func(at numeric.Point) bool { return compiled.Cost(at, numeric.Judge{}) >= 2*numeric.Miss })
		broken = broken || slices.ContainsFunc(cases, func(r *numeric.Region) bool {
			at, met, err := r.Meets(ctx, outside)
			if met {
				ends = append(ends, at)
			}
			return met || err != nil
		})
		if broken {
			s.refused[located{m.To, part.String()}] = m.Name
		} else {
			kept = append(kept, part)
		}
	}
	return kept
}

// inhabited lists those cases of a transition that seem to have a point.
func (s *Search) inhabited(ctx context.Context, transition int, more ...model.Set) ([]*numeric.Region, error) {
	cases, err := s.casesOf(ctx, transition, more...)
	return slices.DeleteFunc(cases, func(r *numeric.Region) bool {
		_, found := r.Find()
		return !found
	}), err
}
