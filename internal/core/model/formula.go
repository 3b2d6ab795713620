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
		prefix = append(prefix, Trace{q.Trace, q.Exists})
		if len(prefix) > maxTraces {
			return nil, lang.Errorf(q.Start, "there are more traces than the limit of %d", maxTraces)
		}
	}
	return prefix, nil
}

// Problem reads a formula about the system.
func (s *Scope) Problem(text Text) (*Problem, error) {
	problem, used := &Problem{System: s.System}, make([]bool, len(s.System.Inputs))
	if err := s.readFormula(problem, text, func(index int) { used[index] = true }); err != nil {
		return nil, text.locate(err)
	}
	for i, name := range s.System.Inputs {
		if d := s.names[name]; !d.used && !used[i] {
			return nil, d.text.locate(lang.Errorf(d.at.Start, "no equation, predicate or formula uses the input %q; it may be a misspelt constant", name))
		}
	}
	return problem, nil
}

// glue reads a word such as GF as its operators, unless the manifest has given it a meaning.
func (s *Scope) glue(word string, indexed bool) int {
	if indexed || s.names[word] != nil || lang.LeadingOperators(word) < len(word) {
		return 0
	}
	return len(word)
}

func (s *Scope) readFormula(problem *Problem, text Text, sawInput func(int)) error {
	for _, operator := range lang.BareOperators(text.Value) {
		if d := s.names[operator.Text]; d != nil && (d.role == constantRole || d.role == predicateRole && d.isRelational()) {
			return lang.Errorf(operator.Start, "%q is an operator in a formula; rename the %s", operator.Text, d.role)
		}
	}
	formula, err := lang.ParseFormula(text.Value, s.glue)
	if err != nil {
		return err
	}
	if problem.Prefix, err = bind(formula.Prefix); err != nil {
		return err
	}
	r := s.over(problem.Prefix).of(text)
	r.sawInput, r.sawTraces, r.warnings = sawInput, new(uint), s.warnings.further()
	if err := r.readBody(problem, formula.Body); err != nil {
		return err
	}
	if err := r.review(formula.Body); err != nil {
		return err
	}
	r.reviewBrackets(formula.Body, asserted)
	r.warnOfUnreadTraces(formula.Prefix)
	problem.Warnings = append(s.Warnings(), r.warnings.messages...)
	return r.premises(problem, formula.Body, true)
}

// readBody gives the problem its atoms, and its body over them.
func (r *reader) readBody(problem *Problem, body *lang.Node) (err error) {
	known := map[string]*automaton.Formula{Everything().String(): automaton.Constant(true), Nothing().String(): automaton.Constant(false)}
	problem.Body, err = toLTL(body, func(n *lang.Node) bool { return !n.Temporal }, func(n *lang.Node) (*automaton.Formula, error) {
		raised := r.warnings.raised
		set, err := r.condition(n)
		if err != nil {
			return nil, err
		}
		if r.warnings.raised == raised && r.truth(n) == "" {
			r.warnIfFolded(n, set)
		}
		key := set.String()
		if known[key] == nil {
			known[key] = automaton.Atom(len(problem.Atoms))
			known[set.Not().String()] = automaton.Not(known[key])
			problem.Atoms = append(problem.Atoms, Atom{operandText(r.text.Value, n), set})
		}
		return known[key], nil
	})
	return err
}

// warnOfUnreadTraces warns of a quantifier whose trace the body never reads, while it reads another.
func (r *reader) warnOfUnreadTraces(prefix []lang.Quantifier) {
	for k, q := range prefix {
		if *r.sawTraces != 0 && *r.sawTraces>>k&1 == 0 {
			r.warn(&lang.Node{Start: q.Start, End: q.Start + 1}, "the formula never reads the trace %q", q.Trace)
		}
	}
}

func (d *declaration) isRelational() bool {
	return slices.ContainsFunc(d.body.Names(), func(n *lang.Node) bool { return n.Trace != "" })
}
