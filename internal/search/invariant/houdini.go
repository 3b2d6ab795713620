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
		kept, err := s.survivors(ctx, k, atSource(alive, transition), alive[transition.To])
		if err != nil {
			return err
		}
		alive[transition.To] = kept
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

// survivors returns the candidates that no step of a transition, from inside the assumed sets, is seen to leave.
func (s *Search) survivors(ctx context.Context, k int, assumed, candidates []model.Set) (kept []model.Set, err error) {
	transition := s.clauses.Transitions[k]
	source := model.And(s.Set(transition.From), model.And(assumed...))
	if source.IsNothing() {
		return candidates, nil
	}
	whole := &wholeStep{Search: s, transition: k, assumed: assumed, source: source}
	var isLeft []bool
	if s.isNetwork(ctx, k) {
		isLeft = s.leftLocally(ctx, whole, candidates)
	} else {
		if err := whole.prepare(ctx); err != nil {
			return nil, err
		}
		for _, candidate := range candidates {
			isLeft = append(isLeft, whole.leaves(ctx, candidate))
		}
	}
	for i, candidate := range candidates {
		if isLeft[i] {
			s.refused[located{transition.To, candidate.String()}] = transition.Name
		} else {
			kept = append(kept, candidate)
		}
	}
	return kept, nil
}

// wholeStep tests candidates against a transition with all its constraints, from inside some assumed sets.
type wholeStep struct {
	*Search
	transition int
	assumed    []model.Set
	// source is what is known before the step: the set of its location, and the assumed ones.
	source     model.Set
	isPrepared bool
	err        error
	inhabited  []*numeric.Region
	// found holds the steps seen so far. One often breaks many candidates, so each is tried on the rest.
	found []numeric.Point
}

func (w *wholeStep) prepare(ctx context.Context) error {
	if w.isPrepared {
		return w.err
	}
	w.isPrepared = true
	var cases []*numeric.Region
	cases, w.err = w.casesOf(ctx, w.transition, w.assumed...)
	for _, r := range cases {
		if at, found := r.Find(); found {
			w.found = append(w.found, r.Extend(at))
			w.inhabited = append(w.inhabited, r)
		}
	}
	return w.err
}

// seemsTaken leaves the unions out, for a transition whose cases cannot be listed.
func (w *wholeStep) seemsTaken(ctx context.Context) bool {
	transition := w.clauses.Transitions[w.transition]
	return !w.seemsToHold(ctx, proof.Obligation{Given: withoutUnions(model.And(w.source, model.And(transition.Given...)))})
}

// leaves reports whether some step may end outside a candidate.
func (w *wholeStep) leaves(ctx context.Context, candidate model.Set) bool {
	if w.prepare(ctx) != nil {
		return !candidate.IsNothing() || w.seemsTaken(ctx)
	}
	arrived := candidate.Rename(w.clauses.Arrival(w.clauses.Transitions[w.transition]))
	compiled := w.Scaling.Set(arrived)
	if slices.ContainsFunc(w.found, func(at numeric.Point) bool { return compiled.Cost(at, numeric.Judge{}) >= clearMiss }) {
		return true
	}
	outside := arrived.Not()
	for _, r := range w.inhabited {
		at, met, err := r.Meets(ctx, outside)
		if met {
			w.found = append(w.found, at)
		}
		if met || err != nil {
			return true
		}
	}
	return false
}
