package model

import (
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reading is a system as it was understood, written again in the manifest language, fully bracketed.
type Reading struct {
	States, Inputs []string
	// Constants give their exact values.
	Constants, Definitions, Dynamics, Predicates []string
	// What the manifest leaves out is empty here.
	Sampling, InputSet, Domain, Initial string
}

// Reading says how the plant at a place was understood.
func (s *Scope) Reading(plant int) Reading {
	own := s.systems[plant]
	written := func(field string) string {
		if root := own.sets[own.path+field]; root != nil {
			return root.String()
		}
		return ""
	}
	r := Reading{
		States: own.entries(stateRole), Inputs: own.entries(inputRole),
		InputSet: written(inputsField), Domain: written(domainField), Initial: written(initialField),
	}
	if own.sampling != nil {
		r.Sampling = own.sampling.String()
	}
	for _, d := range own.declared(constantRole) {
		r.Constants = append(r.Constants, d.at.Text+" = "+d.value.formatConstant(s.System.Name))
	}
	for _, d := range own.declared(definitionRole, functionRole) {
		r.Definitions = append(r.Definitions, d.at.String()+" = "+d.body.String())
	}
	for _, e := range own.equations {
		r.Dynamics = append(r.Dynamics, e.String())
	}
	for _, d := range own.declared(predicateRole) {
		r.Predicates = append(r.Predicates, d.at.Text+": "+d.body.String())
	}
	return r
}

// entries names those of the states, or of the inputs.
func (s *namespace) entries(as role) (names []string) {
	for _, d := range s.declared(as) {
		names = append(names, entryNames(d.at.Text, d.shape)...)
	}
	return names
}

// formatConstant writes a constant exactly, with a matrix as a list of rows.
func (a array) formatConstant(name func(poly.Var) string) string {
	if a.isNumber() {
		return a.entries[0].piecewise().Format(name)
	}
	item := shape{rows: a.columns}
	texts := make([]string, a.rows)
	for i := range texts {
		texts[i] = array{shape: item, entries: a.entries[i*item.count():][:item.count()]}.formatConstant(name)
	}
	return "[" + strings.Join(texts, ", ") + "]"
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
