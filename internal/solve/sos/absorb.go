package sos

import (
	"context"
	"iter"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// maxPivotBits ends an exact elimination whose numbers have grown too long to store.
const maxPivotBits = 4096

// unknown is one number of a draft. Adding c to it adds c times its effect to the identity.
type unknown struct {
	effect poly.Poly
	add    func(c *big.Rat)
}

// entries yields the unknowns of one remainder, the diagonal first.
func (d *draft) entries(block int) iter.Seq[unknown] {
	m := d.squares[block]
	return func(yield func(unknown) bool) {
		for offset := range m.basis {
			for i := offset; i < len(m.basis); i++ {
				add := func(c *big.Rat) {
					if offset > 0 {
						c = numeric.Half(c)
					}
					d.remainders[block].add(i, i-offset, c)
				}
				if !yield(unknown{m.basis[i].Mul(m.basis[i-offset]).Mul(m.g), add}) {
					return
				}
			}
		}
	}
}

// unknowns yields every number of the draft.
func (d *draft) unknowns(yield func(unknown) bool) {
	for k, m := range d.free {
		for _, b := range m.basis {
			if !yield(unknown{b.Mul(m.g), func(c *big.Rat) { d.multiples[k] = d.multiples[k].Add(b.Scale(c)) }}) {
				return
			}
		}
	}
	for block := range d.squares {
		for u := range d.entries(block) {
			if !yield(u) {
				return
			}
		}
	}
}

// direct holds unknowns whose effect is a single term, by its monomial.
type direct map[poly.Monomial]unknown

// beyond returns the terms of p that no direct unknown reaches.
func (simple direct) beyond(p poly.Poly) poly.Poly {
	var sum poly.Sum
	for m, c := range p.Terms() {
		if _, reached := simple[m]; !reached {
			sum.Add(poly.Term(c, m))
		}
	}
	return sum.Poly()
}

// absorb changes unknowns until the residual is exactly 0. Usually the plain sum of squares has an entry
// for every monomial; only those that it and the given direct unknowns lack need an elimination.
func (d *draft) absorb(ctx context.Context, simple direct, residual poly.Poly) error {
	for block := 0; block < len(d.squares) && len(d.squares[block].factors) == 0; block++ {
		for u := range d.entries(block) {
			for m := range u.effect.Support() {
				if _, known := simple[m]; !known && u.effect.Len() == 1 {
					simple[m] = u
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
	for i, u := range used {
		c := amounts.Coefficient(poly.Power(poly.Var(i), 1))
		u.add(c)
		sum.Add(u.effect.Scale(c))
	}
	for m, c := range sum.Poly().Terms() {
		u := simple[m]
		u.add(c.Neg(c.Quo(c, u.effect.Coefficient(m))))
	}
	return nil
}

// eliminate finds amounts that cancel the residual beyond the direct unknowns, by Gaussian elimination. They are
// a linear form whose variable i is the i-th of the unknowns in use.
func (d *draft) eliminate(ctx context.Context, simple direct, residual poly.Poly) (used []unknown, amounts poly.Poly, err error) {
	left := reduce.Pair{Image: residual}
	var echelon reduce.Echelon
	for u := range d.unknowns {
		if err := ctx.Err(); err != nil {
			return nil, amounts, err
		}
		if left.Image.IsZero() || left.Source.Bits() > maxPivotBits {
			break
		}
		next := echelon.Reduce(reduce.Pair{Source: poly.Variable(poly.Var(len(used))), Image: simple.beyond(u.effect)})
		if next.Image.IsZero() {
			continue
		}
		pivot, _ := largestTerm(next.Image)
		echelon.Add(next, pivot)
		used = append(used, u)
		left = echelon.Reduce(left)
	}
	if !left.Image.IsZero() {
		return nil, amounts, ErrRounding
	}
	return used, left.Source, nil
}
