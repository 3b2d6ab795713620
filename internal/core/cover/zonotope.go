package cover

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// Zonotope is the points centre + sum of e[j]*generator[j], with each e[j] in [-1, 1], that lie in Box. It is never
// changed once made.
type Zonotope struct {
	Box    []interval.Float
	centre []float64
	// generators has one after another, the oldest first.
	generators []float64
	origins    []origin
	// spread bounds, for each side, the sum of the generators' sizes.
	spread []float64
}

// origin says what a generator stands for.
type origin uint8

const (
	fromStart origin = iota
	fromInput
	fromMargin
	// fromError is what a step could not express. An error that has been boxed k times has the origin fromError + k.
	fromError
)

// errorsPerBox is how many generators of one origin there may be for each side, before they are boxed. Like a carry,
// that passes them on to the next origin. So an error is wrapped only a logarithmic number of times.
const errorsPerBox = 8

// FromBox returns a bounded box as a zonotope.
func FromBox(box []interval.Float) *Zonotope {
	z := &Zonotope{Box: box, centre: make([]float64, len(box)), spread: make([]float64, len(box))}
	for i, side := range box {
		z.centre[i], z.spread[i] = centred(side)
	}
	z.addBox(z.spread, fromStart)
	return z
}

// centred returns a member of x, and a distance from it that covers x.
func centred(x interval.Float) (middle, radius float64) {
	middle = expr.Middle(x)
	return middle, size(x.Minus(interval.Point(middle)))
}

func size(x interval.Float) float64 { return max(-x.Low, x.High) }

func within(radius float64) interval.Float { return interval.Float{Low: -radius, High: radius} }

func (z *Zonotope) generator(j int) []float64 {
	n := len(z.centre)
	return z.generators[j*n : (j+1)*n]
}

// addBox adds a generator along each side that has a radius.
func (z *Zonotope) addBox(radii []float64, from origin) {
	for i, radius := range radii {
		if radius != 0 {
			z.generators = append(z.generators, make([]float64, len(radii))...)
			z.origins = append(z.origins, from)
			z.generator(len(z.origins) - 1)[i] = radius
		}
	}
}

// roundoff is twice the relative error of one operation. So a sum of k terms, or of k products, is off by less than k
// times this share of the sum of their sizes, apart from underflow.
const roundoff = 0x1p-52

// raised bounds a sum of so many sizes, given its rounded value.
func raised(sum float64, count int) float64 {
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return math.Inf(1)
	}
	return interval.Point(sum).Times(interval.Point(1 + float64(float64(max(count-1, 0))*roundoff))).High
}

// sizes bounds, for each side, the sum of the sizes of the chosen generators.
func (z *Zonotope) sizes(chosen func(origin) bool) []float64 {
	sums := make([]float64, len(z.centre))
	for i := range sums {
		count := 0
		for j, from := range z.origins {
			if entry := z.generators[j*len(sums)+i]; entry != 0 && chosen(from) {
				sums[i] += math.Abs(entry)
				count++
			}
		}
		sums[i] = raised(sums[i], count)
	}
	return sums
}

func anyOrigin(origin) bool       { return true }
func isError(from origin) bool    { return from >= fromError }
func isUnpaired(from origin) bool { return from >= fromMargin }

// Errors bounds, for each side, the part of the radius that is only due to enclosing.
func (z *Zonotope) Errors() []float64 { return z.sizes(isError) }

// Shares gives, for each generator of the start, the sum of its sizes times some weights.
func (z *Zonotope) Shares(weights []float64) (shares []float64) {
	for j := 0; j < len(z.origins) && z.origins[j] == fromStart; j++ {
		share := 0.0
		for i, entry := range z.generator(j) {
			share += math.Abs(entry) * weights[i]
		}
		shares = append(shares, share)
	}
	return shares
}

// Inputs lists the generators of the inputs, the oldest first. The caller must not change them.
func (z *Zonotope) Inputs() (generators [][]float64) {
	for j, from := range z.origins {
		if from == fromInput {
			generators = append(generators, z.generator(j))
		}
	}
	return generators
}

// boxed replaces the chosen generators by their bounding box, in place.
func (z *Zonotope) boxed(chosen func(origin) bool) (radii []float64) {
	radii = z.sizes(chosen)
	kept := 0
	for j, from := range z.origins {
		if !chosen(from) {
			copy(z.generator(kept), z.generator(j))
			z.origins[kept] = from
			kept++
		}
	}
	z.origins = z.origins[:kept]
	z.generators = z.generators[:kept*len(z.centre)]
	return radii
}

// finish boxes errors where they are many, and meets Box with the hull of the generators. It reports whether the
// zonotope is bounded.
func (z *Zonotope) finish() (bounded bool) {
	for level := fromError; ; level++ {
		count := 0
		for _, from := range z.origins {
			if from == level {
				count++
			}
		}
		if count < errorsPerBox*len(z.centre) || count == 0 {
			break
		}
		z.addBox(z.boxed(func(from origin) bool { return from == level }), level+1)
	}
	z.spread = z.sizes(anyOrigin)
	for i, side := range z.Box {
		if !(z.spread[i] < math.MaxFloat64) {
			return false
		}
		// Both hold every point, so they miss each other only if there is none.
		if met, meets := side.Meet(interval.Point(z.centre[i]).Plus(within(z.spread[i]))); meets {
			z.Box[i] = met
		}
	}
	return true
}

// Knot is a zonotope that a tube can be shown to come back to.
type Knot struct {
	*Zonotope
	// room is the radius of its box of generators, which no later generator is paired with.
	room []float64
}

// Widened returns a knot that holds the zonotope and a margin round it. It has none if that is unbounded.
func (z *Zonotope) Widened(margin []float64) (knot Knot, bounded bool) {
	wide := &Zonotope{centre: z.centre, generators: slices.Clone(z.generators), origins: slices.Clone(z.origins)}
	room := wide.boxed(isUnpaired)
	for i := range room {
		room[i] = within(room[i]).Plus(within(math.Abs(margin[i]))).High
		wide.Box = append(wide.Box, interval.Entire())
	}
	wide.addBox(room, fromMargin)
	return Knot{wide, room}, wide.finish()
}

// Holds returns true only if a zonotope lies in the knot. It pairs the generators of the start, and those of the inputs
// from the newest back, since under a law that forgets they tend to the same values. What differs must fit in the room.
func (k Knot) Holds(z *Zonotope) bool {
	partners := make([]int, len(z.origins))
	first, newest := 0, len(k.origins)-1
	for j, from := range z.origins {
		partners[j] = -1
		if from == fromStart && first < len(k.origins) && k.origins[first] == fromStart {
			partners[j] = first
			first++
		}
	}
	for j, from := range slices.Backward(z.origins) {
		for newest >= 0 && k.origins[newest] != fromInput {
			newest--
		}
		if from == fromInput && newest >= 0 {
			partners[j] = newest
			newest--
		}
	}
	for i, room := range k.room {
		excess := interval.Point(z.centre[i]).Minus(interval.Point(k.centre[i]))
		for j, partner := range partners {
			entry := interval.Point(z.generator(j)[i])
			if partner >= 0 {
				entry = entry.Minus(interval.Point(k.generator(partner)[i]))
			}
			excess = excess.Plus(within(size(entry)))
		}
		if !(size(excess) <= room) {
			return false
		}
	}
	return true
}
