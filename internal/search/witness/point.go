package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// The most parts of a set that atoms mark, cases of each part, and corners of each case.
	maxParts   = 7
	maxCases   = 8
	maxCorners = 8
	// cornersPerVariable is enough draws to meet most corners of a box in one or two variables.
	cornersPerVariable = 4
	// pointRounding is the scaled distance within which a point is moved to short numbers.
	pointRounding = 1e-2
)

// tracePoints are exact starts and inputs of one trace. The first of each is a middle.
type tracePoints struct{ starts, inputs []assignments }

func points(_ context.Context, t target, _ budget) ([]assignments, error) {
	own := t.points[t.trace]
	return slices.Concat(own.starts, own.inputs), nil
}

func (s *synthesis) findPoints(ctx context.Context, trace int) tracePoints {
	return tracePoints{
		starts: s.pointsOf(ctx, s.StateVars(trace), s.Starts(trace, trace+1)),
		inputs: s.pointsOf(ctx, s.InputVars(trace), s.LegalInputs(trace, trace+1)),
	}
}

// pointsOf lists exact points of a set: its middle, some corners, and the middle of each part that an atom marks.
func (s *synthesis) pointsOf(ctx context.Context, vars []poly.Var, set model.Set) []assignments {
	all := s.sample(ctx, vars, min(cornersPerVariable*len(vars), maxCorners), set)
	for _, part := range s.markedParts(vars) {
		all = append(all, s.sample(ctx, vars, 0, set, part)...)
	}
	return all
}

// sample lists the middle and some random corners of each case of an intersection.
func (s *synthesis) sample(ctx context.Context, vars []poly.Var, corners int, sets ...model.Set) (all []assignments) {
	random := numeric.Seeded()
	cases, _ := s.scaling.Region().Cases(ctx, sets...) // if there are too many, the first will do
	for _, region := range cases[:min(len(cases), maxCases)] {
		sampler, found := region.Sampler(vars)
		if !found {
			continue
		}
		drawn := []numeric.Point{sampler.Middle()}
		for range corners {
			drawn = append(drawn, sampler.Corner(random))
		}
		for _, at := range drawn {
			if exact, found := sampler.Exact(at, pointRounding); found {
				all = append(all, assign(vars, sampler.Symbolic(exact)))
			}
		}
	}
	return all
}

// markedParts lists the atoms and their negations, as far as they say something about the given variables alone.
func (s *synthesis) markedParts(vars []poly.Var) (parts []model.Set) {
	for _, atom := range s.Atoms {
		for _, set := range []model.Set{atom.Set, atom.Set.Not()} {
			part := set.Relaxed(func(v poly.Var) bool { return slices.Contains(vars, v) })
			if len(parts) < maxParts && !part.IsEverything() && !slices.ContainsFunc(parts, part.Equal) {
				parts = append(parts, part)
			}
		}
	}
	return parts
}
