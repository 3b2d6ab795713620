package lang

import "strings"

// String writes the expression with brackets round every operand that has an operator, so that reading it takes no
// table of precedence. A run of "+", "*", "&&" or "||" needs none, and a chain appears as its links.
func (n *Node) String() string {
	var out strings.Builder
	n.write(&out)
	return out.String()
}

// String writes the formula as Node.String does.
func (f Formula) String() string {
	var out strings.Builder
	for _, q := range f.Prefix {
		word := "forall "
		if q.Exists {
			word = "exists "
		}
		out.WriteString(word + q.Trace + ". ")
	}
	f.Body.write(&out)
	return out.String()
}

func (n *Node) write(out *strings.Builder) {
	switch {
	case n.Kind == Call:
		n.writeCall(out)
	case len(n.Operands) == 0:
		out.WriteString(n.Text)
		if n.Primed {
			out.WriteString("'")
		}
		if n.Trace != "" {
			out.WriteString("[" + n.Trace + "]")
		}
	case n.Is("if"):
		for k, word := range []string{"if ", " then ", " else "} {
			out.WriteString(word)
			n.Operands[k].writeOperand(out)
		}
	case len(n.Operands) == 1:
		out.WriteString(n.Text)
		if IsTemporalOperator(n.Text) {
			out.WriteString(" ")
		}
		n.Operands[0].writeOperand(out)
	default:
		n.writeBinary(out)
	}
}

func (n *Node) writeCall(out *strings.Builder) {
	out.WriteString(n.Text + "(")
	for k, argument := range n.Operands {
		if k > 0 {
			out.WriteString(", ")
		}
		argument.write(out)
	}
	out.WriteString(")")
}

func (n *Node) writeBinary(out *strings.Builder) {
	left, right := n.Operands[0], n.Operands[1]
	if n.Is("+", "*", "&&", "||") && left.Is(n.Text) {
		left.write(out)
	} else {
		left.writeOperand(out)
	}
	if n.Is("*", "/", "^") {
		out.WriteString(n.Text)
	} else {
		out.WriteString(" " + n.Text + " ")
	}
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
