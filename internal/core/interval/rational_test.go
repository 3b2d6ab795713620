package interval

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestArithmeticOnEndsAgreesWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() *big.Rat {
		part := func(least int64) *big.Int {
			return new(big.Int).Lsh(big.NewInt(least+random.Int64N(int64(1)<<random.IntN(40))), uint(random.IntN(2)*random.IntN(200)))
		}
		return new(big.Rat).SetFrac(part(-20), part(1))
	}
	for range 5000 {
		a, b := draw(), draw()
		rounded := new(big.Float).SetPrec(uint(1 + random.IntN(100))).SetRat(a)
		value, _ := rounded.Rat(nil)
		for _, pair := range [][2]*big.Rat{
			{sum(a, b), new(big.Rat).Add(a, b)}, {sum(a, new(big.Rat).Neg(a)), new(big.Rat)}, {product(a, b), new(big.Rat).Mul(a, b)}, {dyadic(rounded), value},
		} {
			if pair[0].String() != pair[1].String() {
				t.Fatalf("from %v and %v: got %v, want %v", a, b, pair[0], pair[1])
			}
		}
	}
}
