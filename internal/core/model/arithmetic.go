package model

import (
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Limits on what a manifest may expand to. Each is checked before the step that would pass it. A text that passes
// those on degree, pieces or terms is read again with its parts shared.
const (
	maxDegree      = 64
	maxBits        = 1 << 14
	maxPieces      = 64
	maxExpansion   = 1 << 21
	maxDefinitions = 100 // how deeply constants and predicates may use one another
	maxPremises    = 8   // that are checked for being vacuous
	maxWidth       = 10000
)

// MaxTraces is the most that a formula may have.
const MaxTraces = 16

// nodeCost is what a condition or a use of a definition counts for, in terms, beside the terms in it.
const nodeCost = 8

// spend accounts for expanded terms.
func (r *reader) spend(n *lang.Node, terms int) error {
	r.spent += terms
	if r.spent > maxExpansion {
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

// arithmetic applies the operator of a node to two numbers.
func (r *reader) arithmetic(n *lang.Node, left, right *value) (*value, error) {
	switch n.Text {
	case "+":
		return r.plus(n, left, right)
	case "-":
		return r.minus(n, left, right)
	case "/":
		return r.quotient(n, left, right)
	case "^":
		return r.raised(n, left, right)
	}
	return r.times(n, left, right)
}

func (r *reader) plus(n *lang.Node, left, right *value) (*value, error) {
	left, right, err := r.operands(n, left, right, hasPieces)
	if err != nil {
		return nil, err
	}
	if err := r.admit(n, left, right, false); err != nil {
		return nil, err
	}
	return left.plus(right), nil
}

// minus shares its right operand before it negates that, so that max(a, 0) is one term whatever its sign.
func (r *reader) minus(n *lang.Node, left, right *value) (*value, error) {
	left, right, err := r.operands(n, left, right, hasPieces)
	if err != nil {
		return nil, err
	}
	return r.plus(n, left, right.negated())
}

func (r *reader) times(n *lang.Node, left, right *value) (*value, error) {
	wanted := hasPieces
	if !left.isConstant() && !right.isConstant() {
		fewer := min(left.poly.Len(), right.poly.Len())
		wanted = func(factor *value) bool { return swells(factor, fewer) }
	}
	left, right, err := r.operands(n, left, right, wanted)
	if err != nil {
		return nil, err
	}
	if err := r.admit(n, left, right, true); err != nil {
		return nil, err
	}
	return left.times(right), nil
}

func (r *reader) extremeOf(n *lang.Node, kind valueKind, left, right *value) (*value, error) {
	left, right, err := r.operands(n, left, right, hasPieces)
	if err != nil {
		return nil, err
	}
	if err := r.admit(n, left, right, false); err != nil {
		return nil, err
	}
	return extreme(kind, left, right), nil
}

// compare returns the set on which left - right takes one of the signs.
func (r *reader) compare(n *lang.Node, left, right *value, signs Signs) (Set, error) {
	// The pieces of one side stay, so that abs(x) <= 1 is two linear constraints in any text.
	right, err := r.sharing(n, right, hasPieces(left) && hasPieces(right))
	if err == nil {
		err = r.admit(n, left, right, false)
	}
	if err != nil {
		return Set{}, err
	}
	set := left.plus(right.negated()).where(signs)
	return set, r.spend(n, nodeCost+set.Size())
}

// raised reads the exponent of "^".
func (r *reader) raised(n *lang.Node, base, exponent *value) (*value, error) {
	count, constant := exponent.constant()
	if !constant || !count.IsInt() {
		return nil, lang.Errorf(n.Operands[1].Start, "an exponent is a constant whole number; write sqrt(a) for a root, and exp(b*log(a)) for any other power")
	}
	if count.Num().CmpAbs(big.NewInt(maxBits)) > 0 {
		return nil, lang.Errorf(n.Operands[1].Start, "the exponent is above the limit of %d", maxBits)
	}
	times := int(count.Num().Int64())
	if times >= 0 {
		return r.power(n, base, times)
	}
	divisor, err := r.power(n, base, -times)
	if err != nil {
		return nil, err
	}
	return r.quotient(n, &value{poly: poly.Int(1)}, divisor)
}

func (r *reader) power(n *lang.Node, base *value, exponent int) (*value, error) {
	others := base.poly.Len()
	if exponent > 2 {
		others = smallProduct
	}
	base, err := r.sharing(n, base, exponent > 1 && swells(base, others))
	if err != nil {
		return nil, err
	}
	if base.size().degree*exponent > maxDegree {
		return nil, lang.Errorf(n.Start, "the degree is above the limit of %d", maxDegree)
	}
	// Raising each piece keeps their number, where multiplying the values would square it.
	power := base.branched().each(func(p poly.Poly) *value {
		result, factor := &value{poly: poly.Int(1)}, &value{poly: p}
		for k := exponent; k > 0 && err == nil; k-- {
			if err = r.admit(n, result, factor, true); err == nil {
				result = result.times(factor)
			}
		}
		return result
	})
	return power, err
}
