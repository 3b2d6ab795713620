package finite

import (
	"encoding/binary"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

type operator uint8

const (
	opConstant operator = iota
	opVariable
	opSum
	opProduct
	opQuotient
	opCall
	opCompare
	opAll
	opAny
	opChoice
)

// node is an operation of a program. Equal expressions are one node, so a predicate that the model has written out
// many times is evaluated once.
type node struct {
	// value is right if it was computed since what the node reads last changed.
	value    Number
	computed uint64
	operands []*node
	op       operator
	signs    model.Signs
	reads    reading
	// traces has a bit for each trace that the node reads.
	traces uint32
	// index is the Coordinate.Index of a variable.
	index    int
	function interval.Function
	number   int
}

// reading says what changes the value of a node.
type reading uint8

const (
	readsNothing reading = iota
	readsStates
	readsInputs
)

// program evaluates the sets and functions of a system exactly, and only as far as a value depends on them.
type program struct {
	*Meter
	codec
	system *model.System
	nodes  map[string]*node
	// comparisons and terms spare compiling the same again.
	comparisons map[comparison]*node
	terms       map[model.Coordinate]*node
	// point has the states and inputs of the one trace that is being evaluated.
	point []Number
	// choose, unless it is nil, is called before an input is read.
	choose func(index int)
	// changed is the time of the last change, for each kind of reading. The last is the time now.
	changed [readsInputs + 1]uint64
}

type comparison struct {
	polynomial string
	signs      model.Signs
	trace      int
}

func newProgram(meter *Meter, system *model.System) *program {
	return &program{
		Meter: meter, codec: codec{meter: meter}, system: system,
		nodes: map[string]*node{}, comparisons: map[comparison]*node{}, terms: map[model.Coordinate]*node{},
		point: make([]Number, system.Width()), changed: [...]uint64{1, 1, 1},
	}
}

func (p *program) intern(n node) *node {
	key := append([]byte{byte(n.op), byte(n.signs)}, n.function...)
	key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(n.traces)), uint64(n.index))
	if n.op == opConstant {
		key = p.write(key, n.value)
	}
	for _, operand := range n.operands {
		key = binary.AppendUvarint(key, uint64(operand.number))
		n.reads = max(n.reads, operand.reads)
		n.traces |= operand.traces
	}
	if p.nodes[string(key)] == nil {
		const nodeBytes = 160
		p.Store(nodeBytes + len(key))
		n.number = len(p.nodes)
		p.nodes[string(key)] = &n
	}
	return p.nodes[string(key)]
}

func (p *program) constant(x Number) *node { return p.intern(node{op: opConstant, value: x}) }

// The functions below compile what is written on trace 0 for another trace. With 0, they leave every trace as it is.

func (p *program) variable(v poly.Var, trace int) *node {
	at := p.system.Coordinate(v)
	at.Trace += trace
	switch {
	case at.Step != 0:
		p.Fail(fmt.Errorf("%s, of a later step, is %w", p.system.Name(v), ErrInexact))
		return p.constant(unknown)
	case model.IsTerm(v):
		if p.terms[at] == nil {
			p.terms[at] = p.term(p.system.Terms[at.Index-p.system.Width()], at.Trace)
		}
		return p.terms[at]
	case at.Index < len(p.system.States):
		return p.intern(node{op: opVariable, index: at.Index, traces: 1 << at.Trace, reads: readsStates})
	}
	return p.intern(node{op: opVariable, index: at.Index, traces: 1 << at.Trace, reads: readsInputs})
}

func (p *program) term(t model.Term, trace int) *node {
	var arguments []*node
	for _, argument := range t.Arguments {
		arguments = append(arguments, p.polynomial(argument, trace))
	}
	switch t.Kind {
	case model.Pi:
		return p.constant(enclosed(interval.PiTo(termBits)))
	case model.Call:
		return p.intern(node{op: opCall, function: t.Function, operands: arguments})
	case model.Quotient:
		return p.intern(node{op: opQuotient, operands: arguments})
	default:
		return p.function(t.Value, trace)
	}
}

func (p *program) polynomial(f poly.Poly, trace int) *node {
	// The terms of each trace are summed first, so that an atom sees only their sum.
	var groups [][]*node
	for monomial, coefficient := range f.Terms() {
		var factors []*node
		if c := exactly(coefficient); c != one {
			factors = append(factors, p.constant(c))
		}
		for v, exponent := range monomial.Powers() {
			for range exponent {
				factors = append(factors, p.variable(v, trace))
			}
		}
		term := p.fold(opProduct, factors)
		k := slices.IndexFunc(groups, func(group []*node) bool { return group[0].traces == term.traces })
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], term)
	}
	sums := make([]*node, len(groups))
	for k, group := range groups {
		sums[k] = p.fold(opSum, group)
	}
	return p.fold(opSum, sums)
}

func (p *program) fold(op operator, operands []*node) *node {
	switch len(operands) {
	case 0:
		return p.constant(truth(op == opProduct))
	case 1:
		return operands[0]
	}
	return p.intern(node{op: op, operands: operands})
}

func (p *program) function(f model.Piecewise, trace int) *node {
	if f.Split == nil {
		return p.polynomial(f.Value, trace)
	}
	return p.intern(node{op: opChoice, operands: []*node{p.set(f.Split.If, trace), p.function(f.Split.Then, trace), p.function(f.Split.Else, trace)}})
}

// set gives a union or an intersection one operand for each of its parts, in order.
func (p *program) set(s model.Set, trace int) *node {
	if s.Kind() == model.Basic {
		return p.constraint(s.Constraint(), trace)
	}
	n := node{op: opAll}
	if s.Kind() == model.Union {
		n.op = opAny
	}
	for _, part := range s.Parts() {
		n.operands = append(n.operands, p.set(part, trace))
	}
	return p.intern(n)
}

func (p *program) constraint(c model.Constraint, trace int) *node {
	key := comparison{c.Key(), c.Signs(), trace}
	if p.comparisons[key] == nil {
		right := poly.Constant(c.Poly().Coefficient(poly.One)).Neg()
		sides := []*node{p.polynomial(c.Poly().Add(right), trace), p.polynomial(right, trace)}
		p.comparisons[key] = p.intern(node{op: opCompare, signs: c.Signs(), operands: sides})
	}
	return p.comparisons[key]
}
