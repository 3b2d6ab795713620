package lang

import (
	"slices"
	"strings"
)

// Definition is "name = value", "name(a, b) = value", "name[trace] = value", or an equation: "name' = value" in one of
// its spellings, or "dname/dt = value".
type Definition struct {
	// Target is a Name, or a Call whose operands are the parameters.
	Target *Node
	// Derivative says that the value is the rate of change of the target.
	Derivative bool
	// Value is a Loop if there is one equation for each index.
	Value *Node
}

// String writes the definition as Node.String does.
func (d Definition) String() string {
	if d.Derivative {
		return "d" + d.Target.String() + "/dt = " + d.Value.String()
	}
	return d.Target.String() + " = " + d.Value.String()
}

// ParseDefinition reads a constant, an equation of the dynamics, or a hint.
func ParseDefinition(text string) (Definition, error) {
	return parse(text, false, func(p *parser) Definition {
		p.dropClock()
		return p.definition(p.name)
	})
}

// ParseFunction reads a definition that may have parameters.
func ParseFunction(text string) (Definition, error) {
	return parse(text, false, func(p *parser) Definition {
		d := p.definition(p.primary)
		var parameters []string
		for _, parameter := range d.Target.Operands {
			if !parameter.IsBareName() || parameter.Primes > 0 || slices.Contains(parameters, parameter.Text) {
				p.stop(Errorf(parameter.Start, "each parameter is a name of its own, as in sat(z, limit) = ..."))
			}
			if len(parameters) == maxParameters {
				p.stop(Errorf(parameter.Start, "there are more parameters than the limit of %d", maxParameters))
			}
			if p.err != nil {
				break
			}
			parameters = append(parameters, parameter.Text)
			d.Value.localise(parameter.Text, false)
		}
		return d
	})
}

func (p *parser) definition(target func() *Node) (d Definition) {
	if p.peek().kind != nameToken {
		p.fail(p.peek(), "a name")
	}
	d.Target = target()
	if p.sees("+") && p.peek().end == p.ahead(1).start && p.ahead(1).text == "==" {
		p.stop(Errorf(p.peek().start, `"+=" has two readings; write the whole next value, as in %s' = %[1]s + 1`, d.Target.Text))
	}
	switch {
	case p.accept("+"):
		d.Target.Primes++
	case p.sees("/"):
		d.Derivative = true
		p.derivative(d.Target)
	}
	if !p.accept("==") {
		p.fail(p.peek(), `"="`)
	}
	value := p.expression()
	if links := value.Links(); len(links) > 0 && links[0].Is("==") && !value.Bracketed {
		p.stop(Errorf(links[0].Operator, `a second "="; give each equation a list item of its own, with the same indentation`))
	}
	d.Value = p.loops(value, slices.Concat(d.Target.Subscripts...)...)
	return d
}

// derivative reads "/dt", and takes the d off the name before it.
func (p *parser) derivative(target *Node) {
	p.take()
	state, differential := strings.CutPrefix(target.Text, "d")
	if _, isName := AsName(state); !differential || !isName || target.Primes > 0 || p.take().text != "dt" {
		p.stop(Errorf(target.Start, "a differential equation is written dx/dt = ..., and a second derivative needs a state of its own"))
	}
	target.Text = state
}
