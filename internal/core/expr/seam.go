package expr

import (
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// isSeamless reports whether a split is on one constraint, and its branches are the same function where that
// constraint's polynomial is 0. So it is with max, min and abs, also when nested, added or multiplied.
func (b *Builder) isSeamless(split *model.Split) bool {
	if split.If.Kind() != model.Basic {
		return false
	}
	onSeam := func(p poly.Poly) poly.Poly {
		_, remainder := b.divide(p, split.If.Constraint().Poly())
		return remainder
	}
	return split.Then.Map(onSeam).Equal(split.Else.Map(onSeam))
}

// divide returns q and r with p = q*divisor + r. It takes the divisor's first monomial out of r, a few times over.
func (b *Builder) divide(p, divisor poly.Poly) (q, r poly.Poly) {
	const rounds = 4
	var lead poly.Monomial
	for lead = range divisor.Support() {
		break
	}
	inverse := new(big.Rat).Inv(divisor.Coefficient(lead))
	r = p
	for round := 0; round < rounds && b.spend(weight(r)); round++ {
		var multiples poly.Sum
		for monomial := range r.Support() {
			if rest, divides := monomial.Over(lead); divides {
				multiples.Add(poly.Term(r.Coefficient(monomial), rest))
			}
		}
		step := multiples.Poly().Scale(inverse)
		if step.IsZero() || !b.spend(weight(step)*weight(divisor)) {
			break
		}
		q, r = q.Add(step), r.Sub(step.Mul(divisor))
	}
	return q, r
}

// bound encloses f wherever the sets on the path hold. It finds that abs(z) >= 0, and the ends of a saturation.
func (b *Builder) bound(f model.Piecewise, path []model.Set) interval.Float {
	if f.Split == nil {
		return b.leafBound(f.Value, path)
	}
	if !b.spend(len(path) + f.Split.If.Size()) {
		return interval.Entire()
	}
	inside := b.bound(f.Split.Then, slices.Concat(path, f.Split.If.Conjuncts()))
	if inside == interval.Entire() {
		return inside
	}
	return inside.Hull(b.bound(f.Split.Else, slices.Concat(path, f.Split.If.Not().Conjuncts())))
}

// leafBound uses each constraint g on the path for which p = q*g + r, with constant q and r.
func (b *Builder) leafBound(p poly.Poly, path []model.Set) interval.Float {
	constant := func(p poly.Poly) interval.Float { return interval.Around(p.Coefficient(poly.One)) }
	if p.Degree() == 0 {
		return constant(p)
	}
	bound := interval.Entire()
	for _, set := range path {
		if set.Kind() != model.Basic || set.Constraint().Poly().Degree() != p.Degree() {
			continue
		}
		if q, r := b.divide(p, set.Constraint().Poly()); q.Degree() == 0 && r.Degree() == 0 {
			if narrower, meets := bound.Meet(constant(q).Times(closure(set.Constraint().Signs())).Plus(constant(r))); meets {
				bound = narrower
			}
		}
	}
	return bound
}

// closure holds 0 and the numbers that have the signs.
func closure(signs model.Signs) (x interval.Float) {
	if signs&model.Negative != 0 {
		x.Low = math.Inf(-1)
	}
	if signs&model.Positive != 0 {
		x.High = math.Inf(1)
	}
	return x
}
