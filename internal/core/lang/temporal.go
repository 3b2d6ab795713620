package lang

import "slices"

// spinRelease is what SPIN and NuSMV write for R. Where an operand may stand, it is a name.
const spinRelease = "V"

func (p *parser) until() *Node {
	start, left := p.peek().start, p.negation()
	right := func() *Node { return p.nested(p.until) }
	switch {
	case p.temporal && p.seesWord("U") && p.ahead(1).text == "[":
		return p.bounded(start, right, left)
	case p.sees(binaryTemporal...):
		return p.apply(start, right, left)
	case p.sees(spinRelease):
		node := p.apply(start, right, left)
		node.Text, node.Temporal = "R", true
		return node
	}
	return left
}

func (p *parser) negation() *Node {
	operand := func() *Node { return p.nested(p.negation) }
	switch {
	case p.temporal && (p.seesWord("F") || p.seesWord("G")) && opensBounds(p.tokens[p.at+1:]):
		return p.bounded(p.peek().start, operand)
	case p.sees("!") || p.sees(unaryTemporal...):
		return p.apply(p.peek().start, operand)
	}
	return p.comparison()
}

// opensBounds tells the [a,b] of an operator from the subscript of a state that is called F or G.
func opensBounds(tokens []token) bool {
	return tokens[0].text == "[" && holdsTwo(tokens, ",", "..")
}

// holdsTwo reports whether one of the separators stands directly inside the bracket that the first token opens.
func holdsTwo(tokens []token, separators ...string) bool {
	depth := 0
	for _, t := range tokens {
		switch {
		case slices.Contains([]string{"[", "("}, t.text):
			depth++
		case slices.Contains([]string{"]", ")"}, t.text):
			depth--
		case depth == 1 && slices.Contains(separators, t.text):
			return true
		}
		if depth == 0 || depth > maxNesting {
			break
		}
	}
	return false
}

// bounded is apply for an operator with a time bound.
func (p *parser) bounded(start int, last func() *Node, first ...*Node) *Node {
	var bounds []*Node
	node := p.apply(start, func() *Node {
		spaced := p.lastEnd() < p.peek().start
		p.expect("[")
		bounds = append(bounds, p.nested(p.sum))
		p.expect(",")
		bounds = append(bounds, p.nested(p.sum))
		p.expect("]")
		if spaced && (p.sees("+", "-", "*", "/", ".*") || p.sees(comparisons...)) {
			p.stop(Errorf(p.peek().start, "the square brackets before this may be a time bound or a vector; write G[a,b] with no space, or G ([a, b] ...)"))
		}
		return last()
	}, first...)
	node.Bounds = bounds
	return node
}
