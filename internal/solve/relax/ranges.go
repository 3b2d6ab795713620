package relax

import (
	"context"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// A linear program finds an end to within linearError of the argument's size. It is taken for exact if no number
	// is shorter within isolation times that.
	linearError, isolation = 1e-10, 1e3
	// padding is the share of its size by which any other end is moved outwards, so that a proof has some margin.
	padding = 0.01
)

// span is a range of an argument. An end that is nil is infinite.
type span struct{ low, high *big.Rat }

func (s span) floats() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if s.low != nil {
		low = numeric.Float(s.low)
	}
	if s.high != nil {
		high = numeric.Float(s.high)
	}
	return low, high
}

func (s span) enclosure() interval.Float {
	x := interval.Entire()
	if s.low != nil {
		x.Low = interval.Around(s.low).Low
	}
	if s.high != nil {
		x.High = interval.Around(s.high).High
	}
	return x
}

func (s span) hull(t span) (whole span) {
	if s.low != nil && t.low != nil {
		whole.low = interval.Hull(s.low, t.low).Low
	}
	if s.high != nil && t.high != nil {
		whole.high = interval.Hull(s.high, t.high).High
	}
	return whole
}

// limiting returns a lemma with this range.
func (s span) limiting(lemma proof.Lemma) proof.Lemma {
	lemma.Low, lemma.High = number(s.low), number(s.high)
	return lemma
}

func number(c *big.Rat) *poly.Number {
	if c == nil {
		return nil
	}
	n := poly.NewNumber(c)
	return &n
}

// Ranges finds where arguments lie. It prefers the linear constraints, from which a range is quickly proved.
type Ranges struct {
	linear, hypotheses *numeric.Region
	known              map[string]span
}

// NewRanges prepares to bound polynomials on a region.
func NewRanges(region *numeric.Region) *Ranges { return newRanges(region, region.Cube) }

// Of returns short numbers between which a polynomial seems to lie. An end that is nil is infinite.
func (r *Ranges) Of(p poly.Poly) (low, high *big.Rat) {
	s := r.of(p)
	return s.low, s.high
}

func newRanges(region *numeric.Region, hypotheses []model.Constraint) *Ranges {
	var linear []model.Constraint
	for i, c := range region.Cube {
		if region.Rows[i].Degree() <= 1 {
			linear = append(linear, c)
		}
	}
	r := &Ranges{linear: region.Scaling().Region(linear...), known: map[string]span{}}
	isNonlinear := func(c model.Constraint) bool {
		return !slices.ContainsFunc(linear, func(l model.Constraint) bool { return l.Key() == c.Key() })
	}
	if slices.ContainsFunc(hypotheses, isNonlinear) {
		r.hypotheses = region.Scaling().Region(hypotheses...)
	}
	return r
}

func (r *Ranges) of(argument poly.Poly) span {
	key := argument.String()
	if _, found := r.known[key]; !found {
		s := span{r.end(argument.Neg()), r.end(argument)}
		if s.low != nil {
			s.low.Neg(s.low)
		}
		r.known[key] = s
	}
	return r.known[key]
}

// end returns a short number that a polynomial does not pass, or nil.
func (r *Ranges) end(p poly.Poly) *big.Rat {
	if fixed := r.linear.Substitute(p); fixed.Degree() == 0 {
		return fixed.Coefficient(poly.One)
	}
	compiled := r.linear.Poly(p)
	size := compiled.Size()
	if size == 0 {
		size = max(math.Abs(compiled.At(nil)), 1)
	}
	highest := func(region *numeric.Region) float64 {
		if value, found := numeric.HighestNearby(region, p); found {
			return value
		}
		value := numeric.Highest([]*numeric.Region{region}, p)
		if math.IsInf(value, -1) {
			value = numeric.Attained(region, p) // along a curve a maximisation may not come to rest
		}
		if math.Abs(value-compiled.At(region.Scaling().Origin())) < size*numeric.Far/100 {
			return value
		}
		return math.Inf(1)
	}
	linear, end := highest(r.linear), math.Inf(1)
	if r.hypotheses != nil {
		end = highest(r.hypotheses)
	}
	switch {
	case end < linear-4*padding*size:
		return numeric.Near(end+2*padding*size, padding*size)
	case math.IsInf(linear, 1):
		return nil
	}
	exact := numeric.Near(linear, linearError*size)
	if exact.Cmp(numeric.Near(linear, isolation*linearError*size)) == 0 {
		return exact
	}
	const slack = isolation * isolation * linearError
	return numeric.Near(linear+2*slack*size, slack*size)
}

