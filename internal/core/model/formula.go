package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

var operators = map[string]automaton.Op{
	"true": automaton.OpTrue, "false": automaton.OpFalse, "!": automaton.OpNot,
	"&&": automaton.OpAnd, "||": automaton.OpOr, "->": automaton.OpImplies, "<->": automaton.OpIff, "xor": automaton.OpXor,
	"X": automaton.OpNext, "F": automaton.OpFinally, "G": automaton.OpGlobally,
	"U": automaton.OpUntil, "W": automaton.OpWeakUntil, "R": automaton.OpRelease, "M": automaton.OpStrongRelease,
}

// toLTL translates the operators above the atoms. It always passes through "!".
func toLTL(n *lang.Node, isAtom func(*lang.Node) bool, atom func(*lang.Node) (*automaton.Formula, error)) (*automaton.Formula, error) {
	op, logical := operators[n.Text]
	if n.Kind != lang.Operation || !logical || isAtom(n) && op != automaton.OpNot {
		return atom(n)
	}
	var operands [2]*automaton.Formula
	for i, operand := range n.Operands {
		var err error
		if operands[i], err = toLTL(operand, isAtom, atom); err != nil {
			return nil, err
		}
	}
	return automaton.Binary(op, operands[0], operands[1]), nil
}

// operandText returns the source of a node on one line, in a form that can follow "!".
func operandText(source string, n *lang.Node) string {
	text := strings.Join(strings.Fields(source[n.Start:n.End]), " ")
	if n.Kind == lang.Name {
		return text
	}
	return "(" + text + ")"
}

// Prefix reads quantifiers such as "forall p. forall q.".
func (s *Scope) Prefix(text Text) ([]Trace, error) {
	quantifiers, err := lang.ParsePrefix(text.Value)
	if err != nil {
		return nil, text.locate(err)
	}
	prefix, err := bind(quantifiers)
	return prefix, text.locate(err)
}

func bind(quantifiers []lang.Quantifier) (prefix []Trace, err error) {
	if len(quantifiers) == 0 {
		return nil, lang.Errorf(0, `expected a quantifier, such as "forall p."`)
	}
	for _, q := range quantifiers {
		if slices.ContainsFunc(prefix, func(t Trace) bool { return t.Name == q.Trace }) {
			return nil, lang.Errorf(q.Start, "the trace %q is bound twice; give each quantifier its own name", q.Trace)
		}
		if prefix = append(prefix, Trace{q.Trace, q.Exists}); len(prefix) > maxTraces {
			return nil, lang.Errorf(q.Start, "there are more traces than the limit of %d", maxTraces)
		}
	}
	return prefix, nil
}

// Problem reads a formula about the system.
func (s *Scope) Problem(text Text) (*Problem, error) {
	problem, used := &Problem{System: s.System}, make([]bool, len(s.System.Inputs))
	if err := s.readFormula(problem, text.Value, func(index int) { used[index] = true }); err != nil {
		return nil, text.locate(err)
	}
	for i, name := range s.System.Inputs {
		if d := s.names[name]; !d.used && !used[i] {
			return nil, d.text.locate(lang.Errorf(d.at.Start, "no equation, predicate or formula uses the input %q; it may be a misspelt constant", name))
		}
	}
	return problem, nil
}

func (s *Scope) readFormula(problem *Problem, source string, sawInput func(int)) error {
	for _, operator := range lang.BareOperators(source) {
		if d := s.names[operator.Text]; d != nil && (d.role == constantRole || d.role == predicateRole && d.isRelational()) {
			return lang.Errorf(operator.Start, "%q is an operator in a formula; rename the %s", operator.Text, d.role)
		}
	}
	formula, err := lang.ParseFormula(source)
	if err != nil {
		return err
	}
	if problem.Prefix, err = bind(formula.Prefix); err != nil {
		return err
	}
	r := s.over(problem.Prefix)
	r.sawInput = sawInput
	known := map[string]*automaton.Formula{Everything().String(): automaton.Constant(true), Nothing().String(): automaton.Constant(false)}
	problem.Body, err = toLTL(formula.Body, func(n *lang.Node) bool { return !n.Temporal }, func(n *lang.Node) (*automaton.Formula, error) {
		set, err := r.condition(n)
		if err != nil {
			return nil, err
		}
		key := set.String()
		if known[key] == nil {
			known[key] = automaton.Atom(len(problem.Atoms))
			known[set.Not().String()] = automaton.Not(known[key])
			problem.Atoms = append(problem.Atoms, Atom{operandText(source, n), set})
		}
		return known[key], nil
	})
	if err != nil {
		return err
	}
	return r.premises(problem, source, formula.Body, true)
}

// premises collects those of the implications that a body asserts outright, or under G or X.
func (r *reader) premises(problem *Problem, source string, n *lang.Node, atStart bool) error {
	asserted := n.Operands
	switch {
	case n.Is("->"):
		var texts []string
		var sets []Set
		for _, conjunct := range timeless(n.Operands[0]) {
			set, err := r.condition(conjunct)
			if err != nil {
				return err
			}
			texts, sets = append(texts, operandText(source, conjunct)), append(sets, set)
		}
		if len(sets) > 0 && len(problem.Premises) < maxPremises {
			problem.Premises = append(problem.Premises, Premise{Atom{strings.Join(texts, " && "), And(sets...)}, atStart})
		}
		asserted = n.Operands[1:]
	case n.Is("G", "X"):
		atStart = false
	case !n.Is("&&"):
		return nil
	}
	for _, operand := range asserted {
		if err := r.premises(problem, source, operand, atStart); err != nil {
			return err
		}
	}
	return nil
}

// timeless lists conditions with no temporal operator that hold at a step where n does.
func timeless(n *lang.Node) []*lang.Node {
	switch {
	case !n.Temporal:
		return []*lang.Node{n}
	case n.Is("G"):
		return timeless(n.Operands[0])
	case n.Is("&&"):
		return append(timeless(n.Operands[0]), timeless(n.Operands[1])...)
	}
	return nil
}

func (d *declaration) isRelational() bool {
	return slices.ContainsFunc(d.body.Names(), func(n *lang.Node) bool { return n.Trace != "" })
}

// Propositional reads an LTL formula with no system: each name and each comparison is a proposition.
func Propositional(source string) (body *automaton.Formula, names []string, err error) {
	formula, err := lang.ParseFormula(source)
	if err == nil {
		body, err = toLTL(formula.Body, func(*lang.Node) bool { return false }, func(n *lang.Node) (*automaton.Formula, error) {
			if _, compares := comparisonSigns[n.Text]; n.Temporal || !compares && n.Kind != lang.Name {
				return nil, lang.Errorf(n.Start, "expected a proposition or a comparison of numbers")
			}
			name := operandText(source, n)
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
			return automaton.Atom(slices.Index(names, name)), nil
		})
	}
	return body, names, Text{"formula", source}.locate(err)
}
