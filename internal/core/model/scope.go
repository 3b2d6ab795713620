package model

import (
	"fmt"
	"maps"
	"slices"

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
	index int    // among the names of its role
	value *value // of a constant
	used  bool   // an equation or predicate reads this input
	// takesTrace says that a predicate has a bare name, which an index on the predicate gives a trace.
	takesTrace bool
}

// Scope is a compiled system with the names that conditions about it may use.
type Scope struct {
	System   System
	names    map[string]*declaration
	warnings warnings
	// sets holds the syntax of those that the manifest gives, by field.
	sets map[string]*lang.Node
}

const (
	inputsField  = "spec.system.inputs"
	domainField  = "spec.system.domain"
	initialField = "spec.system.initial"
)

// Compile reads a system. Its errors are of type *Error.
func Compile(source Source) (*Scope, error) {
	if err := source.admit(); err != nil {
		return nil, err
	}
	s := &Scope{System: System{Restrict: source.Restrict}, names: map[string]*declaration{}, sets: map[string]*lang.Node{}}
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
	inputs := Text{inputsField, source.Inputs}
	if s.sets[inputsField], err = parseSet(inputs); err != nil {
		return nil, err
	}
	if root := s.sets[inputsField]; root != nil {
		s.declareInputs(inputs, root)
	}
	if len(states) == 0 || s.System.Width() > maxWidth {
		return nil, &Error{Field: "spec.system.dynamics", Cause: fmt.Sprintf("a system has at least one equation, and at most %d states and inputs", maxWidth)}
	}
	r := reader{scope: s, spent: new(int), warnings: &s.warnings}
	if err := r.readConstants(constants); err != nil {
		return nil, err
	}
	if err := r.readSets(source); err != nil {
		return nil, err
	}
	r.sawInput = func(index int) { s.names[s.System.Inputs[index]].used = true }
	if err := r.readDynamics(states); err != nil {
		return nil, err
	}
	if err := r.readPredicates(predicates); err != nil {
		return nil, err
	}
	return s, nil
}

// Warnings names the places at which the system may not say what its author meant.
func (s *Scope) Warnings() []string { return slices.Clone(s.warnings.messages) }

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
		if target := definition.Target; target.Trace != "" || target.Primed != (as == stateRole) {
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
	for i, name := range slices.Sorted(maps.Keys(texts)) {
		d := &declaration{role: predicateRole, index: i, text: Text{"spec.predicates." + name, texts[name]}, at: &lang.Node{Kind: lang.Name, Text: name}}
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

func (s *Scope) over(prefix []Trace) *reader {
	return &reader{scope: s, spent: new(int), prefix: prefix, trace: noTrace}
}

// Condition reads a condition on the states and inputs of the given traces.
func (s *Scope) Condition(prefix []Trace, text Text) (Set, error) {
	return s.over(prefix).readCondition(text)
}

// ConditionWarnings names the places at which a valid condition may not say what its author meant.
func (s *Scope) ConditionWarnings(prefix []Trace, text Text) []string {
	r := s.over(prefix)
	r.warnings = s.warnings.further()
	if _, err := r.readCondition(text); err != nil {
		return nil
	}
	return r.warnings.messages
}
