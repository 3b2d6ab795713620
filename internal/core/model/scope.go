package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

type role string

const (
	constantRole  role = "constant"
	stateRole     role = "state"
	inputRole     role = "input"
	predicateRole role = "predicate"
)

// declaration is what a name stands for.
type declaration struct {
	role  role
	text  Text
	at    *lang.Node // where the text names it
	body  *lang.Node
	index int    // of a state or input
	value *value // of a constant
	used  bool   // an equation or predicate reads this input
}

// Scope is a compiled system with the names that conditions about it may use.
type Scope struct {
	System System
	names  map[string]*declaration
}

// Compile reads a system. Its errors are of type *Error.
func Compile(source Source) (*Scope, error) {
	if err := source.admit(); err != nil {
		return nil, err
	}
	s := &Scope{System: System{Restrict: source.Restrict}, names: map[string]*declaration{}}
	constants, err := s.declareAll("spec.constants", source.Constants, constantRole)
	if err != nil {
		return nil, err
	}
	states, err := s.declareAll("spec.system.dynamics", source.Dynamics, stateRole)
	if err != nil {
		return nil, err
	}
	for _, d := range states {
		s.System.States = append(s.System.States, d.at.Text)
	}
	predicates, err := s.declarePredicates(source.Predicates)
	if err != nil {
		return nil, err
	}
	if err := s.declareInputs(Text{"spec.system.inputs", source.Inputs}); err != nil {
		return nil, err
	}
	if len(states) == 0 || s.System.Width() > maxWidth {
		return nil, &Error{Field: "spec.system.dynamics", Cause: fmt.Sprintf("a system has at least one equation, and at most %d states and inputs", maxWidth)}
	}
	r := reader{scope: s, spent: new(int)}
	for _, d := range constants {
		if _, err := r.constant(d.at, d); err != nil {
			return nil, d.text.locate(err)
		}
	}
	if err := s.readSets(r, source); err != nil {
		return nil, err
	}
	r.sawInput = func(index int) { s.names[s.System.Inputs[index]].used = true }
	for _, d := range states {
		next, err := r.number(d.body)
		if err != nil {
			return nil, d.text.locate(err)
		}
		s.System.Dynamics = append(s.System.Dynamics, next.piecewise())
	}
	r.anyTrace = true
	for _, d := range predicates {
		if _, err := r.predicate(d.at); err != nil {
			return nil, d.text.locate(err)
		}
	}
	return s, nil
}

func (s *Scope) declare(d *declaration) error {
	if earlier, taken := s.names[d.at.Text]; taken {
		return d.text.locate(lang.Errorf(d.at.Start, "%q is already defined, as a %s in %s; remove or rename one", d.at.Text, earlier.role, earlier.text.Field))
	}
	s.names[d.at.Text] = d
	return nil
}

func (s *Scope) declareAll(field string, texts []string, as role) (declared []*declaration, err error) {
	for i, value := range texts {
		text := Text{fmt.Sprintf("%s[%d]", field, i), value}
		definition, err := lang.ParseDefinition(value)
		if err != nil {
			return nil, text.locate(err)
		}
		if target := definition.Target; target.Trace != "" || definition.Primed != (as == stateRole) {
			form := map[role]string{stateRole: "' = ...", constantRole: " = ..."}[as]
			return nil, text.locate(lang.Errorf(target.Start, "a %s is defined as %s%s", as, target.Text, form))
		}
		d := &declaration{role: as, text: text, at: definition.Target, body: definition.Value, index: i}
		if err := s.declare(d); err != nil {
			return nil, err
		}
		declared = append(declared, d)
	}
	return declared, nil
}

func (s *Scope) declarePredicates(texts map[string]string) (declared []*declaration, err error) {
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		d := &declaration{role: predicateRole, text: Text{"spec.predicates." + name, texts[name]}, at: &lang.Node{Kind: lang.Name, Text: name}}
		if name == "true" || name == "false" {
			return nil, &Error{Field: d.text.Field, Cause: "YAML read this key as a boolean, as it does y, n, on and off; put the name in quotes"}
		}
		var isName bool
		if d.at.Text, isName = lang.AsName(name); !isName {
			return nil, &Error{Field: d.text.Field, Cause: "a name has letters, digits and underscores, starts with no digit, and is not a keyword"}
		}
		if d.body, err = lang.ParseExpression(d.text.Value); err != nil {
			return nil, d.text.locate(err)
		}
		if err := s.declare(d); err != nil {
			return nil, err
		}
		declared = append(declared, d)
	}
	return declared, nil
}

