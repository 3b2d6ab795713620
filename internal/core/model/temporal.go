package model

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxTimeBound keeps the steps of a bound within the states that an automaton may have.
const maxTimeBound = 2000

var operators = map[string]automaton.Op{
	"true": automaton.OpTrue, "false": automaton.OpFalse, "!": automaton.OpNot,
	"&&": automaton.OpAnd, "||": automaton.OpOr, "->": automaton.OpImplies, "<->": automaton.OpIff, "xor": automaton.OpXor,
	"X": automaton.OpNext, "F": automaton.OpFinally, "G": automaton.OpGlobally,
	"U": automaton.OpUntil, "W": automaton.OpWeakUntil, "R": automaton.OpRelease, "M": automaton.OpStrongRelease,
}

func isLogical(n *lang.Node) bool {
	_, logical := operators[n.Text]
	return n.Kind == lang.Operation && logical
}

// TimeBound is a bounded operator of a formula.
type TimeBound struct {
	Operator string
	automaton.Window
}

// logical builds the formula of a logical operator, whose operands another function reads.
func (r *reader) logical(n *lang.Node, read func(*lang.Node) (*automaton.Formula, error)) (_ *automaton.Formula, err error) {
	if err := r.checkOperator(n); err != nil {
		return nil, err
	}
	var operands [2]*automaton.Formula
	for i, operand := range n.Operands {
		if operands[i], err = read(operand); err != nil {
			return nil, err
		}
		// In a loop, the side that an index rules out may have an index out of range.
		switch left := operands[0].Op; {
		case r.locals == nil:
		case n.Is("&&") && left == automaton.OpFalse, n.Is("||") && left == automaton.OpTrue:
			return operands[0], nil
		case n.Is("->") && left == automaton.OpFalse:
			return automaton.Constant(true), nil
		}
	}
	if n.Bounds == nil {
		return automaton.Binary(operators[n.Text], operands[0], operands[1]), nil
	}
	window, err := r.window(n.Bounds[0], n.Bounds[1])
	if bound := (TimeBound{n.Text, window}); !slices.Contains(r.timeBounds, bound) && len(r.timeBounds) < maxWarnings {
		r.timeBounds = append(r.timeBounds, bound)
	}
	always := automaton.Constant(true)
	switch n.Text {
	case "F":
		return automaton.BoundedUntil(always, operands[0], window), err
	case "G":
		return automaton.Not(automaton.BoundedUntil(always, automaton.Not(operands[0]), window)), err
	}
	return automaton.BoundedUntil(operands[0], operands[1], window), err
}

// checkOperator refuses a V, or a G[a,b], that could as well be a name of the manifest.
func (r *reader) checkOperator(n *lang.Node) error {
	if len(n.Operands) == 0 {
		return nil
	}
	letter := r.text.Value[n.Operator : n.Operator+1]
	d := r.names[letter]
	if d != nil && (letter == "V" && r.standsBare(d) || n.Bounds != nil && d.value.isMatrix()) {
		return lang.Errorf(n.Operator, "%q is an operator in a formula; rename the %s", letter, d.role)
	}
	return nil
}

func (r *reader) window(from, to *lang.Node) (w automaton.Window, err error) {
	if w.First, err = r.steps(from); err != nil {
		return w, err
	}
	if to.IsBareName() && to.Text == "inf" && !to.Local && r.names[to.Text] == nil {
		w.Last = automaton.Endless
		return w, nil
	}
	if w.Last, err = r.steps(to); err == nil && w.Last < w.First {
		err = lang.Errorf(from.Start, "the time bound is empty, since step %d comes after step %d", w.First, w.Last)
	}
	return w, err
}

// steps reads one end of a time bound.
func (r *reader) steps(end *lang.Node) (int, error) {
	const purpose = "a time bound"
	number, err := r.fixed(end, purpose)
	if err != nil {
		return 0, err
	}
	if !number.IsInt() || number.Sign() < 0 {
		advice := ""
		if sampling := r.sampling; sampling != nil {
			advice = fmt.Sprintf("; divide a time by the period, %s", poly.FormatNumber(sampling.Period))
		}
		return 0, lang.Errorf(end.Start, "a time bound counts steps, so it is a natural number, and this is %s%s", shortened(poly.FormatNumber(number)), advice)
	}
	if !number.Num().IsInt64() || number.Num().Int64() > maxTimeBound {
		return 0, lang.Errorf(end.Start, "the time bound is past the limit of %d steps", maxTimeBound)
	}
	return int(number.Num().Int64()), nil
}
