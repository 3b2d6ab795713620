package finite

// forgetInputs must follow a change of the inputs.
func (p *program) forgetInputs() { p.changed[readsInputs]++ }

// forget must follow a change of the states.
func (p *program) forget() {
	p.forgetInputs()
	p.changed[readsStates] = p.changed[readsInputs]
}

// pin gives a node its value until the next change.
func (p *program) pin(n *node, value Number) { n.value, n.computed = value, p.changed[readsInputs] }

func (p *program) evaluate(n *node) Number {
	if n.computed < p.changed[n.reads] {
		p.compute(n)
	}
	return n.value
}

func (p *program) compute(n *node) {
	p.Used.Work += int64(1 + len(n.operands))
	value := n.value
	switch n.op {
	case opConstant:
	case opVariable:
		if n.reads == readsInputs && p.choose != nil {
			p.choose(n.index)
		}
		value = p.point[n.index]
	case opSum:
		value = p.evaluate(n.operands[0])
		for _, operand := range n.operands[1:] {
			value = p.plus(value, p.evaluate(operand))
		}
	case opProduct:
		value = p.evaluate(n.operands[0])
		for _, operand := range n.operands[1:] {
			value = p.times(value, p.evaluate(operand))
		}
	case opQuotient:
		value = p.over(p.evaluate(n.operands[0]), p.evaluate(n.operands[1]))
	case opCall:
		value = p.call(n.function, p.evaluate(n.operands[0]))
	case opCompare:
		value = p.compare(p.evaluate(n.operands[0]), p.evaluate(n.operands[1]), n.signs)
	case opAll:
		value = p.junction(n.operands, one, zero)
	case opAny:
		value = p.junction(n.operands, zero, one)
	case opChoice:
		value = p.choice(n.operands[0], n.operands[1], n.operands[2])
	}
	p.pin(n, value)
}

// junction follows Kleene's logic: one decisive operand settles it, whatever else is unknown.
func (p *program) junction(operands []*node, neutral, decisive Number) Number {
	value := neutral
	for _, operand := range operands {
		switch p.evaluate(operand) {
		case decisive:
			return decisive
		case neutral:
		default:
			value = unknown
		}
	}
	return value
}

func (p *program) choice(condition, inside, outside *node) Number {
	switch p.evaluate(condition) {
	case one:
		return p.evaluate(inside)
	case zero:
		return p.evaluate(outside)
	}
	return unknown
}
