package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// polarity says whether a part of a formula is claimed, or taken for granted on the left of "->".
type polarity bool

const (
	asserted polarity = true
	assumed  polarity = false
)

// reviewBrackets warns where G or F seems to have lost its brackets. G a -> b reads as (G a) -> b, which claims b of
// one step alone.
func (r *reader) reviewBrackets(n *lang.Node, as polarity) {
	if !n.Temporal {
		return
	}
	if n.Is("->", "||", "<->", "xor") || n.Is("&&") && as == asserted {
		operator, rest := openOperator(n.Operands[0]), n.Operands[1]
		if operator != nil && (isMomentary(rest) || n.Is("->") && r.isResponse(operator, rest)) {
			r.warn(n, `%q applies only to %s, so this reads as %s; write brackets to say what is meant`,
				operator.Text, r.text.quote(operator.Operands[0]), reading{n})
		}
	}
	for k, operand := range n.Operands {
		if n.Is("->") && k == 0 {
			r.reviewBrackets(operand, assumed)
		} else {
			r.reviewBrackets(operand, as)
		}
	}
}

// openOperator returns the G or F with which a node ends, if no bracket shows how far it reaches.
func openOperator(n *lang.Node) *lang.Node {
	for !n.Bracketed && n.Temporal && n.Is("&&", "||", "X") {
		n = n.Operands[len(n.Operands)-1]
	}
	if n.Bracketed || !n.Is("G", "F") {
		return nil
	}
	for inner := n.Operands[0]; !inner.Bracketed; inner = inner.Operands[0] {
		if !inner.Is("G", "F", "X", "!") {
			return n
		}
	}
	return nil
}

// isMomentary reports whether a formula is about fixed steps, with no operator but X.
func isMomentary(n *lang.Node) bool {
	for n.Is("X", "!") {
		n = n.Operands[0]
	}
	return !n.Temporal
}

// isResponse reports whether G a -> b has the form of G (a -> F b) or G (a -> b U c). A premise that reads only
// inputs is the usual assumption about them.
func (r *reader) isResponse(operator, rest *lang.Node) bool {
	trigger := operator.Operands[0]
	isTemporal := func(n *lang.Node) bool { return n.Temporal }
	if !operator.Is("G") || trigger.Temporal || hasLocals(trigger) || !rest.Is("F", "U", "W", "R", "M") || slices.ContainsFunc(rest.Operands, isTemporal) {
		return false
	}
	set, err := r.condition(trigger)
	return err == nil && slices.ContainsFunc(set.Vars(), r.scope.System.IsState)
}

// reviewAlternatives warns of a set such as m == 0 || m == 1 && x == 0, whose first alternative leaves x free.
func (r *reader) reviewAlternatives(root *lang.Node) {
	var alternatives []*lang.Node
	rest := root
	for ; rest.Is("||"); rest = rest.Operands[0] {
		alternatives = append(alternatives, rest.Operands[1])
	}
	alternatives = append(alternatives, rest)
	counts := make([]int, len(alternatives))
	for k, alternative := range alternatives {
		counts[k] = r.countVariables(alternative)
	}
	fewest := slices.Min(counts)
	for k, alternative := range alternatives {
		if alternative.Is("&&") && alternative.Chain == nil && !alternative.Bracketed && counts[k] > fewest {
			r.warn(root, `"&&" binds tighter than "||", so this reads as %s; write brackets to say what is meant`, reading{root})
		}
	}
}

// countVariables counts the different names under a node that are no constants.
func (r *reader) countVariables(n *lang.Node) int {
	seen := map[string]bool{}
	for _, name := range n.Names() {
		if !r.has(name, constantRole) && !name.Local {
			seen[name.String()] = true
		}
	}
	return len(seen)
}
