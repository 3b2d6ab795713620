package search

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/explain/undefined"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// The runs that are watched for a function outside its domain.
const watchedRuns, watchedSteps = 32, 128

// remarkOnUndefined says where a simulated run takes a function of its plant, or of the claim's atoms, outside its domain.
func (s *searcher) remarkOnUndefined(ctx context.Context) {
	if len(s.claim.Prefix) == 0 || !slices.ContainsFunc(s.claim.Terms, undefined.IsPartial) {
		return
	}
	problem := s.never(len(s.claim.Prefix), model.Nothing())
	var atoms []model.Piecewise
	for _, atom := range s.claim.Atoms {
		atoms = append(atoms, model.If(atom.Set, model.Smooth(poly.Int(1)), model.Piecewise{}))
	}
	machine, err := simulate.New(ctx, problem, s.Scaling)
	if err != nil {
		return
	}
	runs := undefined.NewRuns(problem, s.Scaling, atoms...)
	for _, scenario := range machine.Pool(ctx, watchedRuns) {
		var points []numeric.Point
		machine.Visit(scenario, watchedSteps, func(x numeric.Point) { points = append(points, slices.Clone(x)) })
		if note, found := runs.Note("A simulated run", points); found {
			s.result.Undefined = note
			return
		}
	}
}
