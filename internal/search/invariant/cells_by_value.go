package invariant

import (
	"context"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

const (
	// The most cells of one location, each of which is a case of every obligation.
	fewValueCells, manyValueCells = 16, 256
	// maxValueBits tells a discrete value from a point on an orbit, whose digits grow at each step.
	maxValueBits = 32
)

func cellsByValue(ctx context.Context, s *Search, _ Budget) (findings, error) {
	return s.uniteValues(ctx, 0, fewValueCells)
}

// hasCounter reports whether some state could take many values and still come back, by a reset or a remainder.
func hasCounter(s *Search, budget Budget) bool {
	return !budget.Quick && slices.ContainsFunc(s.states(), func(v poly.Var) bool {
		law := s.clauses.System.Law(v)
		return !s.isDriven(v) && (law.Split != nil || slices.ContainsFunc(law.Vars(), model.IsTerm))
	})
}

func cellsByCount(ctx context.Context, s *Search, _ Budget) (findings, error) {
	return s.uniteValues(ctx, fewValueCells, manyValueCells)
}

// uniteValues finds a union with a cell for each value of the discrete states, if that has more cells than have been
// tried. It takes all states for discrete, and then drops those that turn out to take too many values.
func (s *Search) uniteValues(ctx context.Context, tried, most int) (findings, error) {
	discrete := slices.DeleteFunc(s.states(), s.isDriven)
	for len(discrete) > 0 && len(discrete) <= fewStates {
		r, continuous, err := s.valueCells(ctx, discrete, most)
		if err != nil {
			return findings{}, err
		}
		if r != nil && r.mostCells() <= tried {
			break
		}
		if r != nil {
			unions, err := s.unite(ctx, r)
			return findings{inductive: unions}, err
		}
		discrete = slices.DeleteFunc(discrete, func(v poly.Var) bool { return slices.Contains(continuous, v) })
	}
	return findings{}, nil
}

// isDriven reports whether a state follows an input that ranges over a continuum. A witness may give it a few
// values for a while, but that does not make it discrete.
func (s *Search) isDriven(v poly.Var) bool {
	system := s.clauses.System
	return !system.PlantOf(system.TraceOf(v)).InputSet.HasUnion() && slices.ContainsFunc(system.Law(v).Pieces(), func(piece model.Piece) bool {
		return !s.readsStates(piece.Value.Vars())
	})
}

// valueCells follows the transitions from value to value. It gives up on meeting states that take too many, and names those.
func (s *Search) valueCells(ctx context.Context, discrete []poly.Var, most int) (r *refinement, continuous []poly.Var, err error) {
	r = s.refinement()
	values := map[poly.Var][]string{}
	for from := proof.Outside; from < len(r.cells); from++ {
		source := cell{location: proof.Outside}
		if from != proof.Outside {
			source = r.cells[from]
		}
		for _, transition := range s.clauses.Transitions {
			if transition.From != source.location {
				continue
			}
			cases, err := s.Scaling.Region().Cases(ctx, append([]model.Set{source.valuation, s.Set(transition.From)}, transition.Given...)...)
			if err != nil {
				return nil, nil, err
			}
			since := len(r.Transitions)
			arrival := s.clauses.Arrival(transition)
			for _, step := range slices.DeleteFunc(cases, seemsEmpty) {
				var equations []model.Set
				for _, v := range discrete {
					value := step.Substitute(poly.Variable(arrival(v)))
					equations = append(equations, model.Smooth(value).Defines(v))
					if value.Degree() > 0 || value.Bits() > maxValueBits {
						continuous = append(continuous, v)
					} else if !slices.Contains(values[v], value.String()) {
						values[v] = append(values[v], value.String())
					}
				}
				if len(continuous) > 0 {
					return nil, continuous, nil
				}
				target := cell{location: transition.To, valuation: model.And(equations...)}
				r.connect(transition, from, target, since, source.valuation, target.valuation.Rename(arrival))
			}
		}
		if r.mostCells() > most {
			busiest := slices.MaxFunc(slices.Sorted(maps.Keys(values)), func(u, v poly.Var) int { return len(values[u]) - len(values[v]) })
			return nil, []poly.Var{busiest}, nil
		}
	}
	return r, nil, nil
}
