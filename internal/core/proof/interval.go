package proof

import (
	"fmt"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Interval holds a number between Low and High. Neither is ever changed.
type Interval struct{ Low, High *big.Rat }

func exactly(c *big.Rat) Interval { return Interval{c, c} }

// IsExact reports whether the interval has one member.
func (x Interval) IsExact() bool { return x.Low == x.High || x.Low.Cmp(x.High) == 0 }

func (x Interval) bits() int {
	return max(x.Low.Num().BitLen(), x.Low.Denom().BitLen(), x.High.Num().BitLen(), x.High.Denom().BitLen())
}

func hull(ends ...*big.Rat) Interval {
	return Interval{slices.MinFunc(ends, (*big.Rat).Cmp), slices.MaxFunc(ends, (*big.Rat).Cmp)}
}

func (x Interval) plus(y Interval) Interval {
	if x.Low == x.High && y.Low == y.High {
		return exactly(new(big.Rat).Add(x.Low, y.Low))
	}
	return Interval{new(big.Rat).Add(x.Low, y.Low), new(big.Rat).Add(x.High, y.High)}
}

func (x Interval) times(y Interval) Interval {
	var products []*big.Rat
	for _, a := range slices.Compact([]*big.Rat{x.Low, x.High}) {
		for _, b := range slices.Compact([]*big.Rat{y.Low, y.High}) {
			products = append(products, new(big.Rat).Mul(a, b))
		}
	}
	return hull(products...)
}

// Rounded returns x if it is short, and otherwise a wider interval whose ends have about so many bits.
func (x Interval) Rounded(bits int) Interval {
	if x.bits() <= bits {
		return x
	}
	end := func(c *big.Rat, mode big.RoundingMode) *big.Rat {
		rounded, _ := new(big.Float).SetPrec(uint(bits)).SetMode(mode).SetRat(c).Rat(nil)
		return rounded
	}
	return Interval{end(x.Low, big.ToNegativeInf), end(x.High, big.ToPositiveInf)}
}

func (x Interval) signs() (signs model.Signs) {
	for sign := x.Low.Sign(); sign <= x.High.Sign(); sign++ {
		signs |= model.SignOf(sign)
	}
	return signs
}

// Box gives an interval to each current state and input, by variable.
type Box []Interval

// enclosure evaluates over a box. Once err is set, what it returns means nothing.
type enclosure struct {
	work *budget
	box  Box
	err  error
}

func (e *enclosure) poly(p poly.Poly) Interval {
	sum := exactly(new(big.Rat))
	for monomial, coefficient := range p.Terms() {
		term := exactly(coefficient)
		for v, exponent := range monomial.Powers() {
			for range exponent {
				if e.spend(term, e.box[v]) {
					term = term.times(e.box[v])
				}
			}
		}
		if e.spend(sum, term) {
			sum = sum.plus(term)
		}
	}
	return sum
}

func (e *enclosure) spend(x, y Interval) bool {
	if e.err == nil && x.bits()+y.bits() > maxBits {
		e.err = fmt.Errorf("%w: numbers of more than %d bits", ErrTooLarge, maxBits)
	}
	if e.err == nil {
		e.err = e.work.spend(1, x.bits(), y.bits())
	}
	return e.err == nil
}

// sides says whether the box lies wholly inside the set, and whether wholly outside. It may be neither.
func (e *enclosure) sides(set model.Set) (inside, outside bool) {
	if set.Kind() == model.Basic {
		possible, allowed := e.poly(set.Constraint().Poly()).signs(), set.Constraint().Signs()
		return possible&^allowed == 0, possible&allowed == 0
	}
	union := set.Kind() == model.Union
	inside, outside = !union, union
	for _, part := range set.Parts() {
		if in, out := e.sides(part); union {
			inside, outside = inside || in, outside && out
		} else {
			inside, outside = inside && in, outside || out
		}
	}
	return inside, outside
}

func (e *enclosure) within(set model.Set) bool {
	inside, _ := e.sides(set)
	return inside
}

func (e *enclosure) function(f model.Piecewise) Interval {
	if f.Split == nil {
		return e.poly(f.Value)
	}
	switch inside, outside := e.sides(f.Split.If); {
	case inside:
		return e.function(f.Split.Then)
	case outside:
		return e.function(f.Split.Else)
	}
	x, y := e.function(f.Split.Then), e.function(f.Split.Else)
	return hull(x.Low, x.High, y.Low, y.High)
}
