package finite

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// span is a closed interval. A nil end is infinite.
type span struct{ low, high *big.Rat }

func (s span) isPoint() bool { return s.low != nil && s.high != nil && s.low.Cmp(s.high) == 0 }

func (s span) isEmpty() bool { return s.low != nil && s.high != nil && s.low.Cmp(s.high) > 0 }

// isShort reports whether a bound is worth keeping. Along a chain of constraints, each could be longer than the last.
func isShort(c *big.Rat) bool { return max(c.Num().BitLen(), c.Denom().BitLen()) <= maxBits }

// box bounds each variable.
type box map[poly.Var]span

// bound propagates bounds through the constraints, and reports whether they may have a solution.
func (e *enumeration) bound(constraints []residual) (b box, possible bool) {
	const rounds = 4
	b = box{}
	for range rounds {
		for _, c := range constraints {
			if !e.Spend(algebraWork * c.poly.Len()) {
				return b, false
			}
			isStrict := c.signs&model.Zero == 0
			if c.signs&model.Positive == 0 && !b.narrow(c.poly, isStrict) || c.signs&model.Negative == 0 && !b.narrow(c.poly.Neg(), isStrict) {
				return b, false
			}
		}
	}
	return b, true
}

// narrow uses p <= 0, or p < 0: each term is at most minus the least sum of the others. It reports whether that may hold.
func (b box) narrow(p poly.Poly, isStrict bool) bool {
	sum := new(big.Rat)
	least := map[poly.Monomial]*big.Rat{}
	for monomial, c := range p.Terms() {
		if value := b.least(monomial, c); value != nil && isShort(sum) {
			least[monomial] = value
			sum.Add(sum, value)
		}
	}
	unbounded := p.Len() - len(least)
	if unbounded == 0 && (sum.Sign() > 0 || isStrict && sum.Sign() == 0) {
		return false
	}
	for monomial, c := range p.Terms() {
		room := new(big.Rat).Neg(sum)
		switch own := least[monomial]; {
		case own != nil && unbounded == 0:
			room.Add(room, own)
		case own != nil || unbounded > 1:
			continue
		}
		for v, exponent := range monomial.Powers() {
			if exponent == monomial.Degree() {
				b.limit(v, exponent, c.Sign(), room.Quo(room, c))
			}
			if b[v].isEmpty() {
				return false
			}
		}
	}
	return true
}

// least returns a lower bound on c times a monomial, or nil.
func (b box) least(monomial poly.Monomial, c *big.Rat) *big.Rat {
	if monomial == poly.One {
		return c
	}
	for v, exponent := range monomial.Powers() {
		end := b[v].low
		if c.Sign() < 0 {
			end = b[v].high
		}
		switch {
		case monomial.Degree() == 1 && end != nil:
			return new(big.Rat).Mul(c, end)
		case exponent%2 == 1 || c.Sign() < 0:
			return nil
		}
	}
	return new(big.Rat)
}

// limit uses v^exponent <= end, or >= if the sign is negative.
func (b box) limit(v poly.Var, exponent, sign int, end *big.Rat) {
	var found span
	switch {
	case !isShort(end):
	case exponent == 1 && sign > 0:
		found.high = end
	case exponent == 1:
		found.low = end
	case exponent%2 == 0 && sign > 0:
		found = symmetricRoot(end)
	}
	s := b[v]
	if found.low != nil && (s.low == nil || found.low.Cmp(s.low) > 0) {
		s.low = found.low
	}
	if found.high != nil && (s.high == nil || found.high.Cmp(s.high) < 0) {
		s.high = found.high
	}
	b[v] = s
}

// symmetricRoot holds every x of which an even power is at most c.
func symmetricRoot(c *big.Rat) span {
	radius := new(big.Rat)
	if c.Sign() > 0 {
		root := new(big.Int).Sqrt(floor(c).Num())
		radius.SetInt(root.Add(root, big.NewInt(1)))
	}
	return span{new(big.Rat).Neg(radius), radius}
}
