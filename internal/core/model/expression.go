package model

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// expression reads a number, a vector or a matrix. It may be a norm, with its root not taken yet.
func (r *reader) expression(n *lang.Node) (array, error) {
	a, err := r.evaluate(n)
	if err != nil {
		return array{}, err
	}
	// Whatever takes the result goes through its entries.
	return a, r.spend(n, a.count()-1)
}

func (r *reader) evaluate(n *lang.Node) (array, error) {
	switch {
	case n.Kind == lang.Number:
		return scalar(&value{poly: poly.Constant(n.Value)}), nil
	case n.Kind == lang.Name:
		return r.named(n)
	case n.Kind == lang.Call:
		return r.call(n)
	case n.Kind == lang.Vector:
		return r.vector(n)
	case n.Kind == lang.Loop:
		return array{}, lang.Errorf(n.Operator, `a loop stands in [ ], sum( ), all( ) or any( ), or after an equation such as T[i]' = ...`)
	case n.Is("if"):
		return r.conditional(n)
	case n.Is("X"):
		return array{}, lang.Errorf(n.Start, "expected a number, found a condition%s", lang.NextValueAdvice)
	case n.Is("+", "-", "*", ".*", "/", "^"):
		return r.operation(n)
	}
	return array{}, lang.Errorf(n.Start, `expected a number, found a condition; two conditions are equated by "<->"`)
}

// array is expression with the root of a norm taken.
func (r *reader) array(n *lang.Node) (array, error) {
	a, err := r.expression(n)
	if err != nil {
		return array{}, err
	}
	return r.rooted(n, a)
}

func (r *reader) arrays(nodes []*lang.Node) (arrays []array, err error) {
	arrays = make([]array, len(nodes))
	for i, n := range nodes {
		if arrays[i], err = r.array(n); err != nil {
			return nil, err
		}
	}
	return arrays, nil
}

// fixed reads a constant number for a purpose, such as "an index".
func (r *reader) fixed(n *lang.Node, purpose string) (*big.Rat, error) {
	a, err := r.constantsOnly(purpose + " is a constant").array(n)
	switch {
	case err != nil:
		return nil, err
	case !a.simplest().isNumber():
		return nil, lang.Errorf(n.Start, "%s is a number, and this is %s", purpose, a.shape)
	case !a.isConstant():
		return nil, lang.Errorf(n.Start, "%s is a constant, and this is not", purpose)
	}
	number, isRational := a.entries[0].constant()
	if !isRational {
		return nil, lang.Errorf(n.Start, "%s is a whole number or a fraction, and this has a function or pi; write a decimal near it", purpose)
	}
	return number, nil
}

// integer reads a constant whole number for a purpose.
func (r *reader) integer(n *lang.Node, purpose string) (int, error) {
	const largest = 1 << 30
	number, err := r.fixed(n, purpose)
	switch {
	case err != nil:
		return 0, err
	case !number.IsInt():
		return 0, lang.Errorf(n.Start, "%s is a whole number, and this is %s", purpose, shortened(poly.FormatNumber(number)))
	case number.Num().CmpAbs(big.NewInt(largest)) > 0:
		return 0, lang.Errorf(n.Start, "%s is past the limit of %d", purpose, largest)
	}
	return int(number.Num().Int64()), nil
}

func (r *reader) operation(n *lang.Node) (array, error) {
	left, err := r.expression(n.Operands[0])
	if err != nil {
		return array{}, err
	}
	if len(n.Operands) == 1 {
		if left, err = r.rooted(n, left); err != nil {
			return array{}, err
		}
		return left.each(func(v *value) (*value, error) { return v.negated(), r.spend(n, v.size().terms) })
	}
	right, err := r.expression(n.Operands[1])
	if err != nil {
		return array{}, err
	}
	return r.binary(n, left, right)
}

func (r *reader) binary(n *lang.Node, left, right array) (array, error) {
	switch {
	case left.isRoot || right.isRoot:
		return r.withNorm(n, left, right)
	case n.Is("*"):
		return r.product(n, left, right)
	case n.Is("^") && (left.simplest().isMatrix() || !right.simplest().isNumber()):
		return array{}, lang.Errorf(n.Operator, `"^" raises a number, or each entry of a vector, to one power; write A*A or A .* A for a matrix`)
	case n.Is("/") && right.simplest().isMatrix():
		return array{}, lang.Errorf(n.Operator, "the divisor is %s; write its inverse out", right.shape)
	}
	spreads := numberOverAny
	if n.Is("+", "-") {
		spreads = constantOverVector
	}
	result, err := byEntries(n, left, right, spreads, func(a, b *value) (*value, error) { return r.arithmetic(n, a, b) })
	result.isDot = n.Is("/") && continuesDot(n, left)
	return result, err
}

func (r *reader) conditional(n *lang.Node) (array, error) {
	branching := *r
	branching.inBranch = true
	on, err := branching.condition(n.Operands[0])
	switch {
	case err != nil:
		return array{}, err
	// In a loop, the branch that an index rules out may have an index out of range.
	case r.locals != nil && on.IsEverything():
		return r.array(n.Operands[1])
	case r.locals != nil && on.IsNothing():
		return r.array(n.Operands[2])
	}
	branches, err := r.arrays(n.Operands[1:])
	if err != nil {
		return array{}, err
	}
	return byEntries(n, branches[0], branches[1], constantOverVector, func(inside, outside *value) (*value, error) {
		inside, outside, err := r.operands(n, inside, outside, isLongBranch)
		if err != nil {
			return nil, err
		}
		result := choose(on, inside, outside)
		return result, r.admit(n, result, &value{}, false)
	})
}

// vector reads a list of numbers, or of rows.
func (r *reader) vector(n *lang.Node) (result array, err error) {
	var first shape
	for _, operand := range n.Operands {
		err := r.iterate(operand, func(inner *reader, item *lang.Node) error {
			entry, err := inner.array(item)
			if item.Kind != lang.Vector {
				entry = entry.simplified()
				inner.warnOfWholeVector(item, entry.count())
			}
			if result.rows == 0 {
				first = entry.shape
			}
			switch {
			case err != nil:
				return err
			case entry.isMatrix():
				return lang.Errorf(item.Start, "an item of a list is a number or a row, and this is %s", entry.shape)
			case entry.shape != first:
				return lang.Errorf(item.Start, "this item is %s, and the first is %s", entry.shape, first)
			case len(result.entries)+len(entry.entries) > maxEntries:
				return lang.Errorf(n.Start, "there are more entries than the limit of %d", maxEntries)
			}
			result.rows++
			result.entries = append(result.entries, entry.entries...)
			return r.spend(item, len(entry.entries))
		})
		if err != nil {
			return array{}, err
		}
	}
	if result.rows == 0 {
		return array{}, lang.Errorf(n.Start, "the range is empty, and a vector has at least one entry")
	}
	result.columns = first.rows
	return result, nil
}
