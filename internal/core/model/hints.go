package model

import (
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Hints are a user's guesses. They are candidates like any other, and prove nothing.
type Hints struct {
	// Starts and Inputs give states and inputs of existential traces.
	Starts, Inputs []Assignment
	Invariants     []Set
}

// Assignment gives a variable of one trace a value.
type Assignment struct {
	Var   poly.Var
	Value Piecewise
}

// Hints reads a manifest's hints.
func (s *Scope) Hints(prefix []Trace, starts, inputs, invariants []string) (hints Hints, err error) {
	err = s.reading(prefix, func(r *reader) (err error) {
		hints, err = r.hints(starts, inputs, invariants)
		return err
	})
	return hints, err
}

func (r *reader) hints(starts, inputs, invariants []string) (hints Hints, err error) {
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
		more, err := r.assignment(text, of)
		if err != nil {
			return nil, Text{fmt.Sprintf("%s[%d]", field, i), text}.locate(err)
		}
		assignments = append(assignments, more...)
	}
	return assignments, nil
}

// assignment reads a hint for a number, a vector, or the entries of a loop.
func (r *reader) assignment(text string, of role) (assignments []Assignment, err error) {
	definition, err := lang.ParseDefinition(text)
	if err != nil {
		return nil, err
	}
	target := definition.Target
	own, err := r.resolving(target)
	if err != nil {
		return nil, err
	}
	if !own.has(target, of) || target.Primes > 0 || definition.Derivative {
		return nil, lang.Errorf(target.Start, "expected the name of a system's %s, with its trace", of)
	}
	err = r.iterate(definition.Value, func(inner *reader, body *lang.Node) error {
		at, err := inner.subscripts(target)
		if err != nil {
			return err
		}
		wanted, vars, err := inner.variables(target, own.names[target.Text], at)
		if err != nil {
			return err
		}
		if !r.prefix[at.trace].Exists {
			return lang.Errorf(target.Start, "only a trace under exists can be given values")
		}
		values, err := inner.assigned(target, wanted, body)
		for k, value := range values {
			assignments = append(assignments, Assignment{vars[k], value.piecewise()})
		}
		return err
	})
	return assignments, err
}
