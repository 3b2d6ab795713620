package relax

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// This is incremental linearisation (Cimatti et al., 2018): a point at which the terms have wrong values is excluded
// by lemmas that it breaks, and where the convex hull of a function holds the point, by a split of the range.

const (
	// clearMiss is how far, in scaled units, a point must break a lemma for that to be worth adding.
	clearMiss = 1e-9
	// worthyShare is the share of a term's error that a bound must remove. Otherwise a split does more.
	worthyShare = 0.2
	// maxBranchings is the most lemmas with cases that are added at once.
	maxBranchings = 4
	// patience is how many bounds a term gets on both sides of 0. They may only close in on a point at which the claim is tight.
	patience = 3
)

// refinement is a point of the region, in which the terms are free.
type refinement struct {
	*Relaxer
	at numeric.Point
	// degree is the highest of the region's rows, and so the highest that a lemma can have at no further cost.
	degree int
	// bounds counts those that each term has had.
	bounds map[poly.Var]int
}

// Against returns lemmas that exclude a point, which some earlier ones have not. There are none if the terms have their true values there.
func (r *Relaxer) Against(ctx context.Context, at numeric.Point, earlier []Claim) []Claim {
	f := refinement{Relaxer: r, at: at, degree: 1, bounds: map[poly.Var]int{}}
	for _, claim := range earlier {
		if claim.Rule == proof.Bounds {
			f.bounds[claim.Terms[0]]++
		}
	}
	for _, row := range r.region.Rows {
		f.degree = max(f.degree, row.Degree())
	}
	claims := f.ties(ctx)
	var wrong []term
	for _, t := range r.terms {
		if f.error(t) > clearMiss {
			wrong = append(wrong, t)
		}
	}
	var branchings []Claim
	for _, t := range wrong {
		if t.isSmooth() {
			claims = append(claims, f.bound(ctx, t)...)
		} else if len(branchings) < maxBranchings {
			branchings = append(branchings, f.broken(ctx, f.cases(t)...)...)
		}
	}
	if len(claims) > 0 || len(branchings) > 0 {
		return append(claims, branchings...)
	}
	wrong = slices.DeleteFunc(wrong, func(t term) bool { return !t.isSmooth() })
	if len(wrong) == 0 {
		return nil
	}
	worst := slices.MaxFunc(wrong, func(s, t term) int { return cmp.Compare(f.error(s), f.error(t)) })
	return f.checked(ctx, f.split(worst))
}

func (f refinement) value(p poly.Poly) float64 { return f.region.Poly(p).At(f.at) }

// error says how far a term is from its true value, in scaled units.
func (f refinement) error(t term) float64 {
	_, radius := f.region.Scaling().Extent(t.v)
	switch {
	case model.IsGround(t.v) && t.Kind != model.Shared:
		return 0
	case t.Kind == model.Shared:
		return f.miss(t.Value.Defines(t.v))
	case t.Kind == model.Call:
		truth, _, defined := numeric.Apply(t.Function, f.value(t.Arguments[0]))
		if defined {
			return math.Abs(f.value(t.variable())-truth) / numeric.Float(radius)
		}
	}
	return 0
}

// miss is above 0 if the point lies outside a set.
func (f refinement) miss(set model.Set) float64 {
	if set.Kind() == model.Basic {
		c := set.Constraint()
		g := f.region.Poly(c.Oriented())
		value := g.At(f.at) / cmp.Or(g.Size(), 1)
		switch {
		case c.IsEquality():
			return math.Abs(value)
		case c.IsStrict() && math.Abs(value) < clearMiss:
			return math.Inf(1)
		}
		return -value
	}
	misses := []float64{math.Inf(-1)}
	pick := slices.Max[[]float64]
	if set.Kind() == model.Union {
		misses[0], pick = math.Inf(1), slices.Min
	}
	for _, part := range set.Parts() {
		misses = append(misses, f.miss(part))
	}
	return pick(misses)
}

// broken returns the first of some lemmas that holds, and that the point breaks.
func (f refinement) broken(ctx context.Context, lemmas ...proof.Lemma) []Claim {
	for _, lemma := range lemmas {
		if claims := f.checked(ctx, lemma); len(claims) > 0 && f.miss(claims[0].Set) > clearMiss {
			return claims
		}
	}
	return nil
}

