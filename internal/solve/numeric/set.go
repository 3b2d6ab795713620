package numeric

import (
	"math"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Constraint says that a polynomial is at least 0, above 0 or equal to 0.
type Constraint struct {
	Poly
	Strict, Equality bool
}

// Costs that tell how a point misses a set.
const (
	// Tolerance is the rounding error within which a point counts as on a boundary.
	Tolerance = 1e-10
	// insideTolerance is the miss within which a point is inside with room for further rounding.
	insideTolerance = Tolerance / 100
	// Doubt is the cost of a point on a boundary that a run may only be tending to, and Miss the least
	// cost of one outside.
	Doubt = 1e-16
	Miss  = 1e-7
	// creep is the distance from a boundary at which a run is taken to be tending to it.
	creep = 1e-6
)

// Set is a model.Set in the scaled variables.
type Set struct {
	kind       model.SetKind
	parts      []Set
	constraint Constraint
}

// Judge sets how a boundary is judged.
type Judge struct {
	// Crept, if not nil, is set once a point has come very near a boundary without being on it. From then
	// on a point on a boundary is in doubt. Until then it is taken to be exactly there.
	Crept *bool
	// Margin, if above 0, adds a small cost for points that lie less deep in the set than this.
	Margin float64
}

// Cost is 0 inside the set, and outside it grows with the distance.
func (s *Set) Cost(x Point, judge Judge) (cost float64) {
	switch s.kind {
	case model.Intersection:
		for i := range s.parts {
			cost += s.parts[i].Cost(x, judge)
		}
	case model.Union:
		cost = Huge
		for i := 0; i < len(s.parts) && cost > 0; i++ {
			cost = min(cost, s.parts[i].Cost(x, judge))
		}
	default:
		cost = s.constraint.cost(x, judge)
	}
	return cost
}

// Huge is the cost of what cannot be reached. Sums of it stay finite.
const Huge = 1e30

func (c *Constraint) cost(x Point, judge Judge) float64 {
	const marginWeight = 1e-3 // so that a real miss outweighs a lack of depth
	value := c.At(x)
	if c.Equality {
		value = -math.Abs(value)
	}
	size := math.Abs(value)
	if judge.Crept != nil && size > Tolerance && size < creep {
		*judge.Crept = true
	}
	margin := marginWeight * max(0, judge.Margin-max(value, 0))
	switch {
	case value > Tolerance:
		return margin
	case size <= Tolerance && judge.Crept != nil && *judge.Crept:
		return Doubt + margin
	case size <= Tolerance && !c.Strict:
		return margin
	case size <= Tolerance:
		return Miss + margin
	case value > -Huge:
		return Miss + margin - value
	}
	return Huge // also for NaN
}

// Contains reports whether a point lies in the set. On a boundary it goes by whether the set is closed.
func (s *Set) Contains(x Point) bool { return s.Cost(x, Judge{}) == 0 }

// Function is a model.Piecewise in the scaled variables.
type Function struct {
	value           Poly
	on              *Set
	inside, outside *Function
}

// Piece returns the polynomial that applies at a point.
func (f *Function) Piece(x Point) Poly {
	for f.on != nil {
		if f.on.Contains(x) {
			f = f.inside
		} else {
			f = f.outside
		}
	}
	return f.value
}

// At returns the value at a point.
func (f *Function) At(x Point) float64 { return f.Piece(x).At(x) }

// appendTerms gathers those of all the conditions and pieces.
func (f *Function) appendTerms(terms Poly) Poly {
	if f.on == nil {
		return append(terms, f.value...)
	}
	return f.outside.appendTerms(f.inside.appendTerms(f.on.appendTerms(terms)))
}

func (s *Set) appendTerms(terms Poly) Poly {
	for i := range s.parts {
		terms = s.parts[i].appendTerms(terms)
	}
	return append(terms, s.constraint.Poly...)
}
