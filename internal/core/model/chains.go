package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// chain refuses a chain of comparisons that came of a missing "&&", or of comparing two conditions.
func (v *review) chain(n *lang.Node) error {
	// One about indices alone picks the cases of a loop.
	if !v.varies(n) && hasLocals(n) {
		return nil
	}
	for k := 1; k < len(n.Chain); k++ {
		inner := n.Chain[k].Operands[0]
		if sign := v.seam(inner); sign != nil {
			return lang.Errorf(sign.Operator, `this reads as one chain of comparisons, through %s; put "&&" before the sign if a new condition starts there, or brackets round the sum if not`, v.text.quote(inner))
		}
	}
	if link := v.comparesConditions(n.Chain); link != nil {
		operator := map[string]string{"==": "<->", "!=": "xor"}[link.Text]
		return lang.Errorf(link.Operator, `%q compares numbers, so this reads as %s; write %q between two conditions, or "&&" between the comparisons that you mean`, link.Text, reading{n}, operator)
	}
	for k := 1; k < len(n.Chain); k++ {
		if v.isOdd(n.Chain[k-1], n.Chain[k]) {
			v.warn(n, `the chain %s reads as %s; write it with "&&" if that is meant`, v.text.quote(n), reading{n})
		}
	}
	return nil
}

// seam finds in an inner operand the sign at which two conditions seem to have fused, as in u <= 1 -1 <= w. It has
// constants on both sides, or is spaced like the sign of a number.
func (v *review) seam(inner *lang.Node) *lang.Node {
	for n := inner; !n.Bracketed; {
		switch {
		case n.Is("if"):
			n = n.Operands[2]
		case !n.Is("+", "-") || len(n.Operands) < 2:
			return nil
		case n.Spacing.Before && !n.Spacing.After, !v.varies(inner):
			return n
		default:
			n = n.Operands[0]
		}
	}
	return nil
}

func isEquality(link *lang.Node) bool { return link.Is("==", "!=") }

func isOrdering(link *lang.Node) bool { return !isEquality(link) }

// comparesConditions finds the "==" or "!=" in x > 0 == y > 0, or in x == 0 != y == 0.
func (v *review) comparesConditions(links []*lang.Node) *lang.Node {
	first, last := slices.IndexFunc(links, isOrdering), -1
	for k, link := range links {
		if isOrdering(link) {
			last = k
		}
	}
	for k := 1; k+1 < len(links); k++ {
		before, link, after := links[k-1], links[k], links[k+1]
		betweenOrderings := 0 <= first && first < k && k < last
		// No sensible chain goes through an equality to compare two constants.
		pinned := func(side int) bool { return !v.varies(before.Operands[side]) && !v.varies(after.Operands[side]) }
		if isEquality(link) && (betweenOrderings || pinned(0) || pinned(1)) {
			return link
		}
	}
	return nil
}

// isOdd reports whether two neighbouring links say what a chain seldom means: 0 <= x >= 1, a != b != c or x > 0 == b.
func (v *review) isOdd(before, after *lang.Node) bool {
	rises := func(link *lang.Node) bool { return link.Is("<", "<=") }
	switch {
	case isOrdering(before) && isOrdering(after):
		return rises(before) != rises(after)
	case isEquality(before) && isEquality(after):
		return before.Is("!=") || after.Is("!=")
	}
	return isEquality(after) && !v.varies(after.Operands[0])
}
