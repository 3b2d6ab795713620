package model

import (
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reading is a system as it was understood, written again in the manifest language, fully bracketed.
type Reading struct {
	States, Inputs []string
	// Constants give their exact values.
	Constants, Dynamics, Predicates []string
	// A set that the manifest leaves out is empty here.
	InputSet, Domain, Initial string
}

// Reading says how the system was understood.
func (s *Scope) Reading() Reading {
	written := func(field string) string {
		if root := s.sets[field]; root != nil {
			return root.String()
		}
		return ""
	}
	r := Reading{
		States: s.System.States, Inputs: s.System.Inputs,
		InputSet: written(inputsField), Domain: written(domainField), Initial: written(initialField),
	}
	for _, d := range s.declared(constantRole) {
		number, _ := d.value.constant()
		r.Constants = append(r.Constants, d.at.Text+" = "+poly.FormatNumber(number))
	}
	for _, d := range s.declared(stateRole) {
		r.Dynamics = append(r.Dynamics, d.at.String()+" = "+d.body.String())
	}
	for _, d := range s.declared(predicateRole) {
		r.Predicates = append(r.Predicates, d.at.Text+": "+d.body.String())
	}
	return r
}

// declared lists the names of one role, in the manifest's order.
func (s *Scope) declared(as role) []*declaration {
	all := slices.SortedFunc(maps.Values(s.names), func(a, b *declaration) int { return a.index - b.index })
	return slices.DeleteFunc(all, func(d *declaration) bool { return d.role != as })
}

// FormulaReading writes a formula as it is understood, fully bracketed.
func (s *Scope) FormulaReading(text Text) (string, error) {
	formula, err := lang.ParseFormula(text.Value, s.glue)
	if err != nil {
		return "", text.locate(err)
	}
	return formula.String(), nil
}

// ConditionReading writes a condition as it is understood, fully bracketed.
func ConditionReading(text Text) (string, error) {
	root, err := lang.ParseExpression(text.Value)
	if err != nil {
		return "", text.locate(err)
	}
	return root.String(), nil
}
