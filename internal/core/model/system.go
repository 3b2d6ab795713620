package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// The methods here read the parts of a system into the scope. Each has its own copy of the reader to restrict.

func (r reader) readConstants(constants []*declaration) error {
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

func (r reader) readSets(source Source) (err error) {
	s := r.scope
	r.noNext = "a set is about one step"
	for _, field := range []struct {
		text               Text
		set                *Set
		noStates, noInputs string
	}{
		{Text{inputsField, source.Inputs}, &s.System.InputSet, "the input set may not depend on the state", ""},
		{Text{domainField, source.Domain}, &s.System.Domain, "", "the domain is a set of states"},
		{Text{initialField, source.Initial}, &s.System.Initial, "", "the initial set is a set of states"},
	} {
		r.noStates, r.noInputs = field.noStates, field.noInputs
		if *field.set, err = r.of(field.text).readSet(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readSet() (set Set, err error) {
	field := r.text.Field
	// The input set was parsed to find the inputs.
	if field != inputsField {
		if r.scope.sets[field], err = parseSet(r.text); err != nil {
			return set, err
		}
	}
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

func (r reader) readDynamics(states []*declaration) error {
	r.noNext = "an equation reads only the current step; write out what it equals"
	for _, d := range states {
		equation := r.of(d.text)
		next, err := equation.number(d.body)
		if err == nil {
			err = equation.review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
		r.scope.System.Dynamics = append(r.scope.System.Dynamics, next.piecewise())
	}
	return nil
}

// readPredicates checks each predicate, used or not. What it means depends on the traces of each use.
func (r reader) readPredicates(predicates []*declaration) error {
	// With all traces taken for one, x[p] == x[q] would seem to fold.
	oneTrace := r
	oneTrace.anyTrace, oneTrace.warnings = true, nil
	for _, d := range predicates {
		_, err := oneTrace.predicate(d.at)
		if err == nil {
			err = r.of(d.text).review(d.body)
		}
		if err != nil {
			return d.text.locate(err)
		}
		d.takesTrace = slices.ContainsFunc(d.body.Names(), func(n *lang.Node) bool { return n.Trace == "" && !r.has(n, constantRole) })
	}
	return nil
}
