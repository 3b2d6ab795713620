package algebra

import (
	"cmp"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const (
	// maxVisits bounds the partial points of one search on a variety.
	maxVisits = 64
	// chanceBits is the length of coefficients above which no root is rational by chance.
	chanceBits = 24
)

// Variety is the common zeros of some polynomials. It is not safe for concurrent use.
type Variety struct {
	equations []poly.Poly
	quadrics  map[string]*quadric
}

// NewVariety returns the set on which the equalities among some constraints hold.
func NewVariety(cube []model.Constraint) *Variety {
	y := &Variety{quadrics: map[string]*quadric{}}
	for _, c := range cube {
		if c.IsEquality() {
			y.equations = append(y.equations, c.Poly())
		}
	}
	return y
}

// Near looks for a rational point of the variety that the caller accepts. It keeps most values of the target, which
// should lie close to the variety, and moves the others. Only points whose values are all close enough are completed.
func (y *Variety) Near(target Point, isClose, accepts func(Point) bool) (Point, bool) {
	visits := 0
	var complete func(fixed Point) (Point, bool)
	complete = func(fixed Point) (Point, bool) {
		visits++
		var open []poly.Poly
		for _, equation := range y.equations {
			if rest := fixed.fix(equation); !rest.IsZero() {
				open = append(open, rest)
			}
		}
		if len(open) == 0 {
			at := merged(target, fixed)
			return at, accepts(at)
		}
		// The equation with the fewest variables has the least freedom, so it chooses first.
		next := slices.MinFunc(open, func(a, b poly.Poly) int { return cmp.Compare(len(a.Vars()), len(b.Vars())) })
		for _, values := range y.zerosNear(next, target) {
			if visits > maxVisits || !isClose(values) {
				continue
			}
			if at, found := complete(merged(fixed, values)); found {
				return at, true
			}
		}
		return nil, false
	}
	return complete(Point{})
}

// merged returns the values of both points, and of the second where both have one.
func merged(a, b Point) Point {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

// zerosNear lists rational zeros of p, in its own variables. First come those that differ from the target in one
// variable, which is sure to succeed if it occurs linearly; then those on a quadric.
func (y *Variety) zerosNear(p poly.Poly, target Point) (points []Point) {
	own := Point{}
	for _, v := range p.Vars() {
		own[v] = target.Value(v)
	}
	if p.Eval(own.Value).Sign() == 0 {
		points = append(points, own)
	}
	for _, v := range p.Vars() {
		others := maps.Clone(own)
		delete(others, v)
		rest := others.fix(p)
		if rest.Degree() > 1 && len(others) > 0 && rest.Bits() > chanceBits {
			continue
		}
		for _, root := range rationalRoots(rest) {
			points = append(points, merged(others, Point{v: root}))
		}
	}
	// A polynomial of a higher degree may be a quadric once its other variables have their values.
	high := Point{}
	for _, v := range p.Vars() {
		if p.DegreeIn(v) > 2 {
			high[v] = own[v]
		}
	}
	if p = high.fix(p); p.Degree() != 2 || len(p.Vars()) < 2 {
		return points
	}
	for _, at := range y.quadric(p).toward(own) {
		points = append(points, merged(own, at))
	}
	return points
}

func (y *Variety) quadric(p poly.Poly) *quadric {
	key := p.String()
	if y.quadrics[key] == nil {
		y.quadrics[key] = newQuadric(p)
	}
	return y.quadrics[key]
}
