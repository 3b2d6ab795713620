package algebra

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Every polynomial of this file is in one variable, and all are in the same.

// Root is the only root of a square-free polynomial between two numbers, neither of which is a root.
type Root struct {
	Of        poly.Poly
	Low, High *big.Rat
}

// maxLineSize bounds the degree times the bits of the polynomials whose roots are isolated together.
const maxLineSize = 1 << 16

// IsAffordable reports whether constraints in one variable are small enough to decide in well under a second.
func IsAffordable(cube []model.Constraint) bool {
	degree, bits := 0, 0
	for _, c := range cube {
		degree += c.Poly().Degree()
		bits += c.Poly().Bits() + c.Poly().Degree()
	}
	return degree*bits <= maxLineSize
}

func signAt(p poly.Poly, x *big.Rat) int {
	return p.Eval(func(poly.Var) *big.Rat { return x }).Sign()
}

func gcd(a, b poly.Poly) poly.Poly {
	for !b.IsZero() {
		_, remainder := Divide(a, b)
		a = b
		b, _ = remainder.Primitive()
	}
	a, _ = a.Primitive()
	return a
}

// squareFree returns a polynomial that has each root of the given ones just once. It ignores constants.
func squareFree(polys []poly.Poly) poly.Poly {
	all := poly.Int(1)
	for _, p := range polys {
		if p.Degree() > 0 {
			p, _ = Divide(p, gcd(p, derivative(p, p.Vars()[0])))
			p, _ = Divide(p, gcd(p, all))
			all, _ = all.Mul(p).Primitive()
		}
	}
	return all
}

// Expansion returns the c[k] for which p is the sum of c[k] * (x - low)^k * (high - x)^(degree - k): Bernstein's
// form, but for positive factors. An end that is nil has no factor, which gives Taylor's form at the other.
func Expansion(p poly.Poly, low, high *big.Rat) []*big.Rat {
	origin, step := low, whole(1)
	switch {
	case low == nil:
		origin, step = high, whole(-1)
	case high != nil:
		step = sub(high, low)
	}
	moved := p.Compose(func(poly.Var) poly.Poly { return poly.Variable(0).Scale(step).Add(poly.Constant(origin)) })
	degree := p.Degree()
	c := make([]*big.Rat, degree+1)
	if low == nil || high == nil {
		for k := range c {
			c[k] = moved.Coefficient(poly.Power(0, k))
		}
		if low == nil {
			slices.Reverse(c)
		}
		return c
	}
	// With t = s/(1 + s), the coefficients are those of (1 + s)^degree * moved(t).
	var inS poly.Poly
	for k := range c {
		inS = inS.Mul(poly.Variable(0).Add(poly.Int(1))).Add(poly.Term(moved.Coefficient(poly.Power(0, k)), poly.Power(0, k)))
	}
	inS = inS.Scale(poly.Constant(quo(whole(1), step)).Pow(degree).Coefficient(poly.One))
	for k := range c {
		c[k] = inS.Coefficient(poly.Power(0, k))
	}
	return c
}

// variations counts the changes of sign. By Descartes' rule, an expansion with none or one has so many roots.
func variations(c []*big.Rat) (count int) {
	last := 0
	for _, x := range c {
		if x.Sign()*last < 0 {
			count++
		}
		if x.Sign() != 0 {
			last = x.Sign()
		}
	}
	return count
}

// rootBound returns a power of two above the size of every complex root, by Fujiwara's bound.
func rootBound(p poly.Poly) *big.Rat {
	_, first := leading(p)
	exponent := 0
	for m, c := range p.Terms() {
		if gap := p.Degree() - m.Degree(); gap > 0 {
			ratio := quo(c, first)
			exponent = max(exponent, (ratio.Num().BitLen()-ratio.Denom().BitLen()+gap)/gap)
		}
	}
	return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(2), uint(exponent)))
}

