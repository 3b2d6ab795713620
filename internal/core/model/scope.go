package model

import (
	"fmt"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

type role string

const (
	constantRole   role = "constant"
	stateRole      role = "state"
	inputRole      role = "input"
	predicateRole  role = "predicate"
	definitionRole role = "definition"
	functionRole   role = "function"
)

// declaration is what a name stands for.
type declaration struct {
	role role
	text Text
	// at is where the text names it.
	at, body *lang.Node
	// index is its place among those of its field.
	index int
	// value is that of a constant, or of a definition on trace 0.
	value array

	// A state or an input has a shape, once it is sized, and first is the Coordinate.Index of its first entry.
	shape shape
	sized bool
	first int
	// A state has one equation, or some for its entries.
	equations []equation
	instances []instance
}

// namespace is the names of one system, the common ones included, with what they were read from.
type namespace struct {
	// path is that of the system's field, and plant its place among the plants.
	path  string
	plant int
	names map[string]*declaration
	// sets holds the syntax of those that the manifest gives, by field.
	sets      map[string]*lang.Node
	equations []equation
	sampling  *Sampling
	// laws has the next value of each state.
	laws []*value
}

// Scope is a compiled system with the names that conditions about it may use. Reading a formula, a condition or
// hints adds their terms to its System.
type Scope struct {
	System System
	// namespace has the names that a formula may use, and systems those of each plant. With spec.system they are one.
	*namespace
	systems  []*namespace
	warnings warnings
	// usedInputs has those that an equation, definition or predicate reads.
	usedInputs map[*declaration]bool
	// termNumbers gives the place of each term in the table, by its key.
	termNumbers map[string]int
	// shares says that the parts of a text become terms, and are not multiplied out.
	shares bool
	// sharesPredicates says that a long predicate in the condition of an "if" does too. That is the last resort.
	sharesPredicates bool
}

// Compile reads a system. Its errors are of type *Error.
func Compile(source Source) (*Scope, error) {
	if err := source.admit(); err != nil {
		return nil, err
	}
	r := newScope().over(nil)
	err := r.readSource(source)
	if err != nil && r.couldShare {
		r = newScope().over(nil)
		r.scope.shares = true
		err = r.readSource(source)
		r.scope.shares = false
	}
	if err != nil && r.couldSharePredicates {
		r = newScope().over(nil)
		r.scope.shares, r.scope.sharesPredicates = true, true
		err = r.readSource(source)
		r.scope.shares, r.scope.sharesPredicates = false, false
	}
	if err != nil {
		return nil, err
	}
	return r.scope, nil
}

func newScope() *Scope {
	return &Scope{namespace: &namespace{names: map[string]*declaration{}}, termNumbers: map[string]int{}}
}

func (r *reader) readSource(source Source) error {
	s := r.scope
	r.trace, r.warnings = 0, &s.warnings
	sources, err := r.declareSystems(source)
	if err != nil {
		return err
	}
	for k, own := range s.systems {
		if err := r.in(own).readShapes(sources[k]); err != nil {
			return err
		}
	}
	if err := s.layOut(); err != nil {
		return err
	}
	for k, own := range s.systems {
		if err := r.in(own).readPlant(sources[k]); err != nil {
			return err
		}
	}
	readPredicates := r.readPredicates
	if s.namesSystems() {
		s.gatherNames()
		readPredicates = r.readSharedPredicates
	}
	if err := readPredicates(s.declared(predicateRole)); err != nil {
		return err
	}
	r.warnOfFoldsInLoops()
	s.usedInputs = r.usedInputs
	return nil
}

// declared lists the names of some roles, in the manifest's order.
func (s *namespace) declared(as ...role) []*declaration {
	all := slices.DeleteFunc(slices.Collect(maps.Values(s.names)), func(d *declaration) bool { return !slices.Contains(as, d.role) })
	slices.SortFunc(all, func(a, b *declaration) int { return a.index - b.index })
	return all
}

// declareAll parses every field of the system, and gives each name its role.
func (s *namespace) declareAll(source Source) error {
	if err := s.declareValues("spec.constants", source.Constants, constantRole); err != nil {
		return err
	}
	if err := s.declareStates(source.Dynamics); err != nil {
		return err
	}
	if err := s.declareValues(s.path+".definitions", source.Definitions, definitionRole); err != nil {
		return err
	}
	if err := s.declarePredicates(source.Predicates); err != nil {
		return err
	}
	s.sets = map[string]*lang.Node{}
	for _, text := range []Text{{s.path + inputsField, source.Inputs}, {s.path + domainField, source.Domain}, {s.path + initialField, source.Initial}} {
		root, err := parseOptional(text)
		if err != nil {
			return err
		}
		s.sets[text.Field] = root
	}
	return nil
}

func (s *namespace) declare(d *declaration) error {
	if earlier, taken := s.names[d.at.Text]; taken {
		return d.text.locate(lang.Errorf(d.at.Start, "%q is already defined, as a %s in %s; remove or rename one", d.at.Text, earlier.role, earlier.text.Field))
	}
	s.names[d.at.Text] = d
	return nil
}

// declareValues declares the constants, or the definitions and functions.
func (s *namespace) declareValues(field string, texts []string, as role) error {
	for i, value := range texts {
		text := Text{fmt.Sprintf("%s[%d]", field, i), value}
		definition, err := lang.ParseFunction(value)
		if err != nil {
			return text.locate(err)
		}
		target := definition.Target
		d := &declaration{role: as, text: text, at: target, body: definition.Value, index: i}
		switch {
		case target.Kind == lang.Call && as == constantRole:
			return text.locate(lang.Errorf(target.Start, "a constant is defined as %s = ...; a function belongs in system.definitions", target.Text))
		case definition.Derivative || target.Primes > 0 || len(target.Subscripts) > 0:
			return text.locate(lang.Errorf(target.Start, "a %s is defined as %s = ..., and a vector as %[2]s = [e for i in 1..N]", as, target.Text))
		case target.Kind == lang.Call && (target.Text == "all" || target.Text == "any"):
			return text.locate(lang.Errorf(target.Start, "%s(...) is a condition of the language; give the function another name", target.Text))
		case target.Kind == lang.Call:
			d.role = functionRole
		}
		if err := s.declare(d); err != nil {
			return err
		}
	}
	return nil
}

func (s *namespace) declarePredicates(texts map[string]string) (err error) {
	for i, name := range slices.Sorted(maps.Keys(texts)) {
		d := &declaration{role: predicateRole, index: i, text: Text{"spec.predicates." + name, texts[name]}, at: &lang.Node{Kind: lang.Name, Text: name}}
		if d.at.Text, err = keyAsName("spec.predicates", name); err != nil {
			return err
		}
		if d.body, err = lang.ParseExpression(d.text.Value); err != nil {
			return d.text.locate(err)
		}
		if err := s.declare(d); err != nil {
			return err
		}
	}
	return nil
}

// Warnings names the places at which the system may not say what its author meant.
func (s *Scope) Warnings() []string { return slices.Clone(s.warnings.messages) }

// Condition reads a condition on the states and inputs of the given traces. The warnings name the places at which it
// may not say what its author meant.
func (s *Scope) Condition(prefix []Trace, text Text) (set Set, warnings []string, err error) {
	err = s.reading(prefix, func(r *reader) (err error) {
		r.warnings = s.warnings.further()
		set, err = r.readCondition(text)
		warnings = r.warnings.messages
		return err
	})
	return set, warnings, err
}
