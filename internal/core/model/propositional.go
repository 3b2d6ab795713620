package model

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// Propositions is an LTL formula with no system: each name, and each comparison of numbers, is a proposition.
type Propositions struct {
	Body  *automaton.Formula
	Names []string
	// Warnings name what other tools would read in another way.
	Warnings []string
	text     Text
	// compared holds the names that stand as numbers.
	compared map[string]bool
	// constants reads the time bounds.
	constants *reader
}

// Propositional reads a formula about no system. It takes the spellings of Spot, SPIN and NuSMV.
func Propositional(source string) (*Propositions, error) {
	p := &Propositions{text: Text{"formula", source}, compared: map[string]bool{}, constants: newScope().over(nil).of(Text{Value: source})}
	formula, err := lang.ParseFormula(source, p.glue)
	if err == nil {
		p.Body, err = p.read(formula.Body)
	}
	if err != nil {
		return nil, p.text.locate(err)
	}
	for _, name := range p.Names {
		if p.compared[name] {
			p.warn(`%q is a proposition, and also stands in a comparison, which is another one; two conditions are equated by "<->"`, name)
		}
	}
	return p, nil
}

func (p *Propositions) warn(format string, values ...any) {
	warning := fmt.Sprintf(format, values...) + "."
	if len(p.Warnings) < maxWarnings && !slices.Contains(p.Warnings, warning) {
		p.Warnings = append(p.Warnings, warning)
	}
}

// glue reads GFa and Xp as Spot does. Spot also reads Grant as G rant, where a name is as likely meant.
func (p *Propositions) glue(word string, indexed bool) int {
	count := lang.LeadingOperators(word)
	operators, rest := word[:count], word[count:]
	first, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "" && !indexed:
		return count
	case !unicode.IsLower(first):
		return 0
	case count > 1:
		return count
	}
	p.warn("%q is read as one name, where Spot reads %s %s; put a space after %[2]s if it is an operator", word, operators, rest)
	return 0
}

func (p *Propositions) read(n *lang.Node) (*automaton.Formula, error) {
	if isLogical(n) {
		return p.constants.logical(n, p.read)
	}
	return p.leaf(n)
}

// isTruth reports whether a node is a constant of some tool's logic, and which.
func isTruth(n *lang.Node) (truth, is bool) {
	spelling := n.Text
	if n.IsBareName() {
		spelling = truths[n.Text]
	}
	return spelling == "true", spelling == "true" || spelling == "false"
}

// isCondition reports whether a node cannot be a number.
func isCondition(n *lang.Node) bool {
	_, constant := isTruth(n)
	return constant || n.Links() != nil || isLogical(n)
}

func (p *Propositions) leaf(n *lang.Node) (*automaton.Formula, error) {
	truth, constant := isTruth(n)
	switch {
	case constant:
		return automaton.Constant(truth), nil
	case n.Kind == lang.Number && (n.Text == "0" || n.Text == "1"):
		return automaton.Constant(n.Text == "1"), nil
	case n.Is("==", "!=") && slices.ContainsFunc(n.Operands, isCondition):
		return p.equivalence(n)
	case n.Kind == lang.Call && lang.IsPastOperator(n.Text):
		return nil, lang.Errorf(n.Start, "unknown operator %q%s", n.Text, lang.PastAdvice)
	case n.Temporal || n.Links() == nil && n.Kind != lang.Name:
		return nil, lang.Errorf(n.Start, "expected a proposition or a comparison of numbers")
	case n.Primes > 0:
		return nil, lang.Errorf(n.Start, "a proposition takes no prime; X before it reads it at the next step")
	case n.Links() != nil:
		for _, name := range n.Names() {
			p.compared[operandText(p.text.Value, name)] = true
		}
	}
	name := operandText(p.text.Value, n)
	if !slices.Contains(p.Names, name) {
		p.Names = append(p.Names, name)
	}
	return automaton.Atom(slices.Index(p.Names, name)), nil
}

// equivalence reads ok == true and (a && b) != c as NuSMV does.
func (p *Propositions) equivalence(n *lang.Node) (*automaton.Formula, error) {
	left, err := p.read(n.Operands[0])
	if err != nil {
		return nil, err
	}
	right, err := p.read(n.Operands[1])
	if err != nil {
		return nil, err
	}
	if n.Is("==") {
		return automaton.Binary(automaton.OpIff, left, right), nil
	}
	return automaton.Binary(automaton.OpXor, left, right), nil
}
