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
	// shortFirst is how many short numbers are tried before a longer one is recognised.
	shortFirst = 4
)

// roundings are the scaled distances within which an unknown that has some freedom is moved to a short number.
var roundings = []float64{0.12, 0.02, 2e-3, 1e-4}

// solution is a point at which some residuals are 0, of whose unknowns some have exact values.
type solution struct {
	residuals residuals
	at        []float64
	// exact is nil for an unknown that is free. An exact value is short once it is multiplied by its unit.
	exact []*big.Rat
	units []unit
}

// rational moves a solution, within its family, to short numbers: it fixes one unknown after another, and solves for
// the rest again. Those that the equations then determine are recognised.
func rational(ctx context.Context, of residuals, at []float64, units []unit) (exact []*big.Rat, found bool) {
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

// further fixes all the unknowns that are plain numbers already. Failing that, it moves the next to a short one, since
// its value may only be the edge of what is allowed. Then it fixes all that it recognises, and then tries longer numbers.
func (s solution) further(ctx context.Context) (solution, bool) {
	k := s.next()
	tries := [][]*big.Rat{s.recognised(plain)}
	values := shortNear(s.at[k], s.units[k].size)
	for _, value := range values {
		known := slices.Clone(s.exact)
		known[k] = value
		tries = append(tries, known)
	}
	tries = slices.Insert(tries, 1+min(len(values), shortFirst), s.recognised(simple))
	for _, known := range tries {
		if slices.Equal(known, s.exact) {
			continue
		}
		if next, found := s.with(ctx, known); found {
			return next, true
		}
	}
	return s, false
}

// next is the smallest free gain. Offsets come last, since a short one tends to force long gains.
func (s solution) next() int {
	free := s.free()
	if gains := slices.DeleteFunc(slices.Clone(free), func(k int) bool { return s.units[k].isOffset }); len(gains) > 0 {
		free = gains
	}
	return slices.MinFunc(free, func(i, j int) int { return cmp.Compare(math.Abs(s.at[i]), math.Abs(s.at[j])) })
}

// recognised adds to the exact values those that the free unknowns seem to be.
func (s solution) recognised(as func(scaled float64, unit *big.Rat) *big.Rat) []*big.Rat {
	known := slices.Clone(s.exact)
	for _, k := range s.free() {
		known[k] = as(s.at[k], s.units[k].size)
	}
	return known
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

// plain returns the number that a scaled value seems to be, if no shorter one is anywhere near, or else nil.
func plain(scaled float64, unit *big.Rat) *big.Rat {
	if short := near(scaled, exactly, unit); short.Cmp(near(scaled, roundings[0], unit)) == 0 {
		return short
	}
	return nil
}

// simple returns the decimal or the simple fraction that it seems to be, or nil.
func simple(scaled float64, unit *big.Rat) *big.Rat {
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
