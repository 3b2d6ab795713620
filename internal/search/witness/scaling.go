package witness

import (
	"cmp"
	"context"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// scalings lists multiples of an earlier trace, by each factor that an equality of the formula names. A variable
// that has an equality of its own follows that.
func scalings(_ context.Context, t target, _ budget) (all []assignments, err error) {
	for source := range t.trace {
		factors := t.factors(source)
		for _, named := range t.vars {
			if factors[named] == nil {
				continue
			}
			all = append(all, assign(t.vars, func(v poly.Var) poly.Poly {
				return poly.Variable(t.Twin(v, source)).Scale(cmp.Or(factors[v], factors[named]))
			}))
		}
	}
	return all, nil
}

// factors gives c for each variable v of which the formula says that it is c times the v of an earlier trace.
func (t target) factors(source int) map[poly.Var]*big.Rat {
	factors := map[poly.Var]*big.Rat{}
	for _, tie := range t.ties(t.trace) {
		v := t.machine.Last(tie.Vars())
		value, solved := tie.Solve(v)
		if !solved {
			continue
		}
		earlier := t.Twin(v, source)
		factor := value.Coefficient(poly.Power(earlier, 1))
		if value.Equal(poly.Variable(earlier).Scale(factor)) {
			factors[v] = factor
		}
	}
	return factors
}
