package expr

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// ErrCycle says that a variable's definition reads that variable, perhaps through terms and other definitions.
var ErrCycle = errors.New("a variable is defined by itself")

// Builder compiles expressions. A variable that is neither a term nor defined is free.
// After an error its nodes mean nothing, and Tape reports it.
type Builder struct {
	meter
	system      *model.System
	definitions map[poly.Var]model.Piecewise
	// excluded has the signs that assumptions rule out, by the constraint's key.
	excluded     map[string]model.Signs
	instructions []instruction
	byKey        map[string]Node
	byVar        map[poly.Var]Node
	free         map[poly.Var]Node
}

// underway marks a variable whose definition is being compiled.
const underway Node = -1

// NewBuilder starts a tape on which each defined variable stands for its definition.
func NewBuilder(ctx context.Context, system *model.System, definitions map[poly.Var]model.Piecewise) *Builder {
	return &Builder{
		meter: meter{ctx: ctx}, system: system, definitions: definitions,
		excluded: map[string]model.Signs{}, byKey: map[string]Node{}, byVar: map[poly.Var]Node{}, free: map[poly.Var]Node{},
	}
}

// Assume lets later nodes differ from their expressions wherever the constraint fails. If it says that a >= 0, then
// sqrt(a) becomes sqrt(max(a, 0)), which is known on a box that reaches over the edge.
func (b *Builder) Assume(c model.Constraint) { b.excluded[c.Key()] |= model.AnySign &^ c.Signs() }

// Tape returns all that was compiled.
func (b *Builder) Tape() (*Tape, error) {
	if len(b.instructions)*len(b.free) > maxPartials {
		b.fail(fmt.Errorf("%w: they have more than %d partial derivatives", ErrTooLarge, maxPartials))
	}
	if b.err != nil {
		return nil, b.err
	}
	tape := &Tape{slices.Clone(b.instructions), slices.Sorted(maps.Keys(b.free))}
	for side, v := range tape.vars {
		tape.instructions[b.free[v]].index = side
	}
	return tape, nil
}

// add returns the instruction's node. Equal nodes cancel, so exact must tell apart numbers that have one enclosure.
func (b *Builder) add(in instruction, exact string) Node {
	key := fmt.Sprintln(in.operation, in.operands, in.index, in.function, uint8(in.signs), exact)
	n, found := b.byKey[key]
	if !found {
		n = Node(len(b.instructions))
		b.byKey[key] = n
		b.instructions = append(b.instructions, in)
	}
	return n
}

// Variable compiles a variable. A free one is then among the tape's, even if nothing reads it.
func (b *Builder) Variable(v poly.Var) Node {
	n, seen := b.byVar[v]
	if n == underway {
		b.fail(fmt.Errorf("%w: v%d", ErrCycle, v))
	}
	if seen {
		return n
	}
	defer b.leave()
	if !b.enter() {
		return 0
	}
	b.byVar[v] = underway
	if definition, defined := b.definitions[v]; defined {
		n = b.Function(definition)
	} else if term, isTerm := b.system.Term(v); isTerm {
		n = b.term(term)
	} else {
		n = b.add(instruction{operation: variable, index: int(v)}, "")
		b.free[v] = n
	}
	b.byVar[v] = n
	return n
}

func (b *Builder) term(t model.Term) Node {
	switch t.Kind {
	case model.Pi:
		return b.add(instruction{operation: sum, constant: interval.Pi()}, "pi")
	case model.Quotient:
		return b.add(instruction{operation: quotient, operands: []Node{b.Poly(t.Arguments[0]), b.Poly(t.Arguments[1])}}, "")
	case model.Call:
		argument := model.Smooth(t.Arguments[0])
		if t.Function == interval.Sqrt && b.assumes(model.NewConstraint(argument.Value, model.NonNegative)) {
			argument = model.Max(argument.Value, poly.Poly{})
		}
		return b.add(instruction{operation: call, function: t.Function, operands: []Node{b.Function(argument)}}, "")
	}
	return b.Function(t.Value)
}

func (b *Builder) assumes(c model.Constraint) bool {
	return b.excluded[c.Key()]|c.Signs() == model.AnySign
}

// Poly compiles a polynomial.
func (b *Builder) Poly(p poly.Poly) Node {
	if !b.spend(weight(p)) {
		return 0
	}
	// Definitions can make two monomials one node. Their coefficients are added before they are rounded.
	coefficients := map[Node]*big.Rat{}
	for monomial, coefficient := range p.Terms() {
		if monomial == poly.One {
			continue
		}
		n := b.monomial(monomial)
		if earlier, found := coefficients[n]; found {
			coefficient.Add(coefficient, earlier)
		}
		coefficients[n] = coefficient
	}
	constant := p.Coefficient(poly.One)
	in := instruction{operation: sum, constant: interval.Around(constant)}
	exact := []*big.Rat{constant}
	for _, n := range slices.Sorted(maps.Keys(coefficients)) {
		in.operands = append(in.operands, n)
		in.coefficients = append(in.coefficients, interval.Around(coefficients[n]))
		exact = append(exact, coefficients[n])
	}
	if len(in.operands) == 1 && in.coefficients[0] == interval.Point(1) && constant.Sign() == 0 {
		return in.operands[0]
	}
	return b.add(in, fmt.Sprint(exact))
}

func (b *Builder) monomial(m poly.Monomial) Node {
	var factors []Node
	for v, exponent := range m.Powers() {
		factor := b.Variable(v)
		if exponent > 1 {
			factor = b.add(instruction{operation: power, operands: []Node{factor}, index: exponent}, "")
		}
		factors = append(factors, factor)
	}
	b.spend(len(factors))
	slices.Sort(factors)
	n := factors[0]
	for _, factor := range factors[1:] {
		n = b.add(instruction{operation: product, operands: []Node{n, factor}}, "")
	}
	return n
}

// Constraint compiles a positive multiple of the constraint's polynomial, whose largest coefficient is about 1.
func (b *Builder) Constraint(c model.Constraint) Node { return b.Poly(Normalised(c.Poly())) }

// Normalised divides a primitive polynomial by 2 to the length of its longest coefficient, since that may not fit a float64.
func Normalised(p poly.Poly) poly.Poly {
	one := big.NewInt(1)
	return p.Scale(new(big.Rat).SetFrac(one, new(big.Int).Lsh(one, uint(p.Bits()))))
}

// Set compiles a set, for Evaluator.Sides.
func (b *Builder) Set(set model.Set) Node {
	defer b.leave()
	if !b.enter() {
		return 0
	}
	in := instruction{operation: intersection}
	switch set.Kind() {
	case model.Basic:
		in = instruction{operation: test, operands: []Node{b.Constraint(set.Constraint())}, signs: set.Constraint().Signs()}
	case model.Union:
		in.operation = union
	}
	for _, part := range set.Parts() {
		in.operands = append(in.operands, b.Set(part))
	}
	return b.add(in, "")
}

// Function compiles a piecewise function.
func (b *Builder) Function(f model.Piecewise) Node {
	defer b.leave()
	if !b.enter() {
		return 0
	}
	if f.Split == nil {
		return b.Poly(f.Value)
	}
	operands := []Node{b.Set(f.Split.If), b.Function(f.Split.Then), b.Function(f.Split.Else)}
	if b.err != nil {
		return 0
	}
	return b.add(instruction{operation: choice, operands: operands, bound: b.bound(f, nil), seamless: b.isSeamless(f.Split)}, "")
}
