package invariant

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// equalities finds the affine equalities of each location exactly. Each location begins with all of them, the
// false one 1 == 0 included, and keeps those that every transition into it keeps (Karr's analysis).
func equalities(ctx context.Context, s *Search, _ Budget) (findings, error) {
	all := []poly.Poly{poly.Int(1)}
	for _, v := range s.states() {
		all = append(all, poly.Variable(v))
	}
	// zeros holds, by location, a basis of the polynomials that may be 0 there, and sets says that they are.
	zeros := make([][]poly.Poly, s.clauses.Locations)
	sets := make([][]model.Set, s.clauses.Locations)
	for _, transition := range s.clauses.Transitions {
		zeros[transition.To] = all
		sets[transition.To] = []model.Set{model.Nothing()}
	}
	for changed := true; changed; {
		changed = false
		for k, transition := range s.clauses.Transitions {
			kept, err := s.zeroAfter(ctx, k, zeros[transition.To], atSource(sets, transition))
			if err != nil {
				return findings{preliminary: true}, err
			}
			if len(kept) < len(zeros[transition.To]) {
				changed = true
				sets[transition.To] = areZero(kept)
			}
			zeros[transition.To] = kept
		}
	}
	return findings{candidates: sets, preliminary: true}, nil
}

// zeroAfter returns a basis of the combinations of some polynomials that are 0 after each step of a transition.
func (s *Search) zeroAfter(ctx context.Context, k int, zeros []poly.Poly, assumed []model.Set) ([]poly.Poly, error) {
	if len(zeros) == 0 {
		return nil, nil
	}
	cases, err := s.casesOf(ctx, k, assumed...)
	arrival := s.clauses.Arrival(s.clauses.Transitions[k])
	for _, r := range cases {
		r = r.Flattened()
		images := make([]poly.Poly, len(zeros))
		for i, zero := range zeros {
			images[i] = r.Substitute(zero.Rename(arrival))
		}
		zeros = reduce.Kernel(zeros, images)
	}
	return zeros, err
}

func areZero(polys []poly.Poly) (sets []model.Set) {
	for _, p := range polys {
		sets = append(sets, model.Where(p, model.Zero))
	}
	return sets
}
