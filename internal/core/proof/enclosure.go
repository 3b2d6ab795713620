package proof

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// signsOf returns the signs that the members of an interval have.
func signsOf(x interval.Interval) (signs model.Signs) {
	if x.IsUnknown() {
		return model.AnySign
	}
	for sign := x.Low.Sign(); sign <= x.High.Sign(); sign++ {
		signs |= model.SignOf(sign)
	}
	return signs
}

// Box gives an interval to each current state and input, by variable.
type Box []interval.Interval

func (b Box) of(v poly.Var) interval.Interval {
	if int(v) >= len(b) {
		return interval.Unknown()
	}
	return b[v]
}

// ValueBits is the precision with which terms are enclosed outside a counterexample.
const ValueBits = 256

// Enclose holds the values of some functions over a box. A variable that it lacks may have any value.
func (b Box) Enclose(ctx context.Context, system *model.System, functions ...model.Piecewise) (values []interval.Interval, err error) {
	e := &enclosure{work: &budget{ctx: ctx}, system: system, bits: ValueBits, box: b}
	for _, f := range functions {
		values = append(values, e.function(f))
	}
	return values, e.err
}

// enclosure evaluates over a box. Once err is set, what it returns means nothing.
type enclosure struct {
	work   *budget
	system *model.System
	box    Box
	// bits is the length beyond which a term is rounded outwards.
	bits int
	// terms has those that are known for the box as it is.
	terms map[poly.Var]interval.Interval
	// meanings has what each term that has been read stands for, since a replay reads it at every step.
	meanings map[poly.Var]model.Term
	err      error
}

// moveTo takes a box that is new, or has changed.
func (e *enclosure) moveTo(box Box) {
	e.box = box
	maps.DeleteFunc(e.terms, func(v poly.Var, _ interval.Interval) bool { return !model.IsGround(v) })
}

// variable encloses a term only when it is read, so the branch that is not taken costs nothing.
func (e *enclosure) variable(v poly.Var) interval.Interval {
	if !model.IsTerm(v) {
		return e.box.of(v)
	}
	x, known := e.terms[v]
	if known {
		return x
	}
	x = e.term(v).Rounded(e.bits)
	if e.terms == nil {
		e.terms = map[poly.Var]interval.Interval{}
	}
	e.terms[v] = x
	return x
}

func (e *enclosure) term(v poly.Var) interval.Interval {
	if e.err != nil {
		return interval.Unknown()
	}
	term, known := e.meanings[v]
	if !known {
		if e.meanings == nil {
			e.meanings = map[poly.Var]model.Term{}
		}
		term, _ = e.system.Term(v)
		e.meanings[v] = term
	}
	switch term.Kind {
	case model.Shared:
		return e.function(term.Value)
	case model.Quotient:
		if a, b := e.poly(term.Arguments[0]), e.poly(term.Arguments[1]); e.spend(a, b) {
			return a.Over(b)
		}
	case model.Pi:
		if e.spendOnSeries() {
			return interval.PiTo(e.bits)
		}
	case model.Call:
		if a := e.poly(term.Arguments[0]); e.spendOnSeries() {
			return term.Function.Enclose(a, e.bits)
		}
	}
	return interval.Unknown()
}

func (e *enclosure) spendOnSeries() bool {
	// A series takes about one multiplication for every few bits.
	const bitsPerMultiplication = 4
	e.err = cmp.Or(e.err, e.work.spend(e.bits/bitsPerMultiplication, e.bits, e.bits))
	return e.err == nil
}

func (e *enclosure) poly(p poly.Poly) interval.Interval {
	sum := interval.Exactly(new(big.Rat))
	for monomial, coefficient := range p.Terms() {
		term := interval.Exactly(coefficient)
		for v, exponent := range monomial.Powers() {
			factor := e.variable(v)
			for range exponent {
				if e.spend(term, factor) {
					term = term.Times(factor)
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
	return e.function(f.Split.Then).Union(e.function(f.Split.Else))
}

// holdsAt gives some variables constant values, and returns true only if a set then holds. A value with terms is put
// in as it is written, so that x == pi/2 is seen to hold at pi/2.
func (e *enclosure) holdsAt(set model.Set, values map[poly.Var]poly.Poly) bool {
	for _, v := range slices.Sorted(maps.Keys(values)) {
		value := values[v]
		e.box[v] = interval.Exactly(value.Coefficient(poly.One))
		if value.Degree() == 0 {
			continue
		}
		e.box[v] = e.poly(value)
		set = set.Map(func(p poly.Poly) poly.Poly {
			if e.err == nil {
				p, e.err = e.work.substitute(p, v, value)
			}
			return p
		})
	}
	e.moveTo(e.box)
	return e.within(set) && e.err == nil
}
