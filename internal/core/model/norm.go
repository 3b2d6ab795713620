package model

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// A norm is kept as the polynomial under its root, so that the common uses of it need no term.

func root(square *value) array {
	a := scalar(square)
	a.isRoot = true
	return a
}

// rooted takes the root of a norm, and leaves anything else as it is.
func (r *reader) rooted(n *lang.Node, a array) (array, error) {
	if !a.isRoot {
		return a, nil
	}
	return a.each(func(square *value) (*value, error) { return r.apply(n, interval.Sqrt, square) })
}

// withRoots is any operation on a norm, once its root is taken.
func (r *reader) withRoots(n *lang.Node, left, right array) (_ array, err error) {
	if left, err = r.rooted(n.Operands[0], left); err != nil {
		return array{}, err
	}
	if right, err = r.rooted(n.Operands[1], right); err != nil {
		return array{}, err
	}
	return r.binary(n, left, right)
}

func (r *reader) norm(n *lang.Node, of array) (array, error) {
	of = of.simplified()
	switch {
	case of.isNumber():
		return r.absolute(n, of)
	case of.isMatrix():
		return array{}, lang.Errorf(n.Start, "norm takes a vector, and this is %s", of.shape)
	}
	squares, err := of.each(func(v *value) (*value, error) { return r.power(n, v, 2) })
	if err != nil {
		return array{}, err
	}
	sum, err := r.total(n, squares.entries)
	return root(sum), err
}

// withNorm reads c*norm(x), norm(x)*c and norm(x)/c for c > 0, and the even powers of a norm, with no term.
func (r *reader) withNorm(n *lang.Node, left, right array) (array, error) {
	norm, other := left, right
	if !left.isRoot {
		norm, other = right, left
	}
	c, isConstant := other.entries[0].constant()
	if other.isRoot || other.count() > 1 || !isConstant || c.Sign() <= 0 {
		return r.withRoots(n, left, right)
	}
	half := new(big.Rat).Quo(c, big.NewRat(2, 1))
	switch {
	case n.Is("^") && left.isRoot && half.IsInt():
		power, err := r.raised(n, norm.entries[0], &value{poly: poly.Constant(half)})
		return scalar(power), err
	case n.Is("/") && left.isRoot:
		c.Inv(c)
	case !n.Is("*", ".*"):
		return r.withRoots(n, left, right)
	}
	scaled, err := r.times(n, norm.entries[0], &value{poly: poly.Constant(c.Mul(c, c))})
	return root(scaled), err
}

// compareNorm returns the set on which left - right takes one of the signs, where one of them is a norm.
func (r *reader) compareNorm(n *lang.Node, left, right array, signs Signs) (Set, error) {
	switch {
	case left.count() > 1 || right.count() > 1:
		return Set{}, mismatch(n, left.shape, right.shape, "")
	case !left.isRoot:
		return r.compareNorm(n, right, left, signs.Mirror())
	case right.isRoot:
		return r.compare(n, left.entries[0], right.entries[0], signs)
	case signs&Positive != 0:
		within, err := r.compareNorm(n, left, right, AnySign&^signs)
		return within.Not(), err
	}
	// sqrt(s) <= c just where c >= 0 and s <= c^2, and so for < and ==.
	bound := right.entries[0]
	square, err := r.power(n, bound, 2)
	if err != nil {
		return Set{}, err
	}
	within, err := r.compare(n, left.entries[0], square, signs)
	return And(bound.where(NonNegative), within), err
}
