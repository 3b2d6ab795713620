package model

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// The methods here read the parts of a system into the scope. One that restricts the reader has its own copy.

const (
	inputsField  = "spec.system.inputs"
	domainField  = "spec.system.domain"
	initialField = "spec.system.initial"
)

// layOut evaluates the constants, sizes the states and inputs, and numbers their entries.
func (r *reader) layOut(source Source) (err error) {
	s := r.scope
	states, inputs := s.declared(stateRole), s.declared(inputRole)
	wrongWidth := &Error{Field: dynamicsField, Cause: fmt.Sprintf("a system has at least one equation, and at most %d states and inputs", maxWidth)}
	if len(states) == 0 || len(states)+len(inputs) > maxWidth {
		return wrongWidth
	}
	if err := r.readConstants(s.declared(constantRole)); err != nil {
		return err
	}
	if s.Sampling, err = r.readSampling(Text{samplingField, source.Sampling}); err != nil {
		return err
	}
	for _, d := range states {
		if err := r.instantiate(d); err != nil {
			return err
		}
	}
	if err := s.inferSizes(states); err != nil {
		return err
	}
	for _, d := range append(states, inputs...) {
		d.first = s.System.Width()
		if d.first+d.shape.count() > maxWidth {
			return wrongWidth
		}
		if names := entryNames(d.at.Text, d.shape); d.role == stateRole {
			s.System.States = append(s.System.States, names...)
		} else {
			s.System.Inputs = append(s.System.Inputs, names...)
		}
	}
	return nil
}

// entryNames names the entries of a number or a vector.
func entryNames(name string, of shape) []string {
	if of.isNumber() {
		return []string{name}
	}
	names := make([]string, of.rows)
	for k := range names {
		names[k] = fmt.Sprintf("%s[%d]", name, k+1)
	}
	return names
}

func (r *reader) readConstants(constants []*declaration) error {
	for _, d := range constants {
		_, err := r.constant(d.at, d)
		if err == nil {
			err = r.of(d.text).review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}

// setRoots lists the syntax of the sets that the manifest gives.
func (s *Scope) setRoots() (roots []*lang.Node) {
	for _, field := range []string{inputsField, domainField, initialField} {
		if s.sets[field] != nil {
			roots = append(roots, s.sets[field])
		}
	}
	return roots
}

func (r reader) readSets(source Source) (err error) {
	const oneStep = "a set is about one step"
	s := r.scope
	for _, field := range []struct {
		text Text
		set  *Set
		restrictions
	}{
		{Text{inputsField, source.Inputs}, &s.System.InputSet, restrictions{noStates: "the input set may not depend on the state", noNext: oneStep}},
		{Text{domainField, source.Domain}, &s.System.Domain, restrictions{noInputs: "the domain is a set of states", noNext: oneStep}},
		{Text{initialField, source.Initial}, &s.System.Initial, restrictions{noInputs: "the initial set is a set of states", noNext: oneStep}},
	} {
		r.restrictions = field.restrictions
		if *field.set, err = r.of(field.text).readSet(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readSet() (set Set, err error) {
	field := r.text.Field
	root := r.scope.sets[field]
	if root == nil {
		return Everything(), nil
	}
	if set, err = r.reviewedCondition(root); err != nil {
		return set, err
	}
	r.reviewAlternatives(root)
	if field == inputsField {
		if err := r.reviewInputs(root); err != nil {
			return set, r.text.locate(err)
		}
	}
	if set.IsNothing() {
		return set, &Error{Field: field, Cause: "the set is empty"}
	}
	return set, nil
}

// readPredicates checks each predicate, used or not. What it means depends on the traces of each use.
func (r *reader) readPredicates(predicates []*declaration) error {
	// With all traces taken for one, x[p] == x[q] would seem to fold.
	merged := *r
	merged.scope, merged.anyTrace, merged.warnings = r.scope.Fork(), true, nil
	for _, d := range predicates {
		_, err := merged.predicate(d.at)
		// A formula may give a trace the name of a constant, so such a predicate is judged where it is used.
		if err == nil || r.hasConstantInBrackets(d.body) {
			err = r.of(d.text).review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
	}
	return nil
}

func (r *reader) hasConstantInBrackets(body *lang.Node) bool {
	isConstant := func(subscript []*lang.Node) bool {
		return subscript[0].IsBareName() && r.has(subscript[0], constantRole)
	}
	return slices.ContainsFunc(body.Names(), func(n *lang.Node) bool { return slices.ContainsFunc(n.Subscripts, isConstant) })
}
