// Package expr encloses polynomials, piecewise functions and sets, with the terms that they read, over boxes.
// A Builder compiles them into one Tape, and an Evaluator runs it. Stored proofs are checked with the results,
// so none of them may ever change.
package expr

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Node names a function of the free variables on a tape. That of a set is 1 inside and 0 outside.
type Node int32

type operation uint8

const (
	variable     operation = iota // side number index of the box
	sum                           // constant, plus each operand times its coefficient
	product                       // of two operands
	power                         // of one operand, to the exponent index
	quotient                      // of two operands
	call                          // function of one operand
	test                          // whether the operand has one of signs
	intersection                  // of the operands
	union                         // of the operands
	choice                        // if the first operand then the second else the third; see Builder.Function
)

// An instruction computes one node from earlier ones.
type instruction struct {
	operation    operation
	operands     []Node
	coefficients []interval.Float
	constant     interval.Float
	index        int
	function     interval.Function
	signs        model.Signs
	// bound holds every value of a choice, and seamless says that its branches agree where its test's operand is 0.
	bound    interval.Float
	seamless bool
}

// Tape is an immutable list of instructions, in which equal subexpressions are one node.
type Tape struct {
	instructions []instruction
	vars         []poly.Var
}

// Vars lists the free variables in rising order. A box has one side for each. The caller must not change them.
func (t *Tape) Vars() []poly.Var { return t.vars }

// Cost is about the number of interval operations in one Evaluator.Natural. Enclose takes that for each variable too.
func (t *Tape) Cost() (cost int) {
	const perCall = 16
	for _, in := range t.instructions {
		cost += 1 + len(in.operands)
		if in.operation == call {
			cost += perCall
		}
	}
	return cost
}

var (
	no    = interval.Point(0)
	yes   = interval.Point(1)
	maybe = no.Hull(yes)
)

// Signs returns the signs that the members of an interval have.
func Signs(x interval.Float) (signs model.Signs) {
	if x.Low < 0 {
		signs |= model.Negative
	}
	if x.Holds(0) {
		signs |= model.Zero
	}
	if x.High > 0 {
		signs |= model.Positive
	}
	return signs
}

// natural encloses an instruction's result, from the box and the enclosures of earlier nodes.
func (in *instruction) natural(box, values []interval.Float) interval.Float {
	switch in.operation {
	case variable:
		return box[in.index]
	case sum:
		total := in.constant
		for k, n := range in.operands {
			total = total.Plus(in.coefficients[k].Times(values[n]))
		}
		return total
	case product:
		return values[in.operands[0]].Times(values[in.operands[1]])
	case power:
		return values[in.operands[0]].Pow(in.index)
	case quotient:
		return values[in.operands[0]].Over(values[in.operands[1]])
	case call:
		return in.function.Range(values[in.operands[0]])
	case test:
		switch possible := Signs(values[in.operands[0]]); possible & in.signs {
		case 0:
			return no
		case possible:
			return yes
		}
		return maybe
	case intersection:
		return in.junction(values, no, yes)
	case union:
		return in.junction(values, yes, no)
	}
	var value interval.Float
	switch inside, outside := values[in.operands[1]], values[in.operands[2]]; values[in.operands[0]] {
	case yes:
		value = inside
	case no:
		value = outside
	default:
		value = inside.Hull(outside)
	}
	value, _ = value.Meet(in.bound)
	return value
}

// junction is decisive if one operand is, and neutral if all are.
func (in *instruction) junction(values []interval.Float, decisive, neutral interval.Float) interval.Float {
	result := neutral
	for _, n := range in.operands {
		switch values[n] {
		case decisive:
			return decisive
		case maybe:
			result = maybe
		}
	}
	return result
}

func (t *Tape) run(box, values []interval.Float) {
	for n := range t.instructions {
		values[n] = t.instructions[n].natural(box, values)
	}
}