// declareInputs takes each name in the input set that is not yet known for an input.
func (s *Scope) declareInputs(text Text) error {
	if strings.TrimSpace(text.Value) == "" {
		return nil
	}
	root, err := lang.ParseExpression(text.Value)
	if err != nil {
		return text.locate(err)
	}
	for _, n := range root.Names() {
		if s.names[n.Text] == nil {
			s.names[n.Text] = &declaration{role: inputRole, text: text, at: n, index: len(s.System.Inputs)}
			s.System.Inputs = append(s.System.Inputs, n.Text)
		}
	}
	return nil
}

func (s *Scope) readSets(r reader, source Source) (err error) {
	for _, field := range []struct {
		text               Text
		set                *Set
		noStates, noInputs string
	}{
		{Text{"spec.system.inputs", source.Inputs}, &s.System.InputSet, "the input set may not depend on the state", ""},
		{Text{"spec.system.domain", source.Domain}, &s.System.Domain, "", "the domain is a set of states"},
		{Text{"spec.system.initial", source.Initial}, &s.System.Initial, "", "the initial set is a set of states"},
	} {
		if strings.TrimSpace(field.text.Value) == "" {
			continue
		}
		r.noStates, r.noInputs = field.noStates, field.noInputs
		if *field.set, err = r.readCondition(field.text); err != nil {
			return err
		}
		if field.set.IsNothing() {
			return &Error{Field: field.text.Field, Cause: "the set is empty"}
		}
	}
	return nil
}

func (s *Scope) over(prefix []Trace) *reader {
	return &reader{scope: s, spent: new(int), prefix: prefix, trace: noTrace}
}

// Condition reads a condition on the states and inputs of the given traces.
func (s *Scope) Condition(prefix []Trace, text Text) (Set, error) {
	return s.over(prefix).readCondition(text)
}

// Hints reads a manifest's hints.
func (s *Scope) Hints(prefix []Trace, starts, inputs, invariants []string) (hints Hints, err error) {
	r := s.over(prefix)
	if hints.Inputs, err = r.assignments("spec.hints.inputs", inputs, inputRole); err != nil {
		return hints, err
	}
	r.noInputs = "this hint may read only states"
	if hints.Starts, err = r.assignments("spec.hints.starts", starts, stateRole); err != nil {
		return hints, err
	}
	for i, text := range invariants {
		set, err := r.readCondition(Text{fmt.Sprintf("spec.hints.invariants[%d]", i), text})
		if err != nil {
			return hints, err
		}
		hints.Invariants = append(hints.Invariants, set)
	}
	return hints, nil
}

func (r *reader) assignments(field string, texts []string, of role) (assignments []Assignment, err error) {
	for i, text := range texts {
		assignment, err := r.assignment(text, of)
		if err != nil {
			return nil, Text{fmt.Sprintf("%s[%d]", field, i), text}.locate(err)
		}
		assignments = append(assignments, assignment)
	}
	return assignments, nil
}

func (r *reader) assignment(text string, of role) (Assignment, error) {
	definition, err := lang.ParseDefinition(text)
	if err != nil {
		return Assignment{}, err
	}
	d := r.scope.names[definition.Target.Text]
	if d == nil || d.role != of || definition.Primed {
		return Assignment{}, lang.Errorf(definition.Target.Start, "expected the name of a system's %s, with its trace", of)
	}
	v, err := r.variable(definition.Target, d)
	if err != nil {
		return Assignment{}, err
	}
	if !r.prefix[r.scope.System.TraceOf(v)].Exists {
		return Assignment{}, lang.Errorf(definition.Target.Start, "only a trace under exists can be given values")
	}
	result, err := r.number(definition.Value)
	if err != nil {
		return Assignment{}, err
	}
	return Assignment{v, result.piecewise()}, nil
}
