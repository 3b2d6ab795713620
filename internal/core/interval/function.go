package interval

import (
	"math"
	"math/big"
	"slices"
)

// Function is a real function of one argument. Outside its domain it has some unknown value.
type Function string

// The functions, by their names in a manifest.
const (
	Sin   Function = "sin"
	Cos   Function = "cos"
	Tan   Function = "tan"
	Atan  Function = "atan"
	Exp   Function = "exp"
	Log   Function = "log"
	Sqrt  Function = "sqrt"
	Tanh  Function = "tanh"
	Floor Function = "floor"
)

// Functions lists them all.
var Functions = []Function{Sin, Cos, Tan, Atan, Exp, Log, Sqrt, Tanh, Floor}

// Range encloses the values of f on x. It is Entire unless all of x lies in the domain.
func (f Function) Range(x Float) Float {
	switch {
	case f == Sin:
		return wave(x, 0)
	case f == Cos:
		return wave(x, 1)
	case f == Tan:
		return tangent(x)
	case f == Atan:
		return rising(atanAt, x)
	case f == Exp:
		return rising(expAt, x)
	case f == Log && x.Low > 0:
		return rising(logAt, x)
	case f == Sqrt && x.Low >= 0:
		return rising(sqrtAt, x)
	case f == Tanh:
		return rising(tanhAt, x)
	case f == Floor:
		return Float{math.Floor(x.Low), math.Floor(x.High)}
	}
	return Entire()
}

// rising encloses a function that never falls, from its enclosures at points.
func rising(at func(float64) Float, x Float) Float {
	if x.Low == x.High {
		return at(x.Low)
	}
	return Float{at(x.Low).Low, at(x.High).High}
}

// powerSeries stands for 1 + w*T(w), and holds the nearest numbers to the first coefficients of T. Each is at most 1/2.
// Where a series is used, |w| <= 0.64, T and its slope are under 0.7, and the terms left out of T sum to under 2^-53.
type powerSeries []float64

// newSeries starts at 1, and multiplies by p/q to get coefficient n.
func newSeries(length int, ratio func(n int) (p, q int)) (series powerSeries) {
	coefficient := integer(1)
	for n := 1; n <= length; n++ {
		p, q := ratio(n)
		nearest, _ := coefficient.Mul(coefficient, big.NewRat(int64(p), int64(q))).Float64()
		series = append(series, nearest)
	}
	return series
}

// at takes T at one end of w, by Horner's rule and rounding to nearest. A step errs by at most 2^-55 in its coefficient,
// 2^-55 in its product and 2^-54 in its sum, and inherits 0.64 of the error so far. That comes to under 3*2^-53.
func (s powerSeries) at(w Float) Float {
	const hornerAndRest = 0x1p-51
	sum := 0.0
	for _, coefficient := range slices.Backward(s) {
		sum = float64(sum*w.Low) + coefficient
	}
	radius := -sumDown(sumDown(w.Low, -w.High), -hornerAndRest)
	return one.Plus(w.Times(Point(sum).Plus(Float{-radius, radius})))
}

// The ratios of successive coefficients.
func sineRatio(n int) (p, q int)   { return 1, 2 * n * (2*n + 1) } // sin(r)/r in -r^2
func cosineRatio(n int) (p, q int) { return 1, 2 * n * (2*n - 1) } // cos(r) in -r^2
func expRatio(n int) (p, q int)    { return 1, n + 1 }             // (exp(r) - 1)/r in r
func arcRatio(n int) (p, q int)    { return 2*n - 1, 2*n + 1 }     // atanh(z)/z in z^2, and atan(z)/z in -z^2

var (
	sineSeries   = newSeries(8, sineRatio)   // |r| <= 0.8
	cosineSeries = newSeries(8, cosineRatio) // |r| <= 0.8
	expSeries    = newSeries(13, expRatio)   // |r| <= 0.35
	atanhSeries  = newSeries(11, arcRatio)   // |z| <= 0.18
	atanSeries   = newSeries(20, arcRatio)   // |z| <= 0.42
)

// near encloses a constant that the compiler rounded to x.
func near(x float64) Float { return Float{below(x), above(x)} }

// The first 32 bits of log(2), whose multiples are exact, and the rest.
const ln2Head = 0x1.62e42feep-1

var ln2Tail = near(math.Ln2 - ln2Head)

// expAt uses exp(x) = 2^k * exp(x - k*log(2)).
func expAt(x float64) Float {
	// From these on, the enclosure reaches to 0 or to infinity.
	const underflow, overflow = -746, 710
	x = max(underflow, min(x, overflow))
	k := math.Round(float64(x * math.Log2E))
	r := Point(x).Minus(Point(k).Times(Point(ln2Head))).Minus(Point(k).Times(ln2Tail))
	half := int(k) / 2 // 2^k itself may be out of range
	return r.Times(expSeries.at(r)).Plus(one).Times(Point(math.Ldexp(1, half))).Times(Point(math.Ldexp(1, int(k)-half)))
}

// tanhAt uses tanh(x) = m/(m + 2), where m = exp(2x) - 1.
func tanhAt(x float64) Float {
	const (
		small     = 0.17 // within the reach of expSeries, which avoids the cancellation
		saturated = 20   // from here on no number lies between tanh(x) and 1
	)
	switch {
	case x < 0:
		return tanhAt(-x).Neg()
	case x > small:
		return one.Minus(two.Over(expAt(2 * min(x, saturated)).Plus(one)))
	}
	r := Point(x).Times(two)
	m := r.Times(expSeries.at(r))
	return m.Over(m.Plus(two))
}

// logAt uses log(m * 2^k) = 2*atanh((m - 1)/(m + 1)) + k*log(2).
func logAt(x float64) Float {
	if math.IsInf(x, 1) {
		return Float{0, x}
	}
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = float64(2*m), k-1
	}
	z := Point(m).Minus(one).Over(Point(m).Plus(one))
	return z.Times(two).Times(atanhSeries.at(z.Pow(2))).Plus(whole(k).Times(ln2Tail)).Plus(whole(k).Times(Point(ln2Head)))
}

// atanAt turns the angle back by 0, pi/4 or pi/2.
func atanAt(x float64) Float {
	var turned Float
	z := Float{x, x}
	switch {
	case x < 0:
		return atanAt(-x).Neg()
	case x > math.Sqrt2+1:
		turned, z = Pi().Over(two), one.Over(z).Neg()
	case x > math.Sqrt2-1:
		turned, z = Pi().Over(whole(4)), z.Minus(one).Over(z.Plus(one))
	}
	return turned.Plus(z.Times(atanSeries.at(z.Pow(2).Neg())))
}
