package proof

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// The rules here compare a function with polynomials on a range.

// Limits on one comparison.
const (
	// MaxCurveDegree is the highest degree of a lemma's Below and Above.
	MaxCurveDegree = 12
	maxHalvings    = 1 << 10
	// pieceCost is what one piece of a range counts for, in multiplications.
	pieceCost = 1 << 8
)

// span holds the lemma's range.
func (in instance) span() interval.Float {
	x := interval.Entire()
	if in.Low != nil {
		x.Low = interval.Around(in.Low.Rat()).Low
	}
	if in.High != nil {
		x.High = interval.Around(in.High.Rat()).High
	}
	return x
}

// checkCurves returns nil if the terms are calls of one function, and the lemma's polynomials are in its argument alone.
func (in instance) checkCurves(degree int) error {
	isOther := func(t model.Term) bool { return t.Kind != model.Call || t.Function != in.terms[0].Function }
	isForeign := func(p *poly.Poly) bool {
		return p != nil && (p.Degree() > degree || slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return v != CurveVar }))
	}
	x := in.span()
	if slices.ContainsFunc(in.terms, isOther) || isForeign(in.Below) || isForeign(in.Above) || x.Low > x.High {
		return fmt.Errorf("%w: it needs calls of one function, a range, and polynomials in v%d of degree at most %d", ErrMalformed, CurveVar, degree)
	}
	return nil
}

// onRange makes a claim hold everywhere, by adding the cases in which an argument leaves the range.
func (in instance) onRange(claim model.Set) model.Set {
	cases := []model.Set{claim}
	for _, term := range in.terms {
		cases = append(cases, in.inRange(term.Arguments[0]).Not())
	}
	return model.Or(cases...)
}

// gaps returns s - Below(a) and Above(a) - s, for those that the lemma has.
func (in instance) gaps() (gaps []poly.Poly, err error) {
	for side, curve := range []*poly.Poly{in.Below, in.Above} {
		if curve == nil {
			continue
		}
		at, err := in.work.substitute(*curve, CurveVar, in.terms[0].Arguments[0])
		if err != nil {
			return nil, err
		}
		gap := in.variable(0).Sub(at)
		if side == 1 {
			gap = gap.Neg()
		}
		gaps = append(gaps, gap)
	}
	return gaps, nil
}

func (in instance) bounds() (model.Set, error) {
	if err := in.checkCurves(MaxCurveDegree); err != nil {
		return model.Set{}, err
	}
	if err := in.between(in.Below, in.Above, in.span()); err != nil {
		return model.Set{}, err
	}
	gaps, err := in.gaps()
	return in.onRange(allNonNegative(gaps)), err
}

func allNonNegative(polys []poly.Poly) model.Set {
	var sets []model.Set
	for _, p := range polys {
		sets = append(sets, model.Where(p, model.NonNegative))
	}
	return model.And(sets...)
}

func (in instance) sector() (model.Set, error) {
	if err := in.checkCurves(MaxCurveDegree); err != nil {
		return model.Set{}, err
	}
	if right, met := in.span().Meet(interval.Float{High: math.Inf(1)}); met {
		if err := in.between(in.Below, in.Above, right); err != nil {
			return model.Set{}, err
		}
	}
	if left, met := in.span().Meet(interval.Float{Low: math.Inf(-1)}); met {
		if err := in.between(in.Above, in.Below, left); err != nil {
			return model.Set{}, err
		}
	}
	gaps, err := in.gaps()
	if err != nil {
		return model.Set{}, err
	}
	return in.product(gaps)
}

// product says that two gaps have the same sign.
func (in instance) product(gaps []poly.Poly) (model.Set, error) {
	if len(gaps) != 2 {
		return model.Set{}, fmt.Errorf("%w: a product needs both below and above", ErrMalformed)
	}
	product, err := in.work.mul(gaps[0], gaps[1])
	return in.onRange(model.Where(product, model.NonNegative)), err
}

// slopeGaps returns what is at least 0 where a >= b, and at most 0 elsewhere. By the mean value theorem, s - t is
// a - b times a slope within the range, on all of which the function must be smooth.
func (in instance) slopeGaps() (gaps []poly.Poly, err error) {
	if err := in.checkCurves(0); err != nil {
		return nil, err
	}
	series, smooth := in.terms[0].Function.Series(in.span(), 1)
	if !smooth {
		return nil, fmt.Errorf("%w: the function is not smooth on the whole range", ErrLemma)
	}
	rise := in.variable(0).Sub(in.variable(1))
	run := in.terms[0].Arguments[0].Sub(in.terms[1].Arguments[0])
	if in.Below != nil {
		if interval.Around(in.Below.Coefficient(poly.One)).High > series[1].Low {
			return nil, fmt.Errorf("%w: the slope may be lower", ErrLemma)
		}
		gaps = append(gaps, rise.Sub(run.Mul(*in.Below)))
	}
	if in.Above != nil {
		if interval.Around(in.Above.Coefficient(poly.One)).Low < series[1].High {
			return nil, fmt.Errorf("%w: the slope may be higher", ErrLemma)
		}
		gaps = append(gaps, run.Mul(*in.Above).Sub(rise))
	}
	return gaps, in.work.spend(pieceCost, 0, 0)
}

