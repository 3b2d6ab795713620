package sos

import (
	"context"
	"iter"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxPivotBits ends an exact elimination whose numbers have grown too long to store.
const maxPivotBits = 4096

// knob is one number of a draft. Turning it by c adds c times its effect to the identity.
type knob struct {
	effect poly.Poly
	turn   func(c *big.Rat)
}

// entries yields the knobs of one remainder, the diagonal first.
func (d *draft) entries(block int) iter.Seq[knob] {
	m := d.squares[block]
	return func(yield func(knob) bool) {
		for offset := range m.basis {
			for i := offset; i < len(m.basis); i++ {
				turn := func(c *big.Rat) {
					if offset > 0 {
						c = half(new(big.Rat).Set(c))
					}
					d.remainders[block].add(i, i-offset, c)
				}
				if !yield(knob{m.basis[i].Mul(m.basis[i-offset]).Mul(m.g), turn}) {
					return
				}
			}
		}
	}
}

// knobs yields every number of the draft.
func (d *draft) knobs(yield func(knob) bool) {
	for k, m := range d.free {
		for _, b := range m.basis {
			if !yield(knob{b.Mul(m.g), func(c *big.Rat) { d.multiples[k] = d.multiples[k].Add(b.Scale(c)) }}) {
				return
			}
		}
	}
	for block := range d.squares {
		for k := range d.entries(block) {
			if !yield(k) {
				return
			}
		}
	}
}

// direct holds knobs whose effect is a single term, by its monomial.
type direct map[poly.Monomial]knob

// beyond returns the terms of p that no direct knob reaches.
func (knobs direct) beyond(p poly.Poly) poly.Poly {
	var sum poly.Sum
	for m, c := range p.Terms() {
		if _, reached := knobs[m]; !reached {
			sum.Add(poly.Term(c, m))
		}
	}
	return sum.Poly()
}

// absorb turns knobs until the residual is exactly 0. Usually the plain sum of squares has an entry
// for every monomial; only those that it lacks need an elimination.
func (d *draft) absorb(ctx context.Context, residual poly.Poly) error {
	simple := direct{}
	for block := 0; block < len(d.squares) && len(d.squares[block].factors) == 0; block++ {
		for k := range d.entries(block) {
			for m := range k.effect.Support() {
				if _, known := simple[m]; !known && k.effect.Len() == 1 {
					simple[m] = k
				}
			}
		}
	}
	used, amounts, err := d.eliminate(ctx, simple, simple.beyond(residual))
	if err != nil {
		return err
	}
	var sum poly.Sum
	sum.Add(residual)
	for i, k := range used {
		c := amounts.Coefficient(poly.Power(poly.Var(i), 1))
		k.turn(c)
		sum.Add(k.effect.Scale(c))
	}
	for m, c := range sum.Poly().Terms() {
		k := simple[m]
		k.turn(c.Neg(c.Quo(c, k.effect.Coefficient(m))))
	}
	return nil
}

// combination is an effect with the turns that make it, as a linear form whose variable i is the i-th knob in use.
type combination struct {
	effect, amounts poly.Poly
	pivot           poly.Monomial
}

// without cancels the pivot of another combination.
func (c combination) without(other combination) combination {
	factor := c.effect.Coefficient(other.pivot)
	if factor.Sign() == 0 {
		return c
	}
	factor.Neg(factor.Quo(factor, other.effect.Coefficient(other.pivot)))
	return combination{effect: c.effect.Add(other.effect.Scale(factor)), amounts: c.amounts.Add(other.amounts.Scale(factor))}
}

// eliminate finds turns that cancel the residual beyond the direct knobs, by Gaussian elimination.
func (d *draft) eliminate(ctx context.Context, simple direct, residual poly.Poly) (used []knob, amounts poly.Poly, err error) {
	left := combination{effect: residual}
	var echelon []combination
	for k := range d.knobs {
		if err := ctx.Err(); err != nil {
			return nil, amounts, err
		}
		if left.effect.IsZero() || left.amounts.Bits() > maxPivotBits {
			break
		}
		next := combination{effect: simple.beyond(k.effect), amounts: poly.Variable(poly.Var(len(used)))}
		for _, row := range echelon {
			next = next.without(row)
		}
		if !next.effect.IsZero() {
			next.pivot, _ = largestTerm(next.effect)
			used, echelon, left = append(used, k), append(echelon, next), left.without(next)
		}
	}
	if !left.effect.IsZero() {
		return nil, amounts, ErrRounding
	}
	return used, left.amounts, nil
}
