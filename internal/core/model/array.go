package model

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// maxEntries bounds a vector, a matrix and a range.
const maxEntries = 1 << 16

// shape is that of a number, which has no rows, a vector, which has no columns, or a matrix.
type shape struct{ rows, columns int }

func (s shape) isNumber() bool { return s.rows == 0 }
func (s shape) isVector() bool { return s.rows > 0 && s.columns == 0 }
func (s shape) isMatrix() bool { return s.columns > 0 }
func (s shape) count() int     { return max(s.rows, 1) * max(s.columns, 1) }

// simplest is what a shape acts as where it does not fit: one column is a vector, and one entry a number.
func (s shape) simplest() shape {
	switch {
	case s.count() == 1:
		return shape{}
	case s.columns == 1:
		return shape{rows: s.rows}
	}
	return s
}

func (s shape) String() string {
	switch {
	case s.isNumber():
		return "a number"
	case s.isVector():
		return fmt.Sprintf("a vector of %d", s.rows)
	}
	return fmt.Sprintf("a %d by %d matrix", s.rows, s.columns)
}

// array is what an expression stands for. A matrix has its entries by rows.
type array struct {
	shape
	entries []*value
	// isRoot says that the array is the square root of its one entry, as a norm is.
	isRoot bool
	// isDot says that it is a multiple of a dot product.
	isDot bool
}

func scalar(v *value) array { return array{entries: []*value{v}} }

func (a array) isConstant() bool {
	return !slices.ContainsFunc(a.entries, func(v *value) bool { return !v.isConstant() })
}

func (a array) simplified() array {
	a.shape = a.simplest()
	return a
}

func (a array) row(i int) []*value { return a.entries[i*a.columns : (i+1)*a.columns] }

// transposed takes a vector for a column.
func (a array) transposed() array {
	if a.isNumber() {
		return a
	}
	columns := max(a.columns, 1)
	t := array{shape: shape{columns, a.rows}, entries: make([]*value, len(a.entries))}
	for k, entry := range a.entries {
		t.entries[k%columns*a.rows+k/columns] = entry
	}
	return t
}

// each applies a function to every entry.
func (a array) each(change func(*value) (*value, error)) (result array, err error) {
	result = array{shape: a.shape, entries: make([]*value, len(a.entries))}
	for k, entry := range a.entries {
		if result.entries[k], err = change(entry); err != nil {
			return array{}, err
		}
	}
	return result, nil
}

// spreading says when a number may stand for each entry of a larger operand.
type spreading func(number array, over shape) bool

// In a sum, x + w with a scalar w more likely lacks its B than means each entry, and A + 1 its identity matrix.
func constantOverVector(number array, over shape) bool {
	return number.isConstant() && !over.isMatrix()
}
func constantOverAny(number array, _ shape) bool { return number.isConstant() }
func numberOverAny(array, shape) bool            { return true }

// aligned brings the two operands of an operation by entries to one shape.
func aligned(n *lang.Node, left, right array, spreads spreading) (array, array, error) {
	if left.shape == right.shape {
		return left, right, nil
	}
	a, b := left.simplified(), right.simplified()
	switch {
	case a.shape == b.shape:
	case a.isNumber() && spreads(a, b.shape):
		a = array{shape: b.shape, entries: slices.Repeat(a.entries, b.count())}
	case b.isNumber() && spreads(b, a.shape):
		b = array{shape: a.shape, entries: slices.Repeat(b.entries, a.count())}
	case a.isNumber() || b.isNumber():
		return a, b, mismatch(n, left.shape, right.shape, "; only a constant stands for each entry of a vector, and none for each of a matrix")
	default:
		return a, b, mismatch(n, left.shape, right.shape, "")
	}
	return a, b, nil
}

// mismatch is the fault of an operation whose operands do not fit.
func mismatch(n *lang.Node, left, right shape, advice string) error {
	return lang.Errorf(max(n.Start, n.Operator), "the shapes do not match: %s and %s%s", left, right, advice)
}

// byEntries applies an operation to the entries of two operands.
func byEntries(n *lang.Node, left, right array, spreads spreading, operate func(a, b *value) (*value, error)) (array, error) {
	left, right, err := aligned(n, left, right, spreads)
	if err != nil {
		return array{}, err
	}
	result := array{shape: left.shape, entries: make([]*value, len(left.entries))}
	for k := range result.entries {
		if result.entries[k], err = operate(left.entries[k], right.entries[k]); err != nil {
			return array{}, err
		}
	}
	return result, nil
}
