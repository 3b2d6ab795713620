package model

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Limits on what a manifest may expand to. Each is checked before the step that would pass it.
const (
	maxDegree      = 64
	maxBits        = 1 << 14
	maxPieces      = 64
	maxExpansion   = 1 << 21
	maxDefinitions = 100 // how deeply constants and predicates may use one another
	maxPremises    = 8   // that are checked for being vacuous
	maxTraces      = 16
	maxWidth       = 1000
)

// nodeCost is what a condition or a use of a definition counts for, in terms, beside the terms in it.
const nodeCost = 8

// spend accounts for expanded terms.
func (r *reader) spend(n *lang.Node, terms int) error {
	*r.spent += terms
	if *r.spent > maxExpansion {
		return lang.Errorf(n.Start, "the manifest expands to more than the limit of %d terms", maxExpansion)
	}
	return nil
}

// admit refuses an operation on two values whose result could be past a limit.
func (r *reader) admit(n *lang.Node, left, right *value, multiplies bool) error {
	a, b := left.size(), right.size()
	terms := a.terms*b.leaves + b.terms*a.leaves
	if multiplies {
		terms = 2 * a.terms * b.terms
	}
	switch {
	case multiplies && a.degree+b.degree > maxDegree:
		return lang.Errorf(n.Start, "the degree is above the limit of %d", maxDegree)
	case a.bits+b.bits > maxBits:
		return lang.Errorf(n.Start, "a number grows past the limit of %d bits", maxBits)
	case a.leaves*b.leaves > maxPieces:
		return lang.Errorf(n.Start, "the expression has more than the limit of %d pieces", maxPieces)
	}
	// Comparing the pieces of a maximum or minimum pairs each with each.
	return r.spend(n, terms*a.leaves*b.leaves*(1+(a.bits+b.bits)/1024))
}

func (r *reader) number(n *lang.Node) (*value, error) {
	switch {
	case n.Kind == lang.Number:
		return &value{poly: poly.Constant(n.Value)}, nil
	case n.Kind == lang.Name:
		return r.namedNumber(n)
	case n.Is("if"):
		return r.conditional(n)
	case n.Is("X"):
		return nil, lang.Errorf(n.Start, "expected a number, found a condition%s", lang.NextValueAdvice)
	case n.Kind != lang.Call && !n.Is("+", "-", "*", "/", "^"):
		return nil, lang.Errorf(n.Start, `expected a number, found a condition; two conditions are equated by "<->"`)
	case n.Kind == lang.Call && !isFunction(n.Text):
		return nil, r.unknownFunction(n)
	}
	operands, err := r.numbers(n.Operands)
	switch {
	case err != nil:
		return nil, err
	case n.Kind == lang.Call:
		return r.call(n, operands)
	case len(operands) == 1:
		return operands[0].negated(), r.spend(n, operands[0].size().terms)
	case n.Is("^"):
		return r.power(n, operands[0], operands[1])
	}
	return r.binary(n, operands[0], operands[1])
}

func isFunction(name string) bool { return name == "abs" || name == "min" || name == "max" }

func (r *reader) numbers(nodes []*lang.Node) (values []*value, err error) {
	values = make([]*value, len(nodes))
	for i, n := range nodes {
		if values[i], err = r.number(n); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (r *reader) binary(n *lang.Node, left, right *value) (*value, error) {
	if err := r.admit(n, left, right, n.Is("*")); err != nil {
		return nil, err
	}
	switch n.Text {
	case "+":
		return left.plus(right), nil
	case "-":
		return left.plus(right.negated()), nil
	case "*":
		return left.times(right), nil
	}
	divisor, constant := right.constant()
	if !constant {
		return nil, lang.Errorf(n.Operands[1].Start, "the divisor must be a constant, since systems are polynomial; multiply both sides by it, or use a polynomial in its place")
	}
	if divisor.Sign() == 0 {
		return nil, lang.Errorf(n.Operands[1].Start, "division by zero; check the constants in the divisor")
	}
	return left.scaled(divisor.Inv(divisor)), nil
}

func (r *reader) power(n *lang.Node, base, exponent *value) (*value, error) {
	count, constant := exponent.constant()
	if !constant || !count.IsInt() || count.Sign() < 0 {
		return nil, lang.Errorf(n.Operands[1].Start, "an exponent must be a constant natural number")
	}
	if count.Cmp(big.NewRat(maxBits, 1)) > 0 {
		return nil, lang.Errorf(n.Operands[1].Start, "the exponent is above the limit of %d", maxBits)
	}
	if base.size().degree*int(count.Num().Int64()) > maxDegree {
		return nil, lang.Errorf(n.Start, "the degree is above the limit of %d", maxDegree)
	}
	// Raising each piece keeps their number, where multiplying the values would square it.
	var err error
	power := base.branched().each(func(p poly.Poly) *value {
		result, factor := &value{poly: poly.Int(1)}, &value{poly: p}
		for k := count.Num().Int64(); k > 0 && err == nil; k-- {
			if err = r.admit(n, result, factor, true); err == nil {
				result = result.times(factor)
			}
		}
		return result
	})
	return power, err
}

func (r *reader) call(n *lang.Node, operands []*value) (*value, error) {
	if (n.Text == "abs") != (len(operands) == 1) {
		return nil, lang.Errorf(n.Start, "abs takes one argument, and min and max take two or more")
	}
	kind := maximum
	switch n.Text {
	case "min":
		kind = minimum
	case "abs":
		operands = append(operands, operands[0].negated())
	}
	result := operands[0]
	for _, operand := range operands[1:] {
		if err := r.admit(n, result, operand, false); err != nil {
			return nil, err
		}
		result = extreme(kind, result, operand)
	}
	return result, nil
}

func (r *reader) conditional(n *lang.Node) (*value, error) {
	branching := *r
	branching.inBranch = true
	on, err := branching.condition(n.Operands[0])
	if err != nil {
		return nil, err
	}
	values, err := r.numbers(n.Operands[1:])
	if err != nil {
		return nil, err
	}
	result := choose(on, values[0], values[1])
	return result, r.admit(n, result, &value{}, false)
}
