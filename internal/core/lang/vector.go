package lang

import "strings"

// vector reads [a, b], [a, b; c, d], [1 -2; 3 4] or [e for i in 1..N]. A matrix is a vector of rows.
func (p *parser) vector() *Node {
	start := p.take().start
	entries := p.row()
	if p.sees(";") {
		entries = []*Node{p.node(Vector, start, "", entries...)}
		for p.accept(";") && !p.sees("]") {
			entries = append(entries, p.node(Vector, p.peek().start, "", p.row()...))
		}
	} else if len(entries) == 1 {
		entries[0] = p.loops(entries[0])
	}
	p.expect("]")
	return p.node(Vector, start, "", entries...)
}

const spacedEntriesAdvice = "spaces separate entries only where all are plain numbers; put commas between the entries, and space on both sides of an operator"

func (p *parser) row() (entries []*Node) {
	for range p.countPlainNumbers() {
		if len(entries) > 0 && strings.Contains(p.source[p.lastEnd():p.peek().start], "\n") {
			p.stop(Errorf(p.peek().start, `a line break does not end a row; write ";" there, or commas between the entries`))
		}
		entries = append(entries, p.plainNumber())
	}
	if entries != nil {
		return entries
	}
	entries = p.list(p.sum)
	for _, entry := range entries {
		for sum := entry; sum.Is("+", "-") && len(sum.Operands) == 2 && !sum.Bracketed; sum = sum.Operands[0] {
			if sum.Spacing.Before && !sum.Spacing.After {
				p.stop(Errorf(sum.Operator, spacedEntriesAdvice))
			}
		}
	}
	if t := p.peek(); (t.isOperandOr("(") || t.text == "[") && !p.seesWord("for") {
		p.stop(Errorf(t.start, spacedEntriesAdvice))
	}
	return entries
}

// countPlainNumbers counts the entries of a row that is only numbers, with their signs, and space between them. For
// any other row it returns 0.
func (p *parser) countPlainNumbers() (count int) {
	for k := 0; p.ahead(k).text != ";" && p.ahead(k).text != "]"; k++ {
		if k > 0 && p.ahead(k-1).end == p.ahead(k).start {
			return 0
		}
		if sign := p.ahead(k); (sign.text == "-" || sign.text == "+") && sign.end == p.ahead(k+1).start {
			k++
		}
		if p.ahead(k).kind != numberToken {
			return 0
		}
		count++
	}
	return count
}

func (p *parser) plainNumber() *Node {
	if p.sees("-") {
		return p.apply(p.peek().start, p.primary)
	}
	p.accept("+")
	return p.primary()
}

// loops reads each "for i in a..b" after a body. The first is the outermost.
func (p *parser) loops(body *Node, alsoBound ...*Node) *Node {
	if !p.seesWord("for") {
		return body
	}
	p.take()
	index := p.peek()
	if index.kind != nameToken {
		p.fail(index, "the name of an index")
	}
	if p.temporal && (IsTemporalOperator(index.text) || index.text == spinRelease) {
		p.stop(Errorf(index.start, "%q is an operator in a formula; give the index another name", index.text))
	}
	p.take()
	if !p.seesWord("in") {
		p.fail(p.peek(), `"in"`)
	}
	p.take()
	span := p.nested(p.integers)
	inner := p.nested(func() *Node { return p.loops(body, alsoBound...) })
	for _, n := range append([]*Node{inner}, alsoBound...) {
		n.localise(index.text, true)
	}
	loop := p.node(Loop, body.Start, index.text, inner, span)
	loop.Operator = index.start
	return loop
}

// localise marks each use of a name under the node as local, unless an inner loop has taken it.
func (n *Node) localise(name string, isIndex bool) {
	n.WalkAll(func(part *Node) {
		if part.Kind == Name && part.Text == name && !part.Local {
			part.Local, part.Index = true, isIndex
		}
	})
}

// WalkAll is Walk with the subscripts and bounds.
func (n *Node) WalkAll(visit func(*Node)) {
	n.Walk(func(part *Node) {
		visit(part)
		for _, subscript := range part.Subscripts {
			for _, item := range subscript {
				item.WalkAll(visit)
			}
		}
		for _, bound := range part.Bounds {
			bound.WalkAll(visit)
		}
	})
}
