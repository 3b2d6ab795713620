package lang

import (
	"math/big"
	"slices"
)

// Kind says what a node is.
type Kind uint8

// The kinds of node.
const (
	Number    Kind = iota // Text is its digits
	Name                  // Text is the name
	Call                  // Text is the function
	Operation             // Text is the operator in its standard spelling, or "true", "false" or "if"
	Vector                // Operands are the entries or rows, or one Loop
	Loop                  // Text is the index, and Operands are the body and a Range
	Interval              // Operands are the two ends
	Range                 // Operands are the first and the last integer
	Finite                // Operands are the members
	Reals                 // the whole line
	Power                 // Operands are one of the four sets above, and how many entries lie in it
)

// Node is an expression. A chain of comparisons is the "&&" of its links.
type Node struct {
	Kind     Kind
	Text     string
	Value    *big.Rat
	Operands []*Node
	// Start and End are byte offsets, without any brackets round the whole node.
	Start, End int
	// Temporal says that the node contains a temporal operator.
	Temporal bool
	// Primes counts those after a name. One makes it stand for its value at the next step.
	Primes int
	// Subscripts are the lists in square brackets after a name. Each is a trace or indices; only a scope can tell which.
	Subscripts [][]*Node
	// Local says that a name is the parameter of a function or, if Index is set too, the index of a loop.
	Local, Index bool
	// Bounds are the first and the last step of G[a,b], F[a,b] or U[a,b].
	Bounds []*Node

	// The rest says how the node was written. It does not change the meaning, but can show that another was meant.

	Bracketed bool
	// Clocked says that a name stood with the clock of its equation, as in x(k).
	Clocked bool
	// Operator is the offset of the operator's sign, and Spacing the space round it.
	Operator int
	Spacing  Spacing
	// Chain lists the links, if the node is a whole chain of two or more comparisons.
	Chain []*Node
}

// Spacing says on which sides of an operator there is space.
type Spacing struct{ Before, After bool }

// IsComparison reports whether the node is one comparison of numbers.
func (n *Node) IsComparison() bool { return n.Is(comparisons...) }

// IsBareName reports whether the node is a name with no subscript.
func (n *Node) IsBareName() bool { return n.Kind == Name && len(n.Subscripts) == 0 }

// Links lists the comparisons of a chain, or the node itself if it is one comparison or an "in".
func (n *Node) Links() []*Node {
	if n.IsComparison() || n.Is("in") {
		return []*Node{n}
	}
	return n.Chain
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
	// System is the name after "in", if there is one, and SystemStart its offset.
	System      string
	SystemStart int
}

// Formula is a prefix, which may be empty, and a body.
type Formula struct {
	Prefix []Quantifier
	Body   *Node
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

// Glue says how many letters at the start of a word are temporal operators, as both are in GF.
type Glue func(word string, indexed bool) int

// ParseFormula reads quantifiers and a temporal body.
func ParseFormula(text string, glue Glue) (Formula, error) {
	return parse(text, true, func(p *parser) Formula {
		prefix := p.prefix()
		p.unglue(glue)
		return Formula{prefix, p.expression()}
	})
}

// ParsePrefix reads quantifiers alone.
func ParsePrefix(text string) ([]Quantifier, error) { return parse(text, false, (*parser).prefix) }

// BareOperators lists the letters that a formula uses as temporal operators, each with its first offset.
func BareOperators(text string) (found []Node) {
	tokens, _ := scan(text)
	for i, t := range tokens {
		bare := t.kind == nameToken && IsTemporalOperator(t.text) && !slices.Contains([]string{"[", "]", ".", "'"}, tokens[i+1].text)
		if bare && !slices.ContainsFunc(found, func(n Node) bool { return n.Text == t.text }) {
			found = append(found, Node{Kind: Operation, Text: t.text, Start: t.start, End: t.end})
		}
	}
	return found
}

// Names lists the names under the node, from left to right.
func (n *Node) Names() (names []*Node) {
	n.Walk(func(part *Node) {
		if part.Kind == Name {
			names = append(names, part)
		}
	})
	return names
}

// Walk visits the node and each one under it once, parents first and from left to right. It leaves out subscripts and bounds.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	if n.Chain == nil {
		for _, operand := range n.Operands {
			operand.Walk(visit)
		}
		return
	}
	// The links of a chain share their operands, so nested chains have exponentially many paths.
	for k, link := range n.Chain {
		visit(link)
		if k == 0 {
			link.Operands[0].Walk(visit)
		}
		link.Operands[1].Walk(visit)
	}
}
