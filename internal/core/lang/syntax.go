package lang

import (
	"math/big"
	"slices"
)

// Kind says what a node is.
type Kind uint8

// The kinds of node.
const (
	Number    Kind = iota
	Name           // Text is the name, and Trace is set in x[p]
	Call           // Text is the function
	Operation      // Text is the operator in its standard spelling, or "true", "false" or "if"
)

// Node is an expression. A chain of comparisons is the "&&" of its links.
type Node struct {
	Kind        Kind
	Text, Trace string
	Value       *big.Rat
	Operands    []*Node
	// Start and End are byte offsets, without any brackets round the whole node.
	Start, End int
	// Temporal says that the node contains a temporal operator.
	Temporal bool
}

// Is reports whether the node applies one of the operators.
func (n *Node) Is(operators ...string) bool {
	return n.Kind == Operation && slices.Contains(operators, n.Text)
}

// Quantifier binds a trace.
type Quantifier struct {
	Exists bool
	Trace  string
	Start  int
}

// Formula is a prefix, which may be empty, and a body.
type Formula struct {
	Prefix []Quantifier
	Body   *Node
}

// Definition is "name = value", "name' = value" in one of its spellings, or "name[trace] = value".
type Definition struct {
	Target *Node
	Primed bool
	Value  *Node
}

var (
	unaryTemporal  = []string{"X", "F", "G"}
	binaryTemporal = []string{"U", "W", "R", "M"}
	comparisons    = []string{"<", "<=", ">", ">=", "==", "!="}
)

// IsTemporalOperator reports whether a formula would read the bare name as an operator.
func IsTemporalOperator(name string) bool {
	return slices.Contains(unaryTemporal, name) || slices.Contains(binaryTemporal, name)
}

// ParseExpression reads a number or a condition. No letter is an operator in it.
func ParseExpression(text string) (*Node, error) {
	return parse(text, false, (*parser).expression)
}

// ParseFormula reads quantifiers and a temporal body.
func ParseFormula(text string) (Formula, error) {
	return parse(text, true, func(p *parser) Formula { return Formula{p.prefix(), p.expression()} })
}

// ParsePrefix reads quantifiers alone.
func ParsePrefix(text string) ([]Quantifier, error) { return parse(text, false, (*parser).prefix) }

// ParseDefinition reads a constant, an equation of the dynamics, or a hint.
func ParseDefinition(text string) (Definition, error) {
	return parse(text, false, func(p *parser) Definition {
		if p.dropClock(); p.peek().kind != nameToken {
			p.fail(p.peek(), "a name")
		}
		target := p.name()
		if p.sees("+") && p.peek().end == p.ahead(1).start && p.ahead(1).text == "==" {
			p.stop(Errorf(p.peek().start, `"+=" has two readings; write the whole next value, as in %s' = %[1]s + 1`, target.Text))
		}
		definition := Definition{Target: target, Primed: p.accept("'") || p.accept("+")}
		if !p.accept("==") {
			p.fail(p.peek(), `"="`)
		}
		definition.Value = p.expression()
		return definition
	})
}

// BareOperators lists the letters that a formula uses as temporal operators, each with its first offset.
func BareOperators(text string) (found []Node) {
	tokens, _ := scan(text)
	for i, t := range tokens {
		bare := t.kind == nameToken && IsTemporalOperator(t.text) && !slices.Contains([]string{"[", "]", "."}, tokens[i+1].text)
		if bare && !slices.ContainsFunc(found, func(n Node) bool { return n.Text == t.text }) {
			found = append(found, Node{Kind: Operation, Text: t.text, Start: t.start, End: t.end})
		}
	}
	return found
}

// Names lists the names under the node, from left to right.
func (n *Node) Names() (names []*Node) {
	// The links of a chain share their operands, so nested chains have exponentially many paths.
	seen := map[*Node]bool{}
	var visit func(*Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		if seen[n] = true; n.Kind == Name {
			names = append(names, n)
		}
		for _, operand := range n.Operands {
			visit(operand)
		}
	}
	visit(n)
	return names
}
