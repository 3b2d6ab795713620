package witness

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// A computed number is recognised as the shortest within the scaled distance exactly, if that is also the shortest
	// within roughly, or is a fraction whose denominator is at most simpleDenominator.
	exactly, roughly  = 1e-10, 1e-7
	simpleDenominator = 2000
)

// roundings are the scaled distances within which an unknown that has some freedom is moved to a short number.
var roundings = []float64{0.12, 0.02, 2e-3, 1e-4}

// solution is a point at which some residuals are 0, of whose unknowns some have exact values.
type solution struct {
	residuals residuals
	at        []float64
	// exact is nil for an unknown that is free. An exact value is short once it is multiplied by its unit.
	exact, units []*big.Rat
}

// rational moves a solution, within its family, to short numbers: it fixes one unknown after another, and solves for
// the rest again. Those that the equations then determine are recognised.
func rational(ctx context.Context, of residuals, at []float64, units []*big.Rat) (exact []*big.Rat, found bool) {
	s := solution{of, at, make([]*big.Rat, len(at)), units}
	for len(s.free()) > 0 {
		if s, found = s.further(ctx); !found {
			return nil, false
		}
	}
	return s.exact, true
}

func (s solution) free() (unknowns []int) {
	for k, value := range s.exact {
		if value == nil {
			unknowns = append(unknowns, k)
		}
	}
	return unknowns
}

// further fixes all the unknowns that it recognises, or else the smallest.
func (s solution) further(ctx context.Context) (solution, bool) {
	free := s.free()
	known := slices.Clone(s.exact)
	for _, k := range free {
		known[k] = recognised(s.at[k], s.units[k])
	}
	if !slices.Equal(known, s.exact) {
		if next, found := s.with(ctx, known); found {
			return next, true
		}
	}
	k := slices.MinFunc(free, func(i, j int) int { return cmp.Compare(math.Abs(s.at[i]), math.Abs(s.at[j])) })
	for _, value := range shortNear(s.at[k], s.units[k]) {
		known = slices.Clone(s.exact)
		known[k] = value
		if next, found := s.with(ctx, known); found {
			return next, true
		}
	}
	return s, false
}

// with solves for the rest, given more exact values.
func (s solution) with(ctx context.Context, exact []*big.Rat) (solution, bool) {
	s.at, s.exact = slices.Clone(s.at), exact
	for k, value := range exact {
		if value != nil {
			s.at[k] = numeric.Float(value)
		}
	}
	var squares float64
	s.at, squares = leastSquares(ctx, s.residuals, s.at, s.free())
	return s, squares < solved
}

// near returns the scaled number that is shortest in its unit, within a scaled distance.
func near(scaled, distance float64, unit *big.Rat) *big.Rat {
	size := numeric.Float(unit)
	short := numeric.Near(scaled*size, distance*size)
	return short.Quo(short, unit)
}

// recognised returns the number that a scaled value seems to be, or nil.
func recognised(scaled float64, unit *big.Rat) *big.Rat {
	if short := near(scaled, exactly, unit); short.Cmp(near(scaled, roughly, unit)) == 0 {
		return short
	}
	size := numeric.Float(unit)
	if fraction := numeric.Fraction(scaled*size, exactly*size); fraction.Denom().Cmp(big.NewInt(simpleDenominator)) <= 0 {
		return fraction.Quo(fraction, unit)
	}
	return nil
}

// shortNear lists short numbers on both sides of a scaled value, since that often lies at the edge of what is allowed.
func shortNear(scaled float64, unit *big.Rat) (all []*big.Rat) {
	// A law with fewer terms is simpler to prove, so 0 is tried from further off.
	const negligible = 0.6
	if math.Abs(scaled) < negligible {
		all = append(all, new(big.Rat))
	}
	for _, reach := range roundings {
		for _, value := range []*big.Rat{near(scaled, reach, unit), near(scaled-reach/2, reach/2, unit), near(scaled+reach/2, reach/2, unit)} {
			if !slices.ContainsFunc(all, func(listed *big.Rat) bool { return listed.Cmp(value) == 0 }) {
				all = append(all, value)
			}
		}
	}
	return all
}
