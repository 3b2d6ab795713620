package lang

// set reads what follows "in": [a, b], {a, b, c}, a..b or Real. All but a range may take a power, as in Real^3.
func (p *parser) set() *Node {
	start := p.peek().start
	var set *Node
	switch {
	case p.accept("["):
		low := p.nested(p.sum)
		p.expect(",")
		high := p.nested(p.sum)
		p.expect("]")
		set = p.node(Interval, start, "", low, high)
	case p.accept("{"):
		members := p.list(p.sum)
		p.expect("}")
		set = p.node(Finite, start, "", members...)
	case (p.seesWord("Real") || p.seesWord("ℝ")) && p.ahead(1).text != "..":
		p.take()
		set = p.node(Reals, start, "Real")
	case p.sees("(") && holdsTwo(p.tokens[p.at:], ","):
		p.stop(Errorf(start, "an interval is closed, as in x in [0, 1]; write an open one as 0 < x < 1"))
		return &Node{}
	default:
		return p.nested(p.integers)
	}
	if !p.accept("^") {
		return set
	}
	return p.node(Power, start, "^", set, p.nested(p.signed))
}

func (p *parser) integers() *Node {
	start, first := p.peek().start, p.sum()
	if !p.accept("..") {
		p.fail(p.peek(), `"..", as in 1..N`)
	}
	return p.node(Range, start, "..", first, p.sum())
}
