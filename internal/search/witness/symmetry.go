package witness

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxSymmetries = 12
	// maxSymmetricWidth is the most states and inputs whose reflections and swaps are all tried, and
	// maxTurningWidth the most whose quarter turns are too.
	maxSymmetricWidth = 9
	maxTurningWidth   = 7
)

// symmetries lists the ways to follow an earlier trace with some variables mirrored and some pairs swapped or turned,
// under which the dynamics seem to be the same.
func (l *ladder) symmetries(trace int) (moves []move) {
	width := l.Width()
	if trace == 0 || width > maxSymmetricWidth {
		return nil
	}
	// images gives each variable of trace 0 its image, also over trace 0.
	images, placed, commutes := make([]poly.Poly, width), make([]bool, width), l.commutation()
	var extend func(v poly.Var)
	extend = func(v poly.Var) {
		switch {
		case len(moves) >= maxSymmetries*trace:
		case int(v) == width:
			for source := 0; source < trace && commutes(images); source++ {
				moves = append(moves, l.each(slices.Concat(l.StateVars(trace), l.InputVars(trace)), source, func(u poly.Var, source int) poly.Poly {
					return images[int(u)%width].Rename(l.OnTrace(source))
				}))
			}
		case placed[v]:
			extend(v + 1)
		default:
			for _, images[v] = range []poly.Poly{poly.Variable(v), l.mirrored(v, 0)} {
				extend(v + 1)
			}
			for u := v + 1; int(u) < width && l.IsState(u) == l.IsState(v); u++ {
				if placed[u] {
					continue
				}
				pairs := [][2]poly.Poly{{poly.Variable(u), poly.Variable(v)}}
				if width <= maxTurningWidth {
					pairs = append(pairs, [2]poly.Poly{l.mirrored(u, 0), poly.Variable(v)})
				}
				for _, pair := range pairs {
					images[v], images[u], placed[u] = pair[0], pair[1], true
					extend(v + 1)
				}
				placed[u] = false
			}
		}
	}
	extend(0)
	return moves
}

// commutation returns the test of whether a step and a map of the variables commute, at a few random points.
func (l *ladder) commutation() func(images []poly.Poly) bool {
	var dynamics []*numeric.Function
	for i, f := range l.Dynamics {
		dynamics = append(dynamics, l.scaling.Function(poly.Var(i), f))
	}
	apply := func(functions []*numeric.Function, at numeric.Point) numeric.Point {
		result := slices.Clone(at)
		for v, f := range functions {
			result[v] = f.At(at)
		}
		return result
	}
	return func(images []poly.Poly) bool {
		random, at, mapping := numeric.Seeded(), l.scaling.Origin(), make([]*numeric.Function, len(images))
		for v, image := range images {
			mapping[v] = l.scaling.Function(poly.Var(v), model.Smooth(image))
		}
		for range 8 {
			for v := range images {
				at[v] = 2*random.Float64() - 1
			}
			one, other := apply(dynamics, apply(mapping, at)), apply(mapping, apply(dynamics, at))
			if !slices.EqualFunc(one[:len(dynamics)], other[:len(dynamics)], func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				return false
			}
		}
		return true
	}
}

// scalings lists multiples of an earlier trace, by each factor that an equality of the formula names. A variable
// that has an equality of its own follows that.
func (l *ladder) scalings(trace int) (moves []move) {
	vars := slices.Concat(l.StateVars(trace), l.InputVars(trace))
	for source := range trace {
		factors := map[poly.Var]*big.Rat{}
		for _, tie := range l.ties(trace) {
			v := tie.Vars()[len(tie.Vars())-1]
			if value, solved := tie.Solve(v); solved {
				if factor := value.Coefficient(poly.Power(l.copied(v, source).Vars()[0], 1)); value.Equal(l.copied(v, source).Scale(factor)) {
					factors[v] = factor
				}
			}
		}
		for _, named := range slices.Sorted(maps.Keys(factors)) {
			moves = append(moves, l.each(vars, source, func(v poly.Var, source int) poly.Poly {
				return l.copied(v, source).Scale(cmp.Or(factors[v], factors[named]))
			}))
		}
	}
	return moves
}
