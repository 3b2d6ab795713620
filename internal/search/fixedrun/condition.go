package fixedrun

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// touching is the scaled distance within which the end of a linear program counts as on a boundary.
const touching = 1e-8

// bound says that a scaled polynomial is at least 0, or above it.
type bound struct {
	numeric.Poly
	exact model.Constraint
	// ofLeaders says that it reads no partner.
	ofLeaders bool
}

func (b *bound) holds(x numeric.Point) bool {
	if b.exact.IsStrict() {
		return b.At(x) > touching
	}
	return b.At(x) >= -touching
}

// condition is a set whose leaves are bounds.
type condition struct {
	kind  model.SetKind
	parts []condition
	bound *bound
}

func (s *search) compile(set model.Set) condition {
	c := set.Constraint()
	switch {
	case set.Kind() != model.Basic:
		whole := condition{kind: set.Kind()}
		for _, part := range set.Parts() {
			whole.parts = append(whole.parts, s.compile(part))
		}
		return whole
	case c.IsEquality():
		return s.compile(model.And(c.WithSigns(model.NonNegative).Set(), c.WithSigns(model.NonPositive).Set()))
	}
	return condition{kind: model.Basic, bound: s.boundOf(c)}
}

func (s *search) boundOf(c model.Constraint) *bound {
	if k := slices.IndexFunc(s.families, func(known *bound) bool { return known.exact.Set().Equal(c.Set()) }); k >= 0 {
		return s.families[k]
	}
	isPartner := func(v poly.Var) bool { return !s.isLeader(v) }
	b := &bound{Poly: s.Scaling.Normalised(c.Oriented()), exact: c, ofLeaders: !slices.ContainsFunc(s.problem.Leaves(c.Poly().Vars()), isPartner)}
	s.isAffine = s.isAffine && b.Degree() <= 1
	if !b.ofLeaders {
		s.families = append(s.families, b)
	}
	return b
}

// measure says how deep a point lies within a bound.
type measure func(*bound, numeric.Point) float64

func plainly(b *bound, x numeric.Point) float64 { return b.At(x) }

// forPartners takes what they cannot change to be infinitely true or false.
func forPartners(b *bound, x numeric.Point) float64 {
	switch {
	case !b.ofLeaders:
		return b.At(x)
	case b.holds(x):
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// depth is positive inside the set.
func (c *condition) depth(x numeric.Point, by measure) float64 {
	if c.kind == model.Basic {
		return by(c.bound, x)
	}
	depth, join := math.Inf(1), math.Min
	if c.kind == model.Union {
		depth, join = math.Inf(-1), math.Max
	}
	for k := range c.parts {
		depth = join(depth, c.parts[k].depth(x, by))
	}
	return depth
}

// nearestCase lists the bounds of the conjunction in which a point lies deepest.
func (c *condition) nearestCase(x numeric.Point, by measure) (bounds []*bound) {
	switch {
	case c.kind == model.Basic:
		return []*bound{c.bound}
	case c.kind == model.Union && len(c.parts) > 0:
		best := 0
		for k := range c.parts {
			if c.parts[k].depth(x, by) > c.parts[best].depth(x, by) {
				best = k
			}
		}
		return c.parts[best].nearestCase(x, by)
	}
	for k := range c.parts {
		bounds = append(bounds, c.parts[k].nearestCase(x, by)...)
	}
	return bounds
}

// closedByLeaders lists the bounds that are false because of the leaders alone.
func (c *condition) closedByLeaders(x numeric.Point) (bounds []*bound) {
	if c.kind == model.Basic && c.bound.ofLeaders && !c.bound.holds(x) {
		return []*bound{c.bound}
	}
	for k := range c.parts {
		bounds = append(bounds, c.parts[k].closedByLeaders(x)...)
	}
	return bounds
}
