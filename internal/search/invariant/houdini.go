package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// clearMiss is how far outside a candidate a step must end to count against it without a closer look.
const clearMiss = 2 * numeric.Miss

// offer adds the largest subset of the candidates, given by location, that seems inductive. It drops each candidate
// that a step from inside all the others leaves, until none is left so (the Houdini algorithm).
func (s *Search) offer(ctx context.Context, candidates [][]model.Set) error {
	alive := make([][]model.Set, s.clauses.Locations)
	for _, transition := range s.clauses.Transitions {
		alive[transition.To] = s.novel(transition.To, candidates[transition.To])
	}
	stale := slices.Repeat([]bool{true}, len(s.clauses.Transitions))
	for k := slices.Index(stale, true); k >= 0; k = slices.Index(stale, true) {
		transition := s.clauses.Transitions[k]
		stale[k] = false
		before := len(alive[transition.To])
		if before == 0 {
			continue
		}
		cases, err := s.casesOf(ctx, k, atSource(alive, transition)...)
		if err != nil {
			return err
		}
		alive[transition.To] = s.survivors(ctx, transition, cases, alive[transition.To])
		if len(alive[transition.To]) == before {
			continue
		}
		for j, next := range s.clauses.Transitions {
			stale[j] = stale[j] || next.From == transition.To
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for location, lemmas := range alive {
		s.admit(location, lemmas)
	}
	return nil
}

// atSource picks, from sets by location, those of the location that a transition leaves.
func atSource(sets [][]model.Set, transition proof.Transition) []model.Set {
	if transition.From == proof.Outside {
		return nil
	}
	return sets[transition.From]
}

func (s *Search) admit(location int, lemmas []model.Set) {
	s.lemmas[location] = slices.Concat(s.lemmas[location], lemmas)
	s.admitted += len(lemmas)
}

// novel lists, once each, the candidates that are worth trying at a location.
func (s *Search) novel(location int, candidates []model.Set) (fresh []model.Set) {
	if s.Set(location).IsNothing() {
		return nil
	}
	seen := map[string]bool{}
	for _, lemma := range s.lemmas[location] {
		seen[lemma.String()] = true
	}
	for _, candidate := range candidates {
		key := candidate.String()
		switch degree := candidate.Degree(); {
		case seen[key] || s.unprovable[located{location, key}]:
		case degree > s.options.Budget.High:
			s.heldBack = true
		case degree >= s.options.Budget.Low || candidate.IsNothing():
			seen[key] = true
			fresh = append(fresh, candidate)
		}
	}
	return fresh
}

// survivors returns the candidates that no step of the cases is seen to leave.
func (s *Search) survivors(ctx context.Context, transition proof.Transition, cases []*numeric.Region, candidates []model.Set) (kept []model.Set) {
	// One step often breaks many candidates, so each one that is found is tried on the rest.
	var steps []numeric.Point
	var inhabited []*numeric.Region
	for _, r := range cases {
		if at, found := r.Find(); found {
			steps = append(steps, r.Extend(at))
			inhabited = append(inhabited, r)
		}
	}
	isLeft := func(arrived model.Set) bool {
		compiled := s.Scaling.Set(arrived)
		if slices.ContainsFunc(steps, func(at numeric.Point) bool { return compiled.Cost(at, numeric.Judge{}) >= clearMiss }) {
			return true
		}
		outside := arrived.Not()
		for _, r := range inhabited {
			at, met, err := r.Meets(ctx, outside)
			if met {
				steps = append(steps, at)
			}
			if met || err != nil {
				return true
			}
		}
		return false
	}
	for _, candidate := range candidates {
		if isLeft(candidate.Rename(s.clauses.Arrival(transition))) {
			s.refused[located{transition.To, candidate.String()}] = transition.Name
		} else {
			kept = append(kept, candidate)
		}
	}
	return kept
}