// The digits to which a ground term is bounded: at first, and where floating point cannot tell what is missing.
const coarseDigits, fineDigits = 9, 60

func (r *Relaxer) value(ctx context.Context, t term, digits int) proof.Lemma {
	lemma := about(proof.Value, t)
	values, err := proof.Box{}.Enclose(ctx, r.system, model.Smooth(t.variable()))
	x := values[0]
	if err != nil || x.IsUnknown() {
		return lemma
	}
	slack := numeric.Exact(math.Pow10(-digits) * max(math.Abs(numeric.Float(x.Low)), math.Pow10(-digits)))
	return span{
		numeric.Shortest(new(big.Rat).Sub(x.Low, slack), x.Low),
		numeric.Shortest(x.High, new(big.Rat).Add(x.High, slack)),
	}.limiting(lemma)
}

func (r *Relaxer) nearValue(t term) *big.Rat {
	centre, _ := r.region.Scaling().Extent(t.v)
	value := numeric.Float(centre)
	return numeric.Near(value, math.Pow10(-coarseDigits)*math.Abs(value))
}

// Values lists a narrow range for each ground term.
func (r *Relaxer) Values(ctx context.Context) (claims []Claim) {
	for _, t := range r.terms {
		if model.IsGround(t.v) {
			claims = append(claims, r.checked(ctx, r.value(ctx, t, coarseDigits))...)
		}
	}
	return claims
}

// Constants lists all that is known of the ground terms.
func (r *Relaxer) Constants(ctx context.Context) (claims []Claim) {
	for _, t := range r.terms {
		if model.IsGround(t.v) {
			claims = append(claims, r.checked(ctx, r.value(ctx, t, fineDigits), about(proof.Definition, t))...)
		}
	}
	return claims
}

// Quotients splits on the sign and the range of each, which its definition gives only at a higher degree.
func (r *Relaxer) Quotients(ctx context.Context) (claims []Claim) {
	for _, t := range r.terms {
		if t.Kind == model.Quotient && !model.IsGround(t.v) {
			claims = append(claims, r.checked(ctx, r.quotientRange(t)...)...)
		}
	}
	for k := range claims {
		claims[k].HasRange = true
	}
	return claims
}

func (r *Relaxer) quotientRange(t term) (lemmas []proof.Lemma) {
	within := func(p poly.Poly) {
		lemmas = append(lemmas, proof.Lemma{Rule: proof.Split, On: model.Where(p, model.NonNegative)})
	}
	within(t.variable())
	cube := slices.DeleteFunc(slices.Clone(r.ranges.linear.Cube), func(c model.Constraint) bool {
		return slices.ContainsFunc(c.Poly().Vars(), model.IsTerm)
	})
	arguments := []*numeric.Region{r.region.Scaling().Evaluating().Region(cube...)}
	_, radius := r.region.Scaling().Extent(t.v)
	margin := padding * numeric.Float(radius)
	for _, side := range []poly.Poly{t.variable(), t.variable().Neg()} {
		if highest := numeric.Highest(arguments, side); math.Abs(highest) > margin && math.Abs(highest) < margin*numeric.Far {
			within(poly.Constant(numeric.Near(highest+2*margin, margin)).Sub(side))
		}
	}
	return lemmas
}