// Cut returns a simple number near the middle of an interval that is no root of p.
func Cut(p poly.Poly, low, high *big.Rat) *big.Rat {
	cut := Central(low, high)
	for signAt(p, cut) == 0 {
		cut = between(cut, high, big.NewRat(1, 8))
	}
	return cut
}

// Roots isolates the real roots of all the polynomials from each other, in rising order.
func Roots(polys ...poly.Poly) (roots []Root) {
	p := squareFree(polys)
	var isolate func(low, high *big.Rat)
	isolate = func(low, high *big.Rat) {
		switch variations(Expansion(p, low, high)) {
		case 0:
		case 1:
			roots = append(roots, Root{p, low, high})
		default:
			cut := Cut(p, low, high)
			isolate(low, cut)
			isolate(cut, high)
		}
	}
	bound := rootBound(p)
	isolate(neg(bound), bound)
	return roots
}

// IsRootOf reports whether p is 0 at the root.
func (r Root) IsRootOf(p poly.Poly) bool {
	common := gcd(r.Of, p)
	return signAt(common, r.Low) != signAt(common, r.High)
}

// Factor returns a polynomial with this root, such that each given one is a power of it times one without the root.
func (r Root) Factor(polys []poly.Poly) poly.Poly {
	for _, p := range polys {
		for !p.IsZero() && r.IsRootOf(p) {
			r.Of = gcd(r.Of, p)
			p, _ = Divide(p, r.Of)
		}
	}
	return r.Of
}

// Rational returns the root, if it is rational. Its denominator then divides the leading coefficient.
func (r Root) Rational() (*big.Rat, bool) {
	_, first := leading(r.Of)
	// The root is n/first for a whole n from low to high.
	low, high := add(floor(mul(r.Low, first)), whole(1)), floor(mul(r.High, first))
	below := signAt(r.Of, r.Low)
	for low.Cmp(high) <= 0 {
		middle := floor(between(low, high, big.NewRat(1, 2)))
		switch x := quo(middle, first); signAt(r.Of, x) {
		case 0:
			return x, true
		case below:
			low = add(middle, whole(1))
		default:
			high = sub(middle, whole(1))
		}
	}
	return nil, false
}

// Solve decides whether constraints have a common real solution. It also returns a rational one, if there is any.
func Solve(cube []model.Constraint) (solution *big.Rat, solvable bool) {
	polys := make([]poly.Poly, len(cube))
	for i, c := range cube {
		polys[i] = c.Poly()
	}
	allows := func(sign func(poly.Poly) int) bool {
		return !slices.ContainsFunc(cube, func(c model.Constraint) bool { return c.Signs()&model.SignOf(sign(c.Poly())) == 0 })
	}
	roots := Roots(polys...)
	// No sign changes between two roots, so the ends of their intervals stand for all other points.
	samples := []*big.Rat{new(big.Rat)}
	for _, r := range roots {
		samples = append(samples, r.Low, r.High)
	}
	for _, x := range samples {
		if allows(func(p poly.Poly) int { return signAt(p, x) }) {
			return x, true
		}
	}
	for _, r := range roots {
		signAtRoot := func(p poly.Poly) int {
			if r.IsRootOf(p) {
				return 0
			}
			return signAt(p, r.Low)
		}
		if !allows(signAtRoot) {
			continue
		}
		solvable = true
		r.Of = r.Factor(polys)
		if x, isRational := r.Rational(); isRational {
			return x, true
		}
	}
	return nil, solvable
}

// rationalRoots lists the rational roots of p, unless it is too large.
func rationalRoots(p poly.Poly) (all []*big.Rat) {
	if p.Degree() == 1 {
		root, _ := p.Solve(p.Vars()[0])
		return []*big.Rat{root.Coefficient(poly.One)}
	}
	if !IsAffordable([]model.Constraint{model.NewConstraint(p, model.Zero)}) {
		return nil
	}
	for _, r := range Roots(p) {
		if x, isRational := r.Rational(); isRational {
			all = append(all, x)
		}
	}
	return all
}
