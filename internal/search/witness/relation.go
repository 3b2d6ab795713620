package witness

import (
	"context"
	"math/rand/v2"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// relation is the sketch of the witnesses that keep x[q] = M*x + m for ever, by the inputs u[q] = K*x + L*u + l, where x
// and u are those of all the earlier universal traces. The step must commute with that map,
//
//	f(M*x + m, K*x + L*u + l) = M*f(x, u) + m,
//
// which is linear in the unknowns if f is affine, and defines its group of symmetries if not. Newton's method solves it
// at the points of the trials, together with what the body and the sets ask there.
type relation struct {
	template
	// starts are where Newton's method begins.
	starts [][]float64
}

func relations(_ context.Context, s *synthesis, b budget) ([]sketch, error) {
	r := relation{template: template{policy: s.zeroPolicy()}}
	r.isRelation = true
	isExistential := func(u poly.Var) bool { return s.Prefix[s.TraceOf(u)].Exists }
	for _, trace := range s.Existential() {
		laws := assign(slices.DeleteFunc(s.varsOf(trace), s.Lacks), func(v poly.Var) poly.Poly {
			return r.loosen(s, v, s.scaling.Unscaled(v, poly.Poly{}), s.affine(slices.DeleteFunc(s.readable(v), isExistential)))
		})
		r.values = r.with(laws, everywhere).values
	}
	if len(r.coefficients) > maxCoefficients {
		return nil, nil
	}
	random := numeric.Seeded()
	for k := range max(1, min(b.newtonStarts, b.newtonWork/len(r.coefficients))) {
		r.starts = append(r.starts, r.start(s, k, random))
	}
	return []sketch{r}, nil
}

// start is the k-th guess: a copy of each earlier trace, then the opposite of each, and then random signed permutations.
// Those lie in the components of the orthogonal group, from which no path of solutions leads to a copy.
func (r relation) start(s *synthesis, k int, random *rand.Rand) []float64 {
	sources := s.firstExistential()
	source := sources - 1 - k%sources
	at := make([]float64, len(r.coefficients))
	for _, trace := range s.Existential() {
		for _, vars := range [][]poly.Var{s.StateVars(trace), s.InputVars(trace)} {
			images := slices.Clone(vars)
			if k >= 2*sources && k%3 != 0 {
				random.Shuffle(len(images), func(i, j int) { images[i], images[j] = images[j], images[i] })
			}
			for i, v := range vars {
				sign := 1.0
				if k/sources == 1 || k/sources > 1 && k%3 != 1 && random.IntN(2) == 0 {
					sign = -1
				}
				image := s.scaling.ScaledVariable(s.Twin(images[i], source))
				if own := slices.IndexFunc(r.coefficients, func(c coefficient) bool { return c.v == v && c.quantity.Equal(image) }); own >= 0 {
					at[own] = sign
				}
			}
		}
	}
	return at
}

func (r relation) complete(ctx context.Context, s *synthesis) (rated, error) {
	// roundings bounds the solutions that are searched for rational points, since they tend to be of one family.
	roundings := 3
	f := s.newFit(ctx, r.template)
	for k, start := range r.starts {
		at, isExact := f.solve(ctx, start)
		if !isExact && k < s.firstExistential() {
			// On its way from a copy to a reflection, the method tends to stall half way, at a projection.
			for i := range at {
				at[i] = 2*at[i] - start[i]
			}
			at, isExact = f.solve(ctx, at)
		}
		if !isExact {
			continue
		}
		if found, err := f.rounded(ctx, f.deepened(ctx, at)); err == nil {
			return rated{policy: found}, nil
		}
		if roundings--; roundings == 0 {
			break
		}
	}
	return rated{}, errNoSolution
}

// deepened moves a solution away from the edges of the atoms, if it can, so that there is room to round it.
func (f *fit) deepened(ctx context.Context, at []float64) []float64 {
	defer func() { f.margin = 0 }()
	for _, margin := range margins {
		f.margin = margin
		if deep, isMet := f.solve(ctx, at); isMet {
			return deep
		}
	}
	return at
}

// kept is the relation between the states of a trace and the earlier ones, if a policy keeps one.
func (s *synthesis) kept(p policy, trace int) model.Set {
	var equalities []model.Set
	for _, own := range p.values {
		if p.isRelation && own.isStart && s.TraceOf(own.Var) == trace {
			equalities = append(equalities, own.Value.Defines(own.Var))
		}
	}
	return model.And(equalities...)
}
