package relax

import (
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// samples is how many even steps show a function on a range.
	samples = 256
	// An infinite side is sampled in even steps up to nearSide, and then in growing ones up to farSide.
	nearSide, farSide = 16, 1e6
	// clearance is the share of a function's variation that a bound keeps away, for what lies between the samples.
	clearance = 2e-4
	// leastClearance is relative to the function's values, and far above their rounding.
	leastClearance = 1e-13
	// nearZero is the argument below which a Taylor remainder is rounding error.
	nearZero = 0.05
)

// sample is a function's value at an argument.
type sample struct{ at, value float64 }

// graph samples a function on a range, from left to right. It is empty unless the function is defined there.
func graph(f interval.Function, s span) (points []sample) {
	low, high := s.floats()
	first, last := low, high
	if s.low == nil {
		first = min(high, 0) - nearSide
	}
	if s.high == nil {
		last = max(low, 0) + nearSide
	}
	var arguments []float64
	for k := range samples + 1 {
		arguments = append(arguments, first+(last-first)*float64(k)/samples)
	}
	for distance := 1.0; distance < farSide; distance *= 2 {
		arguments = append(arguments, max(first-distance, low), min(last+distance, high))
	}
	slices.Sort(arguments)
	for _, a := range slices.Compact(arguments) {
		value, _, defined := numeric.Apply(f, a)
		if !defined {
			return nil
		}
		points = append(points, sample{a, value})
	}
	return points
}

// extremes returns short numbers a little below and above all that a quantity takes on a graph. A side that is at
// the given limit is that, exactly. One with no end in sight is nil.
func extremes(points []sample, quantity func(sample) float64, limit *big.Rat) (low, high *big.Rat) {
	var values []float64
	for _, p := range points {
		if value := quantity(p); !math.IsNaN(value) {
			values = append(values, value)
		}
	}
	if limit != nil {
		values = append(values, numeric.Float(limit))
	}
	if len(values) == 0 {
		return nil, nil
	}
	least, most := slices.Min(values), slices.Max(values)
	end := func(value, outwards float64) *big.Rat {
		if limit != nil && value == numeric.Float(limit) {
			return limit
		}
		if math.IsInf(value, 0) {
			return nil
		}
		margin := clearance*min(most-least, 1+math.Abs(value)) + leastClearance*math.Abs(value)
		if value*outwards <= 0 && math.Abs(value) < 3*margin {
			return new(big.Rat) // a sign is worth keeping
		}
		return numeric.Near(value+2*outwards*margin, margin)
	}
	return end(least, -1), end(most, 1)
}

// sides makes a lemma of each bound by itself, since one may hold where the other does not.
func sides(lemma proof.Lemma) []proof.Lemma {
	below, above := lemma, lemma
	below.Above = nil
	above.Below = nil
	return []proof.Lemma{below, above}
}

// plus returns p + c*a^order, or nil if there is no c.
func plus(p poly.Poly, c *big.Rat, order int) *poly.Poly {
	if c == nil {
		return nil
	}
	sum := p.Add(poly.Term(c, poly.Power(proof.CurveVar, order)))
	return &sum
}

// levels bounds a term by the ends of its function's range.
func (r *Relaxer) levels(t term) []proof.Lemma {
	s := r.ranges.of(t.Arguments[0])
	values := t.Function.Range(s.enclosure())
	if values == t.Function.Range(interval.Entire()) {
		s = span{}
	}
	lemma := s.limiting(about(proof.Bounds, t))
	low, high := outwards(values)
	lemma.Below, lemma.Above = plus(poly.Poly{}, low, 0), plus(poly.Poly{}, high, 0)
	return []proof.Lemma{lemma}
}

// outwards returns short numbers at or just beyond the finite ends of an interval.
func outwards(x interval.Float) (low, high *big.Rat) {
	end := func(value, direction float64) *big.Rat {
		if math.IsInf(value, 0) {
			return nil
		}
		margin := clearance*min(x.High-x.Low, math.Abs(value)) + leastClearance*math.Abs(value)
		ends := interval.Hull(numeric.Exact(value), numeric.Exact(value+direction*margin))
		return numeric.Shortest(ends.Low, ends.High)
	}
	return end(x.Low, -1), end(x.High, 1)
}

