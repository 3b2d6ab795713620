package witness

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// margins are the scaled depths inside the atoms that learning asks for in turn. A wide one leaves room for an invariant.
var margins = []float64{0.04, 0.004, 0}

// bestEffort is the scaled distance within which the coefficients of a fit that falls short are rounded.
const bestEffort = 0.01

// learning is the sketch of a policy, each piece of which may change by a polynomial of degree 0 or 1.
type learning struct {
	from   policy
	degree int
}

// learnFromBestAndSeed returns the strategy that learns at a degree from the best policy, and from the plainest. A
// descent may have led the best into a corner.
func learnFromBestAndSeed(degree int) func(context.Context, *synthesis, budget) ([]sketch, error) {
	return func(_ context.Context, s *synthesis, _ budget) ([]sketch, error) {
		sketches := []sketch{learning{s.best.policy, degree}}
		if !s.seed.hasValuesOf(s.best.policy) {
			sketches = append(sketches, learning{s.seed, degree})
		}
		return sketches, nil
	}
}

// template loosens each value that has some freedom. It passes each new law through finish.
func (l learning) template(s *synthesis, finish func(poly.Var, poly.Poly) model.Piecewise) template {
	t := template{policy: l.from}
	t.values = slices.Clone(t.values)
	for k, own := range t.values {
		if s.isForced(own) || l.degree == 0 && own.Value.Split != nil {
			continue
		}
		var read []poly.Var
		if l.degree > 0 {
			read = s.readable(own.Var)
		}
		law := own.Value.Pieces()[own.Value.Len()-1].Value // of a saturated law, its linear part
		t.values[k].Value = finish(own.Var, t.loosen(s, own.Var, law, s.affine(read)))
	}
	return t
}

// isForced reports whether a variable has one legal value, or has the one that an equality of the formula asks for.
func (s *synthesis) isForced(own value) bool {
	isMet := func(equality poly.Poly) bool { return equality.Substitute(own.Var, own.Value.Value).IsZero() }
	return s.limits(own.Var).isPoint() || own.Value.Split == nil && slices.ContainsFunc(s.equalities, isMet)
}

// complete fits laws that are legal as they are. If those fall short, it goes on with saturated ones, which say nothing
// of where to go once they are at a limit.
func (l learning) complete(ctx context.Context, s *synthesis) (rated, error) {
	plain := l.template(s, func(_ poly.Var, law poly.Poly) model.Piecewise { return model.Smooth(law) })
	if len(plain.coefficients) == 0 || len(plain.coefficients) > maxCoefficients {
		return rated{}, errNoSolution
	}
	found, at := s.newFit(ctx, plain).widest(ctx, make([]float64, len(plain.coefficients)))
	if l.degree == 0 || found.cost <= simulate.Doubtful {
		return found, nil
	}
	if saturated := l.template(s, s.saturated); !saturated.hasValuesOf(plain.policy) {
		if other, _ := s.newFit(ctx, saturated).widest(ctx, at); other.cost < found.cost {
			return other, nil
		}
	}
	return found, nil
}

// widest fits with the widest margin that it can meet. If it meets none, its runs may only be slow, so it still returns
// a policy.
func (f *fit) widest(ctx context.Context, from []float64) (_ rated, at []float64) {
	at, isExact := f.solve(ctx, from)
	for k := 0; isExact && k < len(margins); k++ {
		f.margin = margins[k]
		if deep, isMet := f.solve(ctx, at); isMet {
			if found, err := f.rounded(ctx, deep); err == nil {
				return f.rate(found), deep
			}
		}
	}
	var weights []*big.Rat
	for k, unit := range f.units(f.synthesis) {
		weights = append(weights, near(at[k], bestEffort, unit.size))
	}
	return f.rate(f.member(f.synthesis, weights)), at
}
