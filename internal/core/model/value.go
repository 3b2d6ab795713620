package model

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

type valueKind uint8

const (
	polynomial valueKind = iota
	maximum
	minimum
	branch
)

// value is an arithmetic expression with polynomials at its leaves. Maxima and minima stay what they
// are for as long as they can, because max(a, b) <= 0 is a conjunction where a branch gives a union.
type value struct {
	kind        valueKind
	poly        poly.Poly
	on          Set // where a branch is left
	left, right *value
}

// constant returns the value if it is a rational number.
func (v *value) constant() (*big.Rat, bool) {
	return v.poly.Coefficient(poly.One), v.kind == polynomial && v.poly.Degree() == 0
}

// isConstant reports whether the value reads no state and no input, as is true of sqrt(2).
func (v *value) isConstant() bool {
	varies := func(x poly.Var) bool { return !IsGround(x) }
	if v.kind != polynomial {
		return v.left.isConstant() && v.right.isConstant() && !slices.ContainsFunc(v.on.Vars(), varies)
	}
	for monomial := range v.poly.Support() {
		for x := range monomial.Powers() {
			if varies(x) {
				return false
			}
		}
	}
	return true
}

func (v *value) isZero() bool { return v.kind == polynomial && v.poly.IsZero() }

// renamed replaces each variable x by rename(x).
func (v *value) renamed(rename func(poly.Var) poly.Var) *value {
	if v.kind == polynomial {
		return &value{poly: v.poly.Rename(rename)}
	}
	return &value{kind: v.kind, on: v.on.Rename(rename), left: v.left.renamed(rename), right: v.right.renamed(rename)}
}

// each applies a function to every leaf. Maxima and minima survive only if it is nondecreasing.
func (v *value) each(change func(poly.Poly) *value) *value {
	if v.kind == polynomial {
		return change(v.poly)
	}
	return &value{kind: v.kind, on: v.on, left: v.left.each(change), right: v.right.each(change)}
}

func (v *value) scaled(c *big.Rat) *value {
	if v.kind == polynomial || c.Sign() == 0 {
		return &value{poly: v.poly.Scale(c)}
	}
	kind := v.kind
	if c.Sign() < 0 && kind != branch {
		kind = maximum + minimum - kind
	}
	return &value{kind: kind, on: v.on, left: v.left.scaled(c), right: v.right.scaled(c)}
}

func (v *value) negated() *value { return v.scaled(big.NewRat(-1, 1)) }

func (v *value) plus(w *value) *value {
	return v.each(func(p poly.Poly) *value {
		return w.each(func(q poly.Poly) *value { return &value{poly: p.Add(q)} })
	})
}

func (v *value) times(w *value) *value {
	if c, ok := v.constant(); ok {
		return w.scaled(c)
	}
	if c, ok := w.constant(); ok {
		return v.scaled(c)
	}
	v, w = v.branched(), w.branched()
	return v.each(func(p poly.Poly) *value {
		return w.each(func(q poly.Poly) *value { return &value{poly: p.Mul(q)} })
	})
}

// extreme returns the maximum or minimum of two values.
func extreme(kind valueKind, left, right *value) *value {
	v := &value{kind: kind, left: left, right: right}
	if _, ordered := left.plus(right.negated()).constant(); ordered {
		return v.branched()
	}
	return v
}

func choose(on Set, left, right *value) *value {
	switch {
	case on.IsEverything():
		return left
	case on.IsNothing():
		return right
	}
	return &value{kind: branch, on: on, left: left, right: right}
}

// branched rewrites every maximum and minimum as a branch.
func (v *value) branched() *value {
	on := v.on
	switch v.kind {
	case polynomial:
		return v
	case maximum:
		on = v.left.plus(v.right.negated()).where(NonNegative)
	case minimum:
		on = v.left.plus(v.right.negated()).where(NonPositive)
	default:
	}
	return choose(on, v.left.branched(), v.right.branched())
}

// where returns the set on which the value takes one of the signs.
func (v *value) where(signs Signs) Set {
	switch {
	case v.kind == polynomial:
		return Where(v.poly, signs)
	case v.kind == branch:
		return Or(And(v.on, v.left.where(signs)), And(v.on.Not(), v.right.where(signs)))
	case signs == Zero:
		return And(v.where(NonPositive), v.where(NonNegative))
	case signs == NonZero:
		return Or(v.where(Negative), v.where(Positive))
	case (v.kind == maximum) == (signs&Negative != 0):
		return And(v.left.where(signs), v.right.where(signs))
	}
	return Or(v.left.where(signs), v.right.where(signs))
}

func (v *value) piecewise() Piecewise {
	if v.kind == maximum || v.kind == minimum {
		v = v.branched()
	}
	if v.kind == polynomial {
		return Smooth(v.poly)
	}
	return If(v.on, v.left.piecewise(), v.right.piecewise())
}

// size measures a value, for the limits.
type size struct{ leaves, terms, degree, bits int }

func (v *value) size() size {
	if v.kind == polynomial {
		return size{1, max(v.poly.Len(), 1), v.poly.Degree(), v.poly.Bits()}
	}
	l, r := v.left.size(), v.right.size()
	return size{l.leaves + r.leaves, l.terms + r.terms + v.on.Size(), max(l.degree, r.degree), max(l.bits, r.bits)}
}
