package poly

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func randomPoly(rng *rand.Rand) Poly {
	var sum Sum
	for _, m := range Monomials([]Var{0, 1, 300}, 2) {
		sum.Add(Term(big.NewRat(rng.Int64N(7)-3, 1+rng.Int64N(6)), m))
	}
	return sum.Poly()
}

// evaluate shares no arithmetic with the package.
func evaluate(p Poly, point map[Var]*big.Rat) *big.Rat {
	sum := new(big.Rat)
	for m, c := range p.Terms() {
		for v, exponent := range m.Powers() {
			for range exponent {
				c.Mul(c, point[v])
			}
		}
		sum.Add(sum, c)
	}
	return sum
}

func TestArithmeticCommutesWithEvaluation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		p, q := randomPoly(rng), randomPoly(rng)
		point := map[Var]*big.Rat{0: big.NewRat(rng.Int64N(9), 7), 1: big.NewRat(-2, 3), 300: big.NewRat(rng.Int64N(9), 5)}
		a, b := evaluate(p, point), evaluate(q, point)
		read, err := Parse(p.Mul(q).String())
		if err != nil || !read.Equal(q.Mul(p)) {
			t.Fatalf("%v does not survive storage: %v, %v", p.Mul(q), read, err)
		}
		swap := map[Var]Var{0: 300, 1: 1, 300: 0}
		for name, c := range map[string]struct {
			got  Poly
			want *big.Rat
		}{
			"sub":        {p.Sub(q), new(big.Rat).Sub(a, b)},
			"mul":        {read, new(big.Rat).Mul(a, b)},
			"scale":      {p.Scale(b), new(big.Rat).Mul(a, b)},
			"eval":       {Constant(p.Eval(func(v Var) *big.Rat { return point[v] })), a},
			"substitute": {p.Substitute(1, q), evaluate(p, map[Var]*big.Rat{0: point[0], 1: b, 300: point[300]})},
			"rename":     {p.Rename(func(v Var) Var { return swap[v] }), evaluate(p, map[Var]*big.Rat{0: point[300], 1: point[1], 300: point[0]})},
		} {
			if got := evaluate(c.got, point); got.Cmp(c.want) != 0 {
				t.Fatalf("%s of %v and %v: got %v, want %v", name, p, q, got, c.want)
			}
		}
	}
}

func TestPrimitiveIgnoresUnits(t *testing.T) {
	p, _ := Parse("-3/2*v0 + 9/4")
	if got, sign := p.Primitive(); got.String() != "2*v0 - 3" || sign != -1 {
		t.Errorf("got %v and %d", got, sign)
	}
}

func TestParseRefusesBadText(t *testing.T) {
	for _, text := range []string{"", "1e999999999", "1/0", "v16777216", "v0^999", "v0^200*v0^200", "x", "2*", "v0 +", strings.Repeat("9", 50000)} {
		if p, err := Parse(text); err == nil {
			t.Errorf("%.20q was read as %.20s", text, p)
		}
	}
}
