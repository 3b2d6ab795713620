package model

import (
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// premises collects those of the implications that a body asserts outright, or under G or X.
func (r *reader) premises(problem *Problem, n *lang.Node, atStart bool) error {
	asserted := n.Operands
	switch {
	case n.Is("->"):
		var texts []string
		var sets []Set
		for _, conjunct := range timeless(n.Operands[0]) {
			set, err := r.condition(conjunct)
			if err != nil {
				return err
			}
			texts = append(texts, operandText(r.text.Value, conjunct))
			sets = append(sets, set)
		}
		if len(sets) > 0 && len(problem.Premises) < maxPremises {
			problem.Premises = append(problem.Premises, Premise{Atom{strings.Join(texts, " && "), And(sets...)}, atStart})
		}
		asserted = n.Operands[1:]
	case n.Is("G", "X"):
		atStart = false
	case !n.Is("&&"):
		return nil
	}
	for _, operand := range asserted {
		if err := r.premises(problem, operand, atStart); err != nil {
			return err
		}
	}
	return nil
}

// timeless lists conditions with no temporal operator that hold at a step where n does.
func timeless(n *lang.Node) []*lang.Node {
	switch {
	case !n.Temporal:
		return []*lang.Node{n}
	case n.Is("G") && n.Bounds == nil:
		return timeless(n.Operands[0])
	case n.Is("&&"):
		return append(timeless(n.Operands[0]), timeless(n.Operands[1])...)
	}
	return nil
}
