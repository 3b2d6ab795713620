package invariant

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxDrifts bounds the drifts whose signs are tried, since each multiplies the candidates.
const maxDrifts = 4

func hasSteadyDrifts(s *Search, _ Budget) bool {
	return !s.hasManyStates() && len(s.steadyDrifts()) > 0
}

// drifts proposes each sign of each steady drift, and each piece of the manifest unless the drift has that sign.
func drifts(_ context.Context, s *Search, _ Budget) (findings, error) {
	var candidates []model.Set
	pieces := slices.DeleteFunc(s.pieces(), func(piece model.Set) bool { return piece.Kind() != model.Basic })
	for _, drift := range s.steadyDrifts() {
		for _, signs := range []model.Signs{model.Positive, model.Negative} {
			sign := model.Where(drift, signs)
			candidates = append(candidates, sign)
			for _, piece := range pieces {
				if !piece.Constraint().IsEquality() {
					candidates = append(candidates, model.Or(sign, piece))
				}
			}
		}
	}
	return findings{candidates: s.everywhere(candidates...), tentative: true}, nil
}

// steadyDrifts lists the amounts by which a step moves a state, where they read only states that never change.
func (s *Search) steadyDrifts() (drifts []poly.Poly) {
	system := s.clauses.System
	changes := func(v poly.Var) bool {
		return !slices.Contains(s.states(), v) || !system.Law(v).Equal(model.Smooth(poly.Variable(v)))
	}
	for _, v := range s.states() {
		for _, piece := range system.Law(v).Pieces() {
			drift, _ := piece.Value.Sub(poly.Variable(v)).Primitive()
			isSteady := drift.Degree() > 0 && !slices.ContainsFunc(system.Leaves(drift.Vars()), changes)
			if isSteady && len(drifts) < maxDrifts && !slices.ContainsFunc(drifts, drift.Equal) {
				drifts = append(drifts, drift)
			}
		}
	}
	return drifts
}
