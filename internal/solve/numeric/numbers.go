package numeric

import (
	"math"
	"math/big"
)

// Float returns the nearest float.
func Float(c *big.Rat) float64 {
	value, _ := c.Float64()
	return value
}

// Exact returns the value of a float, or 0 if it has none.
func Exact(x float64) *big.Rat {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return new(big.Rat)
	}
	return new(big.Rat).SetFloat64(x)
}

// Half returns c/2.
func Half(c *big.Rat) *big.Rat { return new(big.Rat).Mul(c, big.NewRat(1, 2)) }

// PowerOfTwo returns 2^exponent.
func PowerOfTwo(exponent int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(exponent, -exponent))))
	if exponent < 0 {
		power.Inv(power)
	}
	return power
}

// Magnitude is the binary logarithm of |c|, to within 1.
func Magnitude(c *big.Rat) int { return c.Num().BitLen() - c.Denom().BitLen() }

// OnGrid cuts c to a multiple of 2^exponent.
func OnGrid(c *big.Rat, exponent int) *big.Rat {
	step := PowerOfTwo(exponent)
	steps := new(big.Rat).Quo(c, step)
	return step.Mul(step, new(big.Rat).SetInt(new(big.Int).Quo(steps.Num(), steps.Denom())))
}

// Near returns the shortest number within a distance of x.
func Near(x, distance float64) *big.Rat {
	return Shortest(new(big.Rat).Sub(Exact(x), Exact(distance)), new(big.Rat).Add(Exact(x), Exact(distance)))
}

// Fraction returns a simple fraction within a distance of x. It suits a rational number that has picked up noise.
func Fraction(x, distance float64) *big.Rat { return convergent(Exact(x), Exact(distance)) }

// Shortest returns a number between low and high that is short to write: the decimal with the fewest
// digits, unless a fraction is far too simple to be there by chance.
func Shortest(low, high *big.Rat) *big.Rat {
	switch {
	case low.Cmp(high) >= 0:
		return new(big.Rat).Set(low)
	case low.Sign() <= 0 && high.Sign() >= 0:
		return new(big.Rat)
	case high.Sign() < 0:
		mirrored := Shortest(new(big.Rat).Neg(high), new(big.Rat).Neg(low))
		return mirrored.Neg(mirrored)
	}
	// An interval of width w holds a fraction of denominator q with a chance of about w*q^2. One that beats these
	// odds is a convergent of the middle, by Legendre's theorem.
	odds := big.NewInt(10000)
	decimal := shortestDecimal(low, high)
	if decimal.Denom().Cmp(odds) <= 0 {
		return decimal
	}
	fraction := convergent(Half(new(big.Rat).Add(low, high)), Half(new(big.Rat).Sub(high, low)))
	square := new(big.Int).Mul(fraction.Denom(), fraction.Denom())
	if square.Mul(square, odds).Cmp(decimal.Denom()) < 0 {
		return fraction
	}
	return decimal
}

// nearestInteger rounds a half up.
func nearestInteger(c *big.Rat) *big.Int {
	raised := new(big.Rat).Add(c, big.NewRat(1, 2))
	return new(big.Int).Div(raised.Num(), raised.Denom())
}

func shortestDecimal(low, high *big.Rat) *big.Rat {
	ten := big.NewRat(10, 1)
	middle := Half(new(big.Rat).Add(low, high))
	step := big.NewRat(1, 1)
	for step.Cmp(high) < 0 {
		step.Mul(step, ten)
	}
	for ; ; step.Quo(step, ten) {
		nearest := new(big.Rat).SetInt(nearestInteger(new(big.Rat).Quo(middle, step)))
		nearest.Mul(nearest, step)
		if nearest.Cmp(low) >= 0 && nearest.Cmp(high) <= 0 {
			return nearest
		}
	}
}

// convergent follows the continued fraction of x, by nearest integers, until it is within the distance.
func convergent(x, distance *big.Rat) *big.Rat {
	top, bottom := big.NewInt(1), big.NewInt(0)
	lastTop, lastBottom := big.NewInt(0), big.NewInt(1)
	for rest := new(big.Rat).Set(x); ; rest.Inv(rest) {
		digit := nearestInteger(rest)
		lastTop.Add(lastTop, new(big.Int).Mul(digit, top))
		lastBottom.Add(lastBottom, new(big.Int).Mul(digit, bottom))
		top, lastTop = lastTop, top
		bottom, lastBottom = lastBottom, bottom
		rest.Sub(rest, new(big.Rat).SetInt(digit))
		fraction := new(big.Rat).SetFrac(top, bottom)
		miss := new(big.Rat).Sub(fraction, x)
		if rest.Sign() == 0 || miss.Abs(miss).Cmp(distance) <= 0 {
			return fraction
		}
	}
}
