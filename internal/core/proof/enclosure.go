package proof

import (
	"fmt"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// signsOf returns the signs that the members of an interval have.
func signsOf(x interval.Interval) (signs model.Signs) {
	for sign := x.Low.Sign(); sign <= x.High.Sign(); sign++ {
		signs |= model.SignOf(sign)
	}
	return signs
}

// Box gives an interval to each current state and input, by variable.
type Box []interval.Interval

// enclosure evaluates over a box. Once err is set, what it returns means nothing.
type enclosure struct {
	work *budget
	box  Box
	err  error
}

func (e *enclosure) poly(p poly.Poly) interval.Interval {
	sum := interval.Exactly(new(big.Rat))
	for monomial, coefficient := range p.Terms() {
		term := interval.Exactly(coefficient)
		for v, exponent := range monomial.Powers() {
			for range exponent {
				if e.spend(term, e.box[v]) {
					term = term.Times(e.box[v])
				}
			}
		}
		if e.spend(sum, term) {
			sum = sum.Plus(term)
		}
	}
	return sum
}

func (e *enclosure) spend(x, y interval.Interval) bool {
	if e.err == nil && x.Bits()+y.Bits() > maxBits {
		e.err = fmt.Errorf("%w: numbers of more than %d bits", ErrTooLarge, maxBits)
	}
	if e.err == nil {
		e.err = e.work.spend(1, x.Bits(), y.Bits())
	}
	return e.err == nil
}

// sides says whether the box lies wholly inside the set, and whether wholly outside. It may be neither.
func (e *enclosure) sides(set model.Set) (inside, outside bool) {
	if set.Kind() == model.Basic {
		possible := signsOf(e.poly(set.Constraint().Poly()))
		allowed := set.Constraint().Signs()
		return possible&^allowed == 0, possible&allowed == 0
	}
	union := set.Kind() == model.Union
	inside = !union
	outside = union
	for _, part := range set.Parts() {
		in, out := e.sides(part)
		if union {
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

func (e *enclosure) function(f model.Piecewise) interval.Interval {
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
	return interval.Hull(x.Low, x.High, y.Low, y.High)
}
