package rank

import (
	"context"
	"math"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// clearly is the share of a polynomial's size below which floating point cannot tell it from 0.
	clearly = 1e-9
	// A scaled value below bottomless has no bound.
	bottomless = -numeric.Far / 10
	// A margin is the shortest number between these shares of what there is room for.
	leastShare, mostShare = 0.1, 0.6
)

// extreme is the least value of a polynomial over some steps, as floating point sees it. The zero value
// is that over no step.
type extreme struct {
	// value is in the user's units, and size is how much the polynomial varies over the scaling.
	value, size *big.Rat
	unbounded   bool
}

// minimum looks at the steps along an edge that lie in the sets.
func (l *loop) minimum(ctx context.Context, edge int, p poly.Poly, sets ...model.Set) (least extreme) {
	for _, step := range l.steps[edge] {
		cases, err := step.Cases(ctx, sets...)
		if err != nil {
			return extreme{unbounded: true}
		}
		for _, r := range cases {
			// Each polynomial is judged on its own scale, so that a slow drift still counts.
			unit := l.Scaling.Unit(r.Substitute(p))
			lowest := -numeric.Highest([]*numeric.Region{r}, p.Scale(unit).Neg())
			if math.IsInf(lowest, 1) {
				// No maximisation came to rest, as happens along curves.
				lowest = -numeric.Attained(r, p.Scale(unit).Neg())
			}
			lowest = min(lowest, -numeric.HighestOnFaces(r, p.Scale(unit).Neg()))
			switch {
			case math.IsInf(lowest, 1):
			case lowest < bottomless:
				return extreme{unbounded: true}
			default:
				value := new(big.Rat).Quo(numeric.Exact(lowest), unit)
				least = least.lower(extreme{value: value, size: new(big.Rat).Inv(unit)})
			}
		}
	}
	return least
}

func (e extreme) lower(other extreme) extreme {
	if other.unbounded || !e.unbounded && other.value != nil && (e.value == nil || other.value.Cmp(e.value) < 0) {
		return other
	}
	return e
}

func (e extreme) relative() float64 { return numeric.Float(new(big.Rat).Quo(e.value, e.size)) }

func (e extreme) isNegative() bool { return e.unbounded || e.value != nil && e.relative() < -clearly }
func (e extreme) isPositive() bool { return !e.unbounded && (e.value == nil || e.relative() > clearly) }

// share returns a short number that is about half of a positive extreme.
func (e extreme) share() *big.Rat {
	if e.value == nil {
		return big.NewRat(1, 1)
	}
	times := func(share float64) *big.Rat { return new(big.Rat).Mul(e.value, numeric.Near(share, clearly)) }
	return numeric.Shortest(times(leastShare), times(mostShare))
}

// below returns a short number that is under the extreme by between least and most times its size.
func (e extreme) below(least, most float64) *big.Rat {
	if e.value == nil {
		return new(big.Rat)
	}
	under := func(share float64) *big.Rat {
		return new(big.Rat).Sub(e.value, new(big.Rat).Mul(e.size, numeric.Exact(share)))
	}
	return numeric.Shortest(under(most), under(least))
}
