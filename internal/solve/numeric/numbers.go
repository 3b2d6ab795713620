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

// Near returns the shortest number within a distance of x.
func Near(x, distance float64) *big.Rat {
	return Shortest(new(big.Rat).Sub(Exact(x), Exact(distance)), new(big.Rat).Add(Exact(x), Exact(distance)))
}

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
	const chance = 10000
	decimal, fraction := shortestDecimal(low, high), simplestFraction(low, high)
	square := new(big.Int).Mul(fraction.Denom(), fraction.Denom())
	if square.Mul(square, big.NewInt(chance)).Cmp(decimal.Denom()) < 0 {
		return fraction
	}
	return decimal
}

func floor(c *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(c.Num(), c.Denom())) }

func shortestDecimal(low, high *big.Rat) *big.Rat {
	half, ten := big.NewRat(1, 2), big.NewRat(10, 1)
	middle, step := new(big.Rat).Add(low, high), big.NewRat(1, 1)
	for middle.Mul(middle, half); step.Cmp(high) < 0; {
		step.Mul(step, ten)
	}
	for ; ; step.Quo(step, ten) {
		nearest := new(big.Rat).Quo(middle, step)
		nearest = floor(nearest.Add(nearest, half))
		if nearest.Mul(nearest, step); nearest.Cmp(low) >= 0 && nearest.Cmp(high) <= 0 {
			return nearest
		}
	}
}

// simplestFraction follows the continued fractions of two positive numbers until they part.
func simplestFraction(low, high *big.Rat) *big.Rat {
	whole := floor(low)
	if whole.Cmp(low) == 0 {
		return whole
	}
	if above := new(big.Rat).Add(whole, big.NewRat(1, 1)); above.Cmp(high) <= 0 {
		return above
	}
	inverse := func(c *big.Rat) *big.Rat { return new(big.Rat).Inv(new(big.Rat).Sub(c, whole)) }
	rest := simplestFraction(inverse(high), inverse(low))
	return whole.Add(whole, rest.Inv(rest))
}
