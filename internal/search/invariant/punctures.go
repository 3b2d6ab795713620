package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

const (
	// maxPunctures bounds the candidates that each double the cases.
	maxPunctures = 4
	// maxOrbit is the longest period of a rotation with a rational matrix in the plane.
	maxOrbit = 6
	// maxOrbiting is the most states for a union of boxes, whose complement has a case for each choice of faces.
	maxOrbiting = 6
)

// punctures proposes that states stay off a boundary, and that they stay in the orbit of the initial set.
// The manifest's own pieces may be inductive beside those.
func punctures(_ context.Context, s *Search, _ Budget) (findings, error) {
	pieces := s.pieces()
	candidates := slices.Concat(pieces, offBoundaries(pieces), s.orbitsOfStarts())
	return findings{candidates: s.everywhere(candidates...), tentative: true}, nil
}

func offBoundaries(pieces []model.Set) (all []model.Set) {
	seen := map[string]bool{}
	for _, piece := range pieces {
		c := piece.Constraint()
		if piece.Kind() == model.Basic && !seen[c.Key()] && len(seen) < maxPunctures {
			seen[c.Key()] = true
			all = append(all, c.WithSigns(model.NonZero).Set())
		}
	}
	return all
}

func (s *Search) orbitsOfStarts() (all []model.Set) {
	system := s.clauses.System
	if len(system.States) > maxOrbiting {
		return nil
	}
	for trace := range min(s.clauses.Traces, maxPunctures) {
		orbit := s.orbit(system.Alone(system.PlantIndex(trace)))
		if len(orbit) > 1 {
			all = append(all, model.Or(orbit...).Rename(system.OnTrace(trace)))
		}
	}
	return all
}

// orbit lists the sets from which runs come to the initial set, if a few steps bring that back to itself.
func (s *Search) orbit(system *model.System) []model.Set {
	sets := []model.Set{system.Starts(0, 1)}
	for system.IsAffine() && len(sets) <= maxOrbit && s.readsStates(sets[len(sets)-1].Vars()) {
		earlier := system.Before(sets[len(sets)-1])
		if earlier.Equal(sets[0]) {
			return sets
		}
		sets = append(sets, earlier)
	}
	return nil
}
