package poly

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestRewritingAgreesWithOneSubstitutionAfterAnother(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, vars := range []int{5, 200} {
		draw := func(terms, degree int) Poly {
			var sum Sum
			for range terms {
				m := One
				for range random.IntN(degree + 1) {
					m = m.Mul(Power(Var(random.IntN(vars)), 1))
				}
				sum.Add(Term(big.NewRat(random.Int64N(9)-4, 1+random.Int64N(3)), m))
			}
			return sum.Poly()
		}
		want := []Poly{draw(2*vars, 2), {}, draw(3, 2), draw(2*vars, 1)}
		rewriting := NewRewriting(want)
		for range vars {
			v, value := Var(random.IntN(vars)), draw(2, 1)
			rewriting.Substitute(v, value)
			for i := range want {
				want[i] = want[i].Substitute(v, value)
			}
		}
		for i := range want {
			if got := rewriting.Poly(i); !got.Equal(want[i]) {
				t.Errorf("in %d variables, got %v, want %v", vars, got, want[i])
			}
		}
	}
}
