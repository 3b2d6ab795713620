package interval

import (
	"math"
	"math/big"
)

// Float holds the real numbers from Low to High. Low may be -Inf and High +Inf, and neither is NaN.
// Plus, Minus, Times and Over give the least such interval that holds all results.
type Float struct{ Low, High float64 }

// Entire returns the interval that holds every real number.
func Entire() Float { return Float{math.Inf(-1), math.Inf(1)} }

// Point returns the interval that holds only x, or Entire if x is not finite.
func Point(x float64) Float {
	if math.Abs(x) <= math.MaxFloat64 {
		return Float{x, x}
	}
	return Entire()
}

// Around returns the least interval that holds c.
func Around(c *big.Rat) Float {
	nearest, _ := c.Float64()
	nearest = max(-math.MaxFloat64, min(nearest, math.MaxFloat64))
	switch c.Cmp(new(big.Rat).SetFloat64(nearest)) {
	case -1:
		return Float{below(nearest), nearest}
	case 1:
		return Float{nearest, above(nearest)}
	}
	return Float{nearest, nearest}
}

// Pi returns the least interval that holds the number pi.
func Pi() Float { return Float{math.Pi, above(math.Pi)} }

// IsBounded reports whether both ends are finite.
func (x Float) IsBounded() bool { return x.Low >= -math.MaxFloat64 && x.High <= math.MaxFloat64 }

// Holds reports whether v lies between the ends.
func (x Float) Holds(v float64) bool { return x.Low <= v && v <= x.High }

// Hull returns the least interval that holds x and y.
func (x Float) Hull(y Float) Float { return Float{min(x.Low, y.Low), max(x.High, y.High)} }

// Meet returns the common members of x and y, and whether there are any.
func (x Float) Meet(y Float) (Float, bool) {
	common := x.within(y)
	return common, common.Low <= common.High
}

// within is Meet for two enclosures of the same thing.
func (x Float) within(y Float) Float { return Float{max(x.Low, y.Low), min(x.High, y.High)} }

// Neg returns the negatives of the members.
func (x Float) Neg() Float { return Float{-x.High, -x.Low} }

// Plus encloses the sums of a member of x and one of y.
func (x Float) Plus(y Float) Float { return Float{sumDown(x.Low, y.Low), -sumDown(-x.High, -y.High)} }

// Minus encloses the differences of a member of x and one of y.
func (x Float) Minus(y Float) Float { return x.Plus(y.Neg()) }

// Times encloses the products of a member of x and one of y.
func (x Float) Times(y Float) Float {
	switch {
	case x.Low >= 0:
	case x.High <= 0:
		x, y = x.Neg(), y.Neg()
	case y.Low >= 0:
		x, y = y, x
	case y.High <= 0:
		x, y = y.Neg(), x.Neg()
	default:
		return Float{
			min(productDown(x.Low, y.High), productDown(x.High, y.Low)),
			max(productUp(x.Low, y.Low), productUp(x.High, y.High)),
		}
	}
	// Now x >= 0.
	forLow, forHigh := x.Low, x.High
	if y.Low < 0 {
		forLow = x.High
	}
	if y.High < 0 {
		forHigh = x.Low
	}
	return Float{productDown(forLow, y.Low), productUp(forHigh, y.High)}
}

// Over encloses the quotients of a member of x by one of y. It is Entire if y holds 0.
func (x Float) Over(y Float) Float {
	if y.Holds(0) {
		return Entire()
	}
	if y.High < 0 {
		x, y = x.Neg(), y.Neg()
	}
	forLow, forHigh := y.High, y.Low
	if x.Low < 0 {
		forLow = y.Low
	}
	if x.High < 0 {
		forHigh = y.High
	}
	return Float{quotientDown(x.Low, forLow), -quotientDown(-x.High, forHigh)}
}

// Pow encloses the members' powers, for n >= 0.
func (x Float) Pow(n int) Float {
	switch {
	case n == 0:
		return one
	case n == 1:
		return x
	case n%2 == 0:
		least, greatest := max(x.Low, -x.High, 0), max(-x.Low, x.High)
		return Float{productDown(least, least), productUp(greatest, greatest)}.Pow(n / 2)
	case x.Low < 0 && x.High > 0:
		return Float{x.Low, 0}.Pow(n).Hull(Float{0, x.High}.Pow(n))
	}
	return x.Times(x.Pow(n - 1))
}

var (
	one = Float{1, 1}
	two = Float{2, 2}
	// unit holds every sine and hyperbolic tangent.
	unit = Float{-1, 1}
)

func whole(n int) Float { return Point(float64(n)) }