// taylor bounds a term by its Taylor polynomial at 0, with a range for the coefficient of the given order. These
// bounds touch the function at 0, as a claim about an equilibrium needs. Order 1 is the sector of control theory.
func (r *Relaxer) taylor(t term, order int) []proof.Lemma {
	s := r.ranges.of(t.Arguments[0])
	coefficients := proof.TaylorAtZero(t.Function, order)
	low, high := s.floats()
	if len(coefficients) <= order || low > 0 || high < 0 {
		return nil
	}
	var head poly.Poly
	for k, c := range coefficients[:order] {
		head = *plus(head, c, k)
	}
	compiled := numeric.Approximate(head)
	points := graph(t.Function, s)
	least, most := extremes(points, func(p sample) float64 {
		if p.at == 0 || order > 1 && math.Abs(p.at) < nearZero && p.at != low && p.at != high {
			return math.NaN()
		}
		return (p.value - compiled.At(numeric.Point{p.at})) / math.Pow(p.at, float64(order))
	}, coefficients[order])
	lemma := s.limiting(about(proof.Bounds, t))
	lemma.Below, lemma.Above = plus(head, least, order), plus(head, most, order)
	switch {
	case order%2 == 0 || low == 0:
	case high == 0:
		lemma.Below, lemma.Above = lemma.Above, lemma.Below
	default:
		lemma.Rule = proof.Sector
		return []proof.Lemma{lemma}
	}
	return sides(lemma)
}

// band bounds a term by two lines of a slope.
func (r *Relaxer) band(t term, points []sample, slope float64) []proof.Lemma {
	width := points[len(points)-1].at - points[0].at
	rounded := numeric.Near(slope, clearance*math.Abs(slope)*min(width, 1))
	slope = numeric.Float(rounded)
	low, high := extremes(points, func(p sample) float64 { return p.value - slope*p.at }, nil)
	line := poly.Variable(proof.CurveVar).Scale(rounded)
	lemma := r.ranges.of(t.Arguments[0]).limiting(about(proof.Bounds, t))
	lemma.Below, lemma.Above = plus(line, low, 0), plus(line, high, 0)
	return sides(lemma)
}

func chord(from, to sample) float64 { return (to.value - from.value) / (to.at - from.at) }

// hullSlope is that of the function's convex hull at an argument: of its upper side if side is 1, and its lower if -1.
func hullSlope(points []sample, at, side float64) float64 {
	var hull []sample
	for _, p := range points {
		for n := len(hull); n >= 2 && side*chord(hull[n-2], hull[n-1]) <= side*chord(hull[n-1], p); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
	}
	k := 1
	for k < len(hull)-1 && hull[k].at < at {
		k++
	}
	return chord(hull[k-1], hull[k])
}

// envelope lists the few bounds that describe a term best on its whole range.
func (r *Relaxer) envelope(t term) []proof.Lemma {
	if t.Function == interval.Sqrt {
		return append(r.levels(t), about(proof.Definition, t))
	}
	order := 1
	if t.Function == interval.Cos {
		order = 2 // it has no slope at 0
	}
	lemmas := r.taylor(t, order)
	s := r.ranges.of(t.Arguments[0])
	if points := graph(t.Function, s); len(lemmas) == 0 && s.low != nil && s.high != nil && len(points) > 1 {
		return r.band(t, points, chord(points[0], points[len(points)-1]))
	}
	return append(lemmas, r.levels(t)...)
}

// slope ties two calls of one function by its slopes on the hull of their ranges.
func (r *Relaxer) slope(rule proof.Rule, s, t term) []proof.Lemma {
	if !s.isSmooth() || s.Function != t.Function {
		return nil
	}
	whole := r.ranges.of(s.Arguments[0]).hull(r.ranges.of(t.Arguments[0]))
	series, smooth := s.Function.Series(whole.enclosure(), 1)
	if !smooth {
		return nil
	}
	if everywhere, smooth := s.Function.Series(interval.Entire(), 1); smooth && everywhere[1] == series[1] {
		whole = span{}
	}
	lemma := whole.limiting(about(rule, s, t))
	low, high := outwards(series[1])
	lemma.Below, lemma.Above = plus(poly.Poly{}, low, 0), plus(poly.Poly{}, high, 0)
	if low == nil || high == nil {
		lemma.Rule = proof.Slope
	}
	if lemma.Rule != rule {
		return nil
	}
	return []proof.Lemma{lemma}
}
