package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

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
	prefix, err := s.bind(quantifiers)
	return prefix, text.locate(err)
}

func (s *Scope) bind(quantifiers []lang.Quantifier) (prefix []Trace, err error) {
	if len(quantifiers) == 0 {
		return nil, lang.Errorf(0, `expected a quantifier, such as "forall p."`)
	}
	for _, q := range quantifiers {
		if slices.ContainsFunc(prefix, func(t Trace) bool { return t.Name == q.Trace }) {
			return nil, lang.Errorf(q.Start, "the trace %q is bound twice; give each quantifier its own name", q.Trace)
		}
		if err := s.checkRange(q); err != nil {
			return nil, err
		}
		prefix = append(prefix, Trace{q.Trace, q.Exists, q.System})
		if len(prefix) > MaxTraces {
			return nil, lang.Errorf(q.Start, "there are more traces than the limit of %d", MaxTraces)
		}
	}
	return prefix, nil
}

// Problem reads a formula about the system.
func (s *Scope) Problem(text Text) (problem *Problem, err error) {
	var used map[*declaration]bool
	err = s.reading(nil, func(r *reader) error {
		problem = &Problem{}
		used = r.usedInputs
		return r.of(text).readFormula(problem)
	})
	if err != nil {
		return nil, text.locate(err)
	}
	problem.System = s.System.Over(problem.Prefix)
	for k := range problem.InUse {
		for _, d := range s.systems[k].declared(inputRole) {
			if !s.usedInputs[d] && !used[d] {
				return nil, d.text.locate(lang.Errorf(d.at.Start, "no equation, predicate or formula uses the input %q; it may be a misspelt constant", d.at.Text))
			}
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

func (r *reader) readFormula(problem *Problem) error {
	s, text := r.scope, r.text
	for _, operator := range lang.BareOperators(text.Value) {
		if d := s.names[operator.Text]; d != nil && r.standsBare(d) {
			return lang.Errorf(operator.Start, "%q is an operator in a formula; rename the %s", operator.Text, d.role)
		}
	}
	formula, err := lang.ParseFormula(text.Value, s.glue)
	if err != nil {
		return err
	}
	if problem.Prefix, err = s.bind(formula.Prefix); err != nil {
		return err
	}
	r.prefix, r.warnings = problem.Prefix, s.warnings.further()
	if problem.Body, err = newAtoms(problem).read(r, formula.Body); err != nil {
		return err
	}
	problem.TimeBounds = r.timeBounds
	if err := r.review(formula.Body); err != nil {
		return err
	}
	r.reviewBrackets(formula.Body, asserted)
	r.warnOfFoldsInLoops()
	r.warnOfUnreadTraces(formula.Prefix)
	problem.Warnings = slices.Concat(s.Warnings(), r.warnings.messages, s.PrefixWarnings(problem.Prefix))
	return r.premises(problem, formula.Body, true)
}

// warnOfUnreadTraces warns of a quantifier whose trace the body never reads, while it reads another.
func (r *reader) warnOfUnreadTraces(prefix []lang.Quantifier) {
	for k, q := range prefix {
		// Whether a named system has a trace at all can decide the formula, read or not.
		plant := &r.scope.System.Plants[r.scope.System.plantNamed(q.System)]
		mayHaveNone := q.System != "" && plant.Restrict
		if r.reads.traces != 0 && r.reads.traces>>k&1 == 0 && !mayHaveNone {
			r.warn(&lang.Node{Start: q.Start, End: q.Start + 1}, "the formula never reads the trace %q", q.Trace)
		}
	}
}

// standsBare reports whether a formula may use a name with no trace after it, as it does a predicate that names its own.
func (r *reader) standsBare(d *declaration) bool {
	switch d.role {
	case constantRole, functionRole:
		return true
	case definitionRole:
		return d.value.isConstant()
	case stateRole, inputRole:
		return false
	default:
	}
	isTrace := func(subscript []*lang.Node) bool { return r.traceIn(subscript) != "" }
	return slices.ContainsFunc(d.body.Names(), func(n *lang.Node) bool { return slices.ContainsFunc(n.Subscripts, isTrace) })
}
