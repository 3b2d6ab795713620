package lang

import (
	"slices"
	"strconv"
	"strings"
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
	if !slices.Contains(operators, t.text) {
		return false
	}
	if t.kind == nameToken {
		return p.temporal && !p.ahead(1).followsName()
	}
	return p.temporal || !IsTemporalOperator(t.text)
}

// seesWord reports whether the next token is a word that is a name elsewhere.
func (p *parser) seesWord(word string) bool { return p.peek().text == word }

// followsName reports whether the token shows the one before it to be a state, an input or a predicate.
func (t token) followsName() bool { return t.text == "[" || t.text == "'" }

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
	node := p.node(Operation, start, operator, operands...)
	node.Temporal = node.Temporal || IsTemporalOperator(operator)
	return node
}

func (p *parser) node(kind Kind, start int, text string, operands ...*Node) *Node {
	temporal := slices.ContainsFunc(operands, func(n *Node) bool { return n.Temporal })
	return &Node{Kind: kind, Text: text, Operands: operands, Start: start, End: p.lastEnd(), Temporal: temporal}
}

// lastEnd is the offset at which the last token taken ends.
func (p *parser) lastEnd() int { return p.tokens[max(p.at-1, 0)].end }

// list reads one or more items with commas between them.
func (p *parser) list(item func() *Node) []*Node {
	items := []*Node{p.nested(item)}
	for p.accept(",") {
		items = append(items, p.nested(item))
	}
	return items
}

// apply builds the node of the operator that is the next token, whose last operand is read by a rule.
func (p *parser) apply(start int, last func() *Node, first ...*Node) *Node {
	before, operator := p.tokens[max(p.at-1, 0)], p.take()
	spacing := Spacing{Before: before.end < operator.start, After: operator.end < p.peek().start}
	node := p.operation(start, operator.text, append(first, last())...)
	node.Operator, node.Spacing = operator.start, spacing
	return node
}

// nested applies a rule one level deeper.
func (p *parser) nested(rule func() *Node) *Node {
	p.depth++
	if p.depth > maxNesting {
		p.stop(Errorf(p.peek().start, "the nesting is deeper than the limit of %d", maxNesting))
		return &Node{}
	}
	defer func() { p.depth-- }()
	return rule()
}

func (p *parser) prefix() (quantifiers []Quantifier) {
	for p.sees("forall", "exists") {
		word := p.take()
		q := Quantifier{Exists: word.text == "exists", Trace: p.trace(), Start: word.start}
		if p.seesWord("in") {
			p.take()
			if p.peek().kind != nameToken {
				p.fail(p.peek(), "the name of a system")
			}
			system := p.take()
			q.System, q.SystemStart = system.text, system.start
		}
		quantifiers = append(quantifiers, q)
		p.expect(".")
	}
	return quantifiers
}

// trace reads the name of a trace, which may end in primes.
func (p *parser) trace() string {
	if p.peek().kind != nameToken {
		p.fail(p.peek(), "the name of a trace")
	}
	return p.take().text + strings.Repeat("'", p.primes())
}

func (p *parser) primes() (count int) {
	for p.accept("'") {
		count++
	}
	return count
}

func (p *parser) leftwards(operand func() *Node, operators ...string) *Node {
	start, left := p.peek().start, operand()
	for p.sees(operators...) {
		left = p.apply(start, operand, left)
	}
	return left
}

func (p *parser) rightwards(operand, self func() *Node, operators ...string) *Node {
	start, left := p.peek().start, operand()
	if !p.sees(operators...) {
		return left
	}
	return p.apply(start, func() *Node { return p.nested(self) }, left)
}

func (p *parser) expression() *Node  { return p.leftwards(p.implication, "<->", "xor") }
func (p *parser) implication() *Node { return p.rightwards(p.disjunction, p.implication, "->") }
func (p *parser) disjunction() *Node { return p.leftwards(p.conjunction, "||") }
func (p *parser) conjunction() *Node { return p.leftwards(p.until, "&&") }
func (p *parser) sum() *Node         { return p.leftwards(p.product, "+", "-") }
func (p *parser) product() *Node     { return p.leftwards(p.signed, "*", "/", ".*") }

func (p *parser) comparison() *Node {
	start := p.peek().start
	left := p.sum()
	if p.seesWord("in") {
		return p.apply(start, p.set, left)
	}
	chain, from := left, start
	var links []*Node
	for p.sees(comparisons...) {
		next := p.ahead(1).start
		link := p.apply(from, p.sum, left)
		if len(links) == 0 {
			chain = link
		} else {
			chain = p.operation(start, "&&", chain, link)
		}
		links = append(links, link)
		left, from = link.Operands[1], next
	}
	if len(links) > 1 {
		chain.Chain = links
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
