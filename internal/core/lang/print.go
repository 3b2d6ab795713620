package lang

import "strings"

// String writes the expression with brackets round every operand that has an operator, so that reading it takes no
// table of precedence. A run of "+", "*", "&&" or "||" needs none, and a chain appears as its links.
func (n *Node) String() string {
	var out strings.Builder
	n.write(&out)
	return out.String()
}

// String writes the quantifier with its full stop.
func (q Quantifier) String() string {
	word := "forall "
	if q.Exists {
		word = "exists "
	}
	if q.System == "" {
		return word + q.Trace + "."
	}
	return word + q.Trace + " in " + q.System + "."
}

// String writes the formula as Node.String does.
func (f Formula) String() string {
	var out strings.Builder
	for _, q := range f.Prefix {
		out.WriteString(q.String() + " ")
	}
	f.Body.write(&out)
	return out.String()
}

func (n *Node) write(out *strings.Builder) {
	switch {
	case n.Kind == Call:
		writeList(out, n.Text+"(", n.Operands, ")")
	case n.Kind == Vector || n.Kind == Interval:
		writeList(out, "[", n.Operands, "]")
	case n.Kind == Finite:
		writeList(out, "{", n.Operands, "}")
	case n.Kind == Loop:
		n.writeLoop(out)
	case len(n.Operands) == 0:
		out.WriteString(n.Text + strings.Repeat("'", n.Primes))
		for _, subscript := range n.Subscripts {
			writeList(out, "[", subscript, "]")
		}
	case n.Is("if"):
		for k, word := range []string{"if ", " then ", " else "} {
			out.WriteString(word)
			n.Operands[k].writeOperand(out)
		}
	case len(n.Operands) == 1:
		n.writeOperator(out)
		if IsTemporalOperator(n.Text) {
			out.WriteString(" ")
		}
		n.Operands[0].writeOperand(out)
	default:
		n.writeBinary(out)
	}
}

func (n *Node) writeBinary(out *strings.Builder) {
	left, right := n.Operands[0], n.Operands[1]
	if n.Is("+", "*", "&&", "||") && left.Is(n.Text) {
		left.write(out)
	} else {
		left.writeOperand(out)
	}
	space := " "
	if n.Is("*", "/", "^") || n.Kind == Range || n.Kind == Power {
		space = ""
	}
	out.WriteString(space)
	n.writeOperator(out)
	out.WriteString(space)
	right.writeOperand(out)
}

func (n *Node) writeOperand(out *strings.Builder) {
	if n.Kind != Operation || len(n.Operands) == 0 {
		n.write(out)
		return
	}
	out.WriteString("(")
	n.write(out)
	out.WriteString(")")
}

func (n *Node) writeOperator(out *strings.Builder) {
	out.WriteString(n.Text)
	if n.Bounds != nil {
		writeList(out, "[", n.Bounds, "]")
	}
}

func writeList(out *strings.Builder, open string, items []*Node, closing string) {
	out.WriteString(open)
	for k, item := range items {
		if k > 0 {
			out.WriteString(", ")
		}
		item.write(out)
	}
	out.WriteString(closing)
}

func (n *Node) writeLoop(out *strings.Builder) {
	var loops []*Node
	for ; n.Kind == Loop; n = n.Operands[0] {
		loops = append(loops, n)
	}
	n.write(out)
	for _, loop := range loops {
		out.WriteString(" for " + loop.Text + " in ")
		loop.Operands[1].write(out)
	}
}
