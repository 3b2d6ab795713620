// Package finite tests verdicts on random finite systems against a complete oracle, which shares no code with the product.
package finite

import (
	"fmt"
	"slices"
	"strings"
)

// unit is the number 1. Values are counted in twelfths, so that fractions compare as integers.
const unit = 12

// nowhere is the successor of a step that leaves the listed states, and with them a restricted domain.
const nowhere = -1

// system is a transition table. Its states and inputs are indices.
type system struct {
	// next is by state and input.
	next            [][]int
	initial, domain []bool
	restrict        bool
	// values and inputs are the numbers that the indices stand for.
	values, inputs []int
	// a and b are the predicates on states, and output is their definition o.
	a, b   []bool
	output []int
}

// letter is what a trace shows at one step.
type letter struct {
	system       *system
	state, input int
}

func (l letter) successor() int { return l.system.next[l.state][l.input] }

// alive marks the states from which there is a trace.
func (s *system) alive() []bool {
	alive := slices.Repeat([]bool{true}, len(s.next))
	if s.restrict {
		copy(alive, s.domain)
	}
	for range alive {
		for x := range alive {
			alive[x] = alive[x] && slices.ContainsFunc(s.next[x], func(y int) bool { return y != nowhere && alive[y] })
		}
	}
	return alive
}

// runs has the starts of a system's traces, and for each state the letters that some trace goes on from.
type runs struct {
	starts  []int
	letters [][]letter
}

func (s *system) runs() runs {
	alive := s.alive()
	r := runs{letters: make([][]letter, len(s.next))}
	for x, successors := range s.next {
		if s.initial[x] && s.domain[x] && alive[x] {
			r.starts = append(r.starts, x)
		}
		for u, y := range successors {
			if y != nowhere && alive[y] {
				r.letters[x] = append(r.letters[x], letter{s, x, u})
			}
		}
	}
	return r
}

// quantifier binds one trace.
type quantifier struct {
	exists bool
	system *system
}

// claim is a formula about systems.
type claim struct {
	prefix []quantifier
	body   *formula
}

// shape spells the prefix, as in AAE.
func (c claim) shape() string {
	var text strings.Builder
	for _, q := range c.prefix {
		text.WriteString(map[bool]string{false: "A", true: "E"}[q.exists])
	}
	return text.String()
}

func (c claim) negation() claim {
	negated := claim{body: apply("!", c.body)}
	for _, q := range c.prefix {
		negated.prefix = append(negated.prefix, quantifier{!q.exists, q.system})
	}
	return negated
}

// formula is an atom, or an operator with its operands.
type formula struct {
	op          string
	left, right *formula
	atom        atom
	// abbreviation, if there is one, is what the manifest says.
	abbreviation string
}

func apply(op string, operands ...*formula) *formula {
	f := &formula{op: op, left: operands[0]}
	if len(operands) > 1 {
		f.right = operands[1]
	}
	return f
}

func (f *formula) String() string {
	switch {
	case f.abbreviation != "":
		return f.abbreviation
	case f.left == nil:
		return f.atom.String()
	case f.right == nil:
		return fmt.Sprintf("%s (%s)", f.op, f.left)
	}
	return fmt.Sprintf("(%s) %s (%s)", f.left, f.op, f.right)
}

// atom is a predicate of one trace if it has no relation, and otherwise a comparison.
type atom struct {
	left, right term
	relation    string
}

// term is a name on a trace, or a constant if it has no name.
type term struct {
	name            string
	trace, constant int
}

func (a atom) String() string {
	if a.relation == "" {
		return a.left.String()
	}
	return fmt.Sprintf("%s %s %s", a.left, a.relation, a.right)
}

func (t term) String() string {
	if t.name == "" {
		return number(t.constant)
	}
	return fmt.Sprintf("%s[%c]", t.name, 'p'+t.trace)
}

// holds judges the atom on one letter of each trace.
func (a atom) holds(letters []letter) bool {
	switch l := letters[a.left.trace]; a.left.name {
	case "a":
		return l.system.a[l.state]
	case "b":
		return l.system.b[l.state]
	}
	x, y := a.left.value(letters), a.right.value(letters)
	switch a.relation {
	case "==":
		return x == y
	case "!=":
		return x != y
	case "<":
		return x < y
	}
	return x <= y
}

func (t term) value(letters []letter) int {
	switch l := letters[t.trace]; t.name {
	case "x":
		return l.system.values[l.state]
	case "u":
		return l.system.inputs[l.input]
	case "o":
		return unit * l.system.output[l.state]
	}
	return t.constant
}
