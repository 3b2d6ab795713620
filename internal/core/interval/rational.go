package interval

import "math/big"

// These give what big.Rat would. The denominator of a rounded number is a long power of two, for which the greatest
// common divisor that big.Rat takes after each operation is nearly all the cost.

func sum(a, b *big.Rat) *big.Rat {
	numerator := new(big.Int).Mul(a.Num(), b.Denom())
	numerator.Add(numerator, new(big.Int).Mul(b.Num(), a.Denom()))
	return inLowestTerms(numerator, new(big.Int).Mul(a.Denom(), b.Denom()))
}

func product(a, b *big.Rat) *big.Rat {
	return inLowestTerms(new(big.Int).Mul(a.Num(), b.Num()), new(big.Int).Mul(a.Denom(), b.Denom()))
}

// dyadic returns the value of a finite number.
func dyadic(x *big.Float) *big.Rat {
	shift := max(0, int(x.MinPrec())-x.MantExp(nil))
	numerator, _ := new(big.Float).SetMantExp(x, shift).Int(nil)
	return inLowestTerms(numerator, new(big.Int).Lsh(big.NewInt(1), uint(shift)))
}

// inLowestTerms takes the common twos out by shifts. It uses up its arguments, and the denominator must be positive.
func inLowestTerms(numerator, denominator *big.Int) *big.Rat {
	fraction := big.NewRat(0, 1)
	if numerator.Sign() == 0 {
		return fraction
	}
	twos := denominator.TrailingZeroBits()
	common := min(twos, numerator.TrailingZeroBits())
	numerator.Rsh(numerator, common)
	odd := denominator.Rsh(denominator, twos)
	if odd.BitLen() > 1 {
		divisor := new(big.Int).GCD(nil, nil, numerator, odd)
		numerator.Quo(numerator, divisor)
		odd.Quo(odd, divisor)
	}
	// Both are references into a Rat that has been given a value.
	fraction.Num().Set(numerator)
	fraction.Denom().Lsh(odd, twos-common)
	return fraction
}
