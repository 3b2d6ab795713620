package lang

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
		return &Node{Kind: Number, Text: t.text, Value: value, Start: t.start, End: t.end}
	case p.sees("true", "false"):
		return p.operation(t.start, p.take().text)
	case p.accept("("):
		inside := p.nested(p.expression)
		inside.Bracketed = true
		p.expect(")")
		return inside
	case p.sees("["):
		return p.vector()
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
	arguments := p.list(p.expression)
	if len(arguments) == 1 {
		arguments[0] = p.loops(arguments[0])
	}
	p.expect(")")
	return p.node(Call, function.start, function.text, arguments...)
}

func (p *parser) name() *Node {
	t := p.take()
	node := &Node{Kind: Name, Text: t.text, Start: t.start, Primes: p.primes(), Clocked: t.clocked}
	for p.accept("[") {
		node.Subscripts = append(node.Subscripts, p.subscript())
		p.expect("]")
		node.Primes += p.primes()
	}
	node.End = p.lastEnd()
	return node
}

// subscript reads a trace or indices. No letter is an operator there, so a trace may be called F.
func (p *parser) subscript() []*Node {
	temporal := p.temporal
	p.temporal = false
	items := p.list(p.sum)
	p.temporal = temporal
	return items
}
