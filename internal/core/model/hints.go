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
	if d == nil || d.role != of || definition.Target.Primed {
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