func (in instance) slope() (model.Set, error) {
	gaps, err := in.slopeGaps()
	if err != nil {
		return model.Set{}, err
	}
	rising := append(gaps, in.terms[0].Arguments[0].Sub(in.terms[1].Arguments[0])) //nolint:gocritic // The gaps are not used again.
	falling := make([]poly.Poly, len(rising))
	for k, gap := range rising {
		falling[k] = gap.Neg()
	}
	return in.onRange(model.Or(allNonNegative(rising), allNonNegative(falling))), nil
}

func (in instance) slopeProduct() (model.Set, error) {
	gaps, err := in.slopeGaps()
	if err != nil {
		return model.Set{}, err
	}
	return in.product(gaps)
}

// between returns nil only if the function is defined, and lies between two polynomials, on all of x.
func (in instance) between(below, above *poly.Poly, x interval.Float) error {
	for side, curve := range []*poly.Poly{below, above} {
		if curve == nil {
			continue
		}
		g := gap{function: in.terms[0].Function, sign: interval.Point(float64(1 - 2*side)), exact: *curve}
		for _, c := range curve.Collect(CurveVar) {
			g.curve = append(g.curve, interval.Around(c.Coefficient(poly.One)))
		}
		if err := g.checkNonNegative(in.work, x); err != nil {
			return err
		}
	}
	return nil
}

// gap is sign*(function - curve). The curve has its coefficients by rising power.
type gap struct {
	function interval.Function
	sign     interval.Float
	curve    []interval.Float
	exact    poly.Poly
}

// checkNonNegative halves the range until each piece is settled.
func (g gap) checkNonNegative(work *budget, x interval.Float) error {
	pending := []interval.Float{x}
	for halvings := 0; len(pending) > 0; {
		if err := work.spend(pieceCost, 0, 0); err != nil {
			return err
		}
		piece := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if g.isNonNegative(piece) {
			continue
		}
		halvings++
		middle := cutPoint(piece)
		if halvings > maxHalvings || !(piece.Low < middle && middle < piece.High) {
			return fmt.Errorf("%w: %s is not shown to keep its bound near %g", ErrLemma, g.function, middle)
		}
		pending = append(pending, interval.Float{Low: piece.Low, High: middle}, interval.Float{Low: middle, High: piece.High})
	}
	return nil
}

// cutPoint prefers 0 and 1, where the functions have rational values, and so a bound can touch them.
func cutPoint(x interval.Float) float64 {
	switch {
	case x.Low < 0 && 0 < x.High:
		return 0
	case x.Low < 1 && 1 < x.High:
		return 1
	case math.IsInf(x.High, 1):
		return float64(2*x.Low) + 1
	case math.IsInf(x.Low, -1):
		return float64(2*x.High) - 1
	}
	return float64(x.Low/2) + float64(x.High/2)
}

// isNonNegative tries the range of the gap, and then its Taylor polynomials at either end, with Lagrange's remainder.
func (g gap) isNonNegative(x interval.Float) bool {
	if g.function.Range(x).Minus(g.curveSeries(x)[0]).Times(g.sign).Low >= 0 {
		return true
	}
	order := len(g.curve) + 1
	over, smooth := g.series(x, order)
	for _, end := range []float64{x.Low, x.High} {
		if !smooth || math.IsInf(end, 0) {
			continue
		}
		at, known := g.seriesAt(end, order)
		offset := x.Minus(interval.Point(end))
		for n := 1; known && n <= order; n++ {
			sum := over[n]
			for k := n - 1; k >= 0; k-- {
				sum = sum.Times(offset).Plus(at[k])
			}
			if sum.Low >= 0 {
				return true
			}
		}
	}
	return false
}

// series encloses the Taylor coefficients of the gap at every point of x.
func (g gap) series(x interval.Float, order int) ([]interval.Float, bool) {
	series, smooth := g.function.Series(x, order)
	if !smooth {
		return nil, false
	}
	for k, c := range g.curveSeries(x) {
		series[k] = series[k].Minus(c)
	}
	for k := range series {
		series[k] = series[k].Times(g.sign)
	}
	return series, true
}

// seriesAt is series at a point. At 0 it is exact, since each function that is smooth there has whole derivatives.
// So a bound may touch the function at 0, to any order.
func (g gap) seriesAt(x float64, order int) ([]interval.Float, bool) {
	series, smooth := g.series(interval.Point(x), order)
	if x != 0 || !smooth {
		return series, smooth
	}
	for k, c := range TaylorAtZero(g.function, order) {
		c.Sub(c, g.exact.Coefficient(poly.Power(CurveVar, k)))
		series[k] = interval.Around(c).Times(g.sign)
	}
	return series, true
}

// TaylorAtZero returns the first Taylor coefficients, up to an order, of a function that is smooth at 0.
func TaylorAtZero(f interval.Function, order int) (coefficients []*big.Rat) {
	series, _ := f.Series(interval.Point(0), order)
	factorial := big.NewRat(1, 1)
	for k, c := range series {
		factorial.Mul(factorial, big.NewRat(int64(max(k, 1)), 1))
		derivative := c.Times(interval.Around(factorial))
		whole := math.Ceil(derivative.Low)
		if whole != math.Floor(derivative.High) {
			break
		}
		exact := new(big.Rat).SetFloat64(whole)
		coefficients = append(coefficients, exact.Quo(exact, factorial))
	}
	return coefficients
}

// curveSeries shifts the curve to x, by Horner's scheme over and over.
func (g gap) curveSeries(x interval.Float) []interval.Float {
	series := slices.Clone(g.curve)
	for done := range series {
		for k := len(series) - 2; k >= done; k-- {
			series[k] = series[k].Plus(series[k+1].Times(x))
		}
	}
	return series
}
