package model

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// product reads "*": a multiple, a matrix product, or the dot product of two vectors.
func (r *reader) product(n *lang.Node, left, right array) (array, error) {
	if name := lastFactor(n.Operands[0]); name.Primes > 0 && !name.Bracketed && left.count() > 1 && right.count() > 1 {
		return array{}, lang.Errorf(name.Start, "a prime means the next step, and no transpose; leave it out, or write dot(%s, ...) for the next value", name)
	}
	// A shape gives way to a simpler one only where it does not fit.
	for _, pair := range [][2]array{{left, right}, {left, right.simplified()}, {left.simplified(), right}, {left.simplified(), right.simplified()}} {
		a, b := pair[0], pair[1]
		switch {
		case a.isNumber() || b.isNumber():
			return r.multiple(n, a, b)
		case a.isVector() && b.isVector() && a.rows == b.rows:
			return r.dotProduct(n, a, b)
		case a.isMatrix() && a.columns == b.rows:
			return r.matrixProduct(n, a, b)
		case a.isVector() && b.isMatrix() && a.rows == b.rows && b.columns > 1:
			return r.matrixProduct(n, b.transposed(), a)
		}
	}
	if left.simplest().isVector() && right.simplest().isVector() && left.isConstant() && right.isConstant() {
		return array{}, ambiguousProduct(n)
	}
	return array{}, mismatch(n, left.shape, right.shape, "")
}

// lastFactor is the factor with which a product ends.
func lastFactor(n *lang.Node) *lang.Node {
	for !n.Bracketed && (n.Is("*") || n.Is("-") && len(n.Operands) == 1) {
		n = n.Operands[len(n.Operands)-1]
	}
	return n
}

// ambiguousProduct is the fault of B*K*x with three vectors. It would be (B*K)*x, where B*(K*x) is meant.
func ambiguousProduct(n *lang.Node) error {
	return lang.Errorf(n.Operator, "this product of vectors has two readings; write B*(K*x) to scale B by a dot product, or dot(a, b), or outer(a, b); a row is written K = [[2, 3]]")
}

// continuesDot reports whether a product or a quotient goes on from a dot product, with no bracket between them.
func continuesDot(n *lang.Node, left array) bool {
	first := n.Operands[0]
	return left.isDot && first.Is("*", "/") && !first.Bracketed
}

func (r *reader) multiple(n *lang.Node, left, right array) (array, error) {
	runsOn := continuesDot(n, left)
	if runsOn && !right.simplest().isNumber() {
		return array{}, ambiguousProduct(n)
	}
	result, err := byEntries(n, left, right, numberOverAny, func(a, b *value) (*value, error) { return r.times(n, a, b) })
	// Scaling keeps a matrix of one column as it is.
	result.shape = left.shape
	if left.isNumber() {
		result.shape = right.shape
	}
	result.isDot = runsOn
	return result, err
}

func (r *reader) dotProduct(n *lang.Node, left, right array) (array, error) {
	if left.rows > 1 && left.isConstant() && right.isConstant() {
		return array{}, ambiguousProduct(n)
	}
	sum, err := r.dot(n, left.entries, right.entries)
	result := scalar(sum)
	result.isDot = true
	return result, err
}

// matrixProduct multiplies a matrix by a matrix or a vector that fits it.
func (r *reader) matrixProduct(n *lang.Node, left, right array) (array, error) {
	result := array{shape: shape{left.rows, right.columns}}
	if result.count() > maxEntries {
		return array{}, lang.Errorf(n.Operator, "there are more entries than the limit of %d", maxEntries)
	}
	columns := right.transposed()
	for i := range left.rows {
		for j := range columns.rows {
			entry, err := r.dot(n, left.row(i), columns.row(j))
			if err != nil {
				return array{}, err
			}
			result.entries = append(result.entries, entry)
		}
	}
	return result, nil
}

func (r *reader) dot(n *lang.Node, left, right []*value) (*value, error) {
	var terms []*value
	for k := range left {
		if left[k].isZero() || right[k].isZero() {
			continue
		}
		term, err := r.times(n, left[k], right[k])
		if err != nil {
			return nil, err
		}
		terms = append(terms, term)
	}
	if err := r.spend(n, len(left)); err != nil {
		return nil, err
	}
	return r.total(n, terms)
}

// total adds by halves. Adding one term at a time would copy the sum so far for each.
func (r *reader) total(n *lang.Node, terms []*value) (*value, error) {
	switch len(terms) {
	case 0:
		return &value{}, nil
	case 1:
		return terms[0], nil
	}
	first, err := r.total(n, terms[:len(terms)/2])
	if err != nil {
		return nil, err
	}
	second, err := r.total(n, terms[len(terms)/2:])
	if err != nil {
		return nil, err
	}
	return r.plus(n, first, second)
}
