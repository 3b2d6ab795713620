package lang

import (
	"slices"
	"strconv"
)

// parser descends through the operators from the loosest to the tightest. After a fault it sees only
// the end of the text, so every rule winds down without checking.
type parser struct {
	source   string
	tokens   []token
	at       int
	temporal bool
	depth    int
	err      error
}

func parse[T any](text string, temporal bool, rule func(*parser) T) (result T, err error) {
	p := &parser{source: text, temporal: temporal}
	if p.tokens, err = scan(text); err != nil {
		return result, err
	}
	result = rule(p)
	if p.peek().kind != endToken {
		p.fail(p.peek(), "an operator or the end of the text")
	}
	return result, p.err
}

func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }
func (p *parser) peek() token       { return p.ahead(0) }

func (p *parser) take() token {
	t := p.peek()
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

// sees reports whether the next token is one of the symbols or temporal operators.
func (p *parser) sees(operators ...string) bool {
	t := p.peek()
	letter := t.kind == nameToken && p.temporal && p.ahead(1).text != "["
	return (t.kind == symbolToken || letter) && slices.Contains(operators, t.text)
}

func (p *parser) accept(symbol string) bool {
	seen := p.sees(symbol)
	if seen {
		p.take()
	}
	return seen
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail(p.peek(), strconv.Quote(symbol))
	}
}

func (p *parser) stop(err error) {
	if p.err == nil {
		p.err = err
	}
	p.at = len(p.tokens) - 1
}

func (p *parser) fail(t token, want string) {
	found := strconv.Quote(p.source[t.start:t.end])
	if t.kind == endToken {
		found = "the end of the text"
	}
	p.stop(Errorf(t.start, "expected %s, found %s%s", want, found, p.advice(t)))
}

// operation builds the node that runs from start to the last token taken.
func (p *parser) operation(start int, operator string, operands ...*Node) *Node {
	temporal := IsTemporalOperator(operator) || slices.ContainsFunc(operands, func(n *Node) bool { return n.Temporal })
	return &Node{Kind: Operation, Text: operator, Operands: operands, Start: start, End: p.tokens[max(p.at-1, 0)].end, Temporal: temporal}
}

// nested applies a rule one level deeper.
func (p *parser) nested(rule func() *Node) *Node {
	if p.depth++; p.depth > maxNesting {
		p.stop(Errorf(p.peek().start, "the nesting is deeper than the limit of %d", maxNesting))
		return &Node{}
	}
	defer func() { p.depth-- }()
	return rule()
}

func (p *parser) prefix() (quantifiers []Quantifier) {
	for p.sees("forall", "exists") {
		word := p.take()
		if p.peek().kind != nameToken {
			p.fail(p.peek(), "the name of a trace")
		}
		quantifiers = append(quantifiers, Quantifier{word.text == "exists", p.take().text, word.start})
		p.expect(".")
	}
	return quantifiers
}

func (p *parser) leftwards(operand func() *Node, operators ...string) *Node {
	start, left := p.peek().start, operand()
	for p.sees(operators...) {
		left = p.operation(start, p.take().text, left, operand())
	}
	return left
}

func (p *parser) rightwards(operand, self func() *Node, operators ...string) *Node {
	start, left := p.peek().start, operand()
	if !p.sees(operators...) {
		return left
	}
	return p.operation(start, p.take().text, left, p.nested(self))
}

func (p *parser) expression() *Node  { return p.leftwards(p.implication, "<->", "xor") }
func (p *parser) implication() *Node { return p.rightwards(p.disjunction, p.implication, "->") }
func (p *parser) disjunction() *Node { return p.leftwards(p.conjunction, "||") }
func (p *parser) conjunction() *Node { return p.leftwards(p.until, "&&") }
func (p *parser) until() *Node       { return p.rightwards(p.negation, p.until, binaryTemporal...) }
func (p *parser) sum() *Node         { return p.leftwards(p.product, "+", "-") }
func (p *parser) product() *Node     { return p.leftwards(p.signed, "*", "/") }

func (p *parser) negation() *Node {
	if !p.sees("!") && !p.sees(unaryTemporal...) {
		return p.comparison()
	}
	operator := p.take()
	return p.operation(operator.start, operator.text, p.nested(p.negation))
}

func (p *parser) comparison() *Node {
	start := p.peek().start
	left := p.sum()
	chain, from := left, start
	for first := true; p.sees(comparisons...); first = false {
		operator := p.take().text
		next := p.peek().start
		right := p.sum()
		link := p.operation(from, operator, left, right)
		if first {
			chain = link
		} else {
			chain = p.operation(start, "&&", chain, link)
		}
		left, from = right, next
	}
	return chain
}

func (p *parser) signed() *Node {
	if p.accept("+") {
		return p.nested(p.signed)
	}
	if !p.sees("-") {
		return p.rightwards(p.base, p.signed, "^")
	}
	return p.operation(p.take().start, "-", p.nested(p.signed))
}

// base refuses x²^3, in which the eye and the operator group differently.
func (p *parser) base() *Node {
	t := p.peek()
	n := p.primary()
	if t.kind == numberToken && isSuperscript([]rune(p.source[t.start:t.end])[0]) && p.sees("^") {
		p.stop(Errorf(p.peek().start, "a raised exponent is raised again; add brackets, as in (x²)^3"))
	}
	return n
}

func (p *parser) primary() *Node {
	t := p.peek()
	switch {
	case t.kind == numberToken:
		value, err := p.take().number()
		if err != nil {
			p.stop(err)
		}
		return &Node{Kind: Number, Value: value, Start: t.start, End: t.end}
	case p.sees("true", "false"):
		return p.operation(t.start, p.take().text)
	case p.accept("("):
		defer p.expect(")")
		return p.nested(p.expression)
	case p.accept("if"):
		condition := p.nested(p.expression)
		p.expect("then")
		inside := p.nested(p.sum)
		p.expect("else")
		return p.operation(t.start, "if", condition, inside, p.nested(p.sum))
	case t.kind != nameToken || p.sees(unaryTemporal...) || p.sees(binaryTemporal...):
		p.fail(t, "a number, a name or a bracket")
		return &Node{}
	case p.ahead(1).text == "(":
		return p.call()
	}
	return p.name()
}

func (p *parser) call() *Node {
	function := p.take()
	p.take()
	arguments := []*Node{p.nested(p.expression)}
	for p.accept(",") {
		arguments = append(arguments, p.nested(p.expression))
	}
	p.expect(")")
	node := p.operation(function.start, "", arguments...)
	node.Kind, node.Text = Call, function.text
	return node
}

func (p *parser) name() *Node {
	t := p.take()
	node := &Node{Kind: Name, Text: t.text, Start: t.start, End: t.end}
	if !p.accept("[") {
		return node
	}
	if p.temporal && (t.text == "F" || t.text == "G") && p.ahead(1).text == "," {
		p.stop(Errorf(t.start, "%s[a,b] is reserved for bounded operators, which this version does not have", t.text))
	}
	if p.peek().kind != nameToken {
		p.fail(p.peek(), "the name of a trace")
	}
	node.Trace, node.End = p.take().text, p.peek().end
	p.expect("]")
	return node
}