// ties lists the broken lemmas about two terms.
func (f refinement) ties(ctx context.Context) (claims []Claim) {
	for _, pair := range f.pairs() {
		s, t := pair[0], pair[1]
		if s.Function != t.Function {
			continue
		}
		var lemmas []proof.Lemma
		if f.degree > 1 {
			lemmas = f.slope(proof.SlopeProduct, s, t)
		}
		lemmas = append(lemmas, f.slope(proof.Slope, s, t)...)
		if s.Function == interval.Floor {
			lemmas = append(lemmas, f.whole(s.variable().Sub(t.variable())))
		}
		claims = append(claims, f.broken(ctx, append(lemmas, about(proof.Congruence, s, t))...)...)
	}
	return claims
}

func (f refinement) whole(p poly.Poly) proof.Lemma {
	below := poly.Constant(numeric.Exact(math.Floor(f.value(p))))
	return proof.Lemma{Rule: proof.Whole, Sum: p.Sub(below)}
}

// cases lists the lemmas that split on what a term with pieces is.
func (f refinement) cases(t term) []proof.Lemma {
	if t.Function == interval.Floor {
		return []proof.Lemma{f.whole(t.variable())}
	}
	return []proof.Lemma{about(proof.Definition, t)}
}

// bound returns the simplest bound of a term that removes a fair share of its error.
func (f refinement) bound(ctx context.Context, t term) []Claim {
	a, value := f.value(t.Arguments[0]), f.value(t.variable())
	truth, _, _ := numeric.Apply(t.Function, a)
	s := f.ranges.of(t.Arguments[0])
	low, high := s.floats()
	if low < 0 && 0 < high && f.bounds[t.v] >= patience {
		return nil
	}
	if f.bounds[t.v] == 0 {
		if claims := f.broken(ctx, f.levels(t)...); len(claims) > 0 {
			return claims
		}
	}
	var lemmas []proof.Lemma
	// A sector on both sides of 0 is a quadratic, and on one side two lines.
	if f.degree > 1 || low == 0 || high == 0 {
		lemmas = append(lemmas, f.taylor(t, 1)...)
	}
	for order := 2; f.degree > 1 && order <= min(f.degree+1, proof.MaxCurveDegree); order++ {
		lemmas = append(lemmas, f.taylor(t, order)...)
	}
	if points := graph(t.Function, s); len(points) > 1 {
		lemmas = append(lemmas, f.band(t, points, hullSlope(points, a, math.Copysign(1, value-truth)))...)
	}
	lemmas = append(lemmas, f.levels(t)...)
	isWorthy := func(lemma proof.Lemma) bool {
		below, above := lemma.Below, lemma.Above
		if lemma.Rule == proof.Sector && a < 0 {
			below, above = above, below
		}
		curve := above
		if value < truth {
			curve = below
		}
		return curve != nil && (value-numeric.Approximate(*curve).At(numeric.Point{a}))/(value-truth) > worthyShare
	}
	return f.broken(ctx, slices.DeleteFunc(lemmas, func(lemma proof.Lemma) bool { return !isWorthy(lemma) })...)
}

// split cuts the range of a term's argument: at 0 if it can, and otherwise near the point but away from the ends.
func (f refinement) split(t term) proof.Lemma {
	low, high := f.ranges.of(t.Arguments[0]).floats()
	a := f.value(t.Arguments[0])
	var cut poly.Poly
	switch quarter := (high - low) / 4; {
	case low < 0 && 0 < high:
	case math.IsInf(high, 1):
		cut = poly.Constant(numeric.Near(2*low+2, 1))
	case math.IsInf(low, -1):
		cut = poly.Constant(numeric.Near(2*high-2, 1))
	default:
		cut = poly.Constant(numeric.Near(min(max(a, low+quarter), high-quarter), quarter/2))
	}
	return proof.Lemma{Rule: proof.Split, On: model.Where(t.Arguments[0].Sub(cut), model.NonPositive)}
}
