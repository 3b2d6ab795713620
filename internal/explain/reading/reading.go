// Package reading shows a manifest as it was understood, so that its author can see a slip.
package reading

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// Part is one part of a manifest, with its expressions fully bracketed.
type Part struct {
	Name  string
	Lines []string
}

// OfVerification reads the system and the formula. An error means that the spec is invalid.
func OfVerification(spec *v1alpha1.HyperVerificationSpec) ([]Part, error) {
	scope, err := task.Scope(&spec.Model)
	if err != nil {
		return nil, err
	}
	formula, err := ofFormula(scope, model.Text{Field: "spec.formula", Value: spec.Formula})
	if err != nil {
		return nil, err
	}
	return append(ofSystems(scope), formula), nil
}

// OfSearch reads the system, and the goal or the pairs. An error means that the spec is invalid.
func OfSearch(spec *v1alpha1.BarrierSearchSpec) ([]Part, error) {
	scope, err := task.Scope(&spec.Model)
	if err != nil {
		return nil, err
	}
	claim, err := task.CompileIn(scope, spec)
	if err != nil {
		return nil, err
	}
	parts := ofSystems(scope)
	if claim.HasGoal() {
		goal, err := ofFormula(scope, model.Text{Field: "spec.goal.formula", Value: spec.Goal.Formula})
		return append(parts, goal), err
	}
	for i, meaning := range claim.Pairs {
		pair, err := ofPair(spec.Pairs[i])
		if err != nil {
			return nil, err
		}
		parts = append(parts, Part{fmt.Sprintf("Pair %d, %s", i, meaning.Timing), pair})
	}
	return parts, nil
}

func ofFormula(scope *model.Scope, text model.Text) (Part, error) {
	if _, err := scope.Problem(text); err != nil {
		return Part{}, err
	}
	formula, err := scope.FormulaReading(text)
	return Part{"Formula", []string{formula}}, err
}

func ofPair(pair v1alpha1.Pair) (lines []string, err error) {
	for _, text := range []model.Text{{Field: "from", Value: pair.From}, {Field: "while", Value: cmp.Or(pair.While, "true")}, {Field: "avoid", Value: pair.Avoid}} {
		condition, err := model.ConditionReading(text)
		if err != nil {
			return nil, err
		}
		lines = append(lines, text.Field+": "+condition)
	}
	return lines, nil
}

// ofSystems puts the name of a system before each of its parts, and gives those that all share once.
func ofSystems(scope *model.Scope) (parts []Part) {
	if scope.System.Plants[0].Name == "" {
		return ofSystem(scope, 0)
	}
	var shared []Part
	for k, plant := range scope.System.Plants {
		for _, part := range ofSystem(scope, k) {
			switch {
			case part.Name != constantsPart && part.Name != predicatesPart:
				parts = append(parts, Part{plant.Name + ": " + part.Name, part.Lines})
			case k == 0:
				shared = append(shared, part)
			}
		}
	}
	return append(parts, shared...)
}

const constantsPart, predicatesPart = "Constants", "Predicates"

func ofSystem(scope *model.Scope, plant int) []Part {
	read := scope.Reading(plant)
	domain := "Domain, to prove"
	if scope.System.Plants[plant].Restrict {
		domain = "Domain, restricted"
	}
	initial := cmp.Or(read.Initial, "any state")
	if read.Domain != "" {
		initial += ", within the domain"
	}
	parts := []Part{
		{"States", []string{strings.Join(read.States, ", ")}},
		{"Inputs", []string{cmp.Or(strings.Join(read.Inputs, ", "), "none")}},
		{constantsPart, read.Constants},
		{"Definitions", read.Definitions},
		{"Dynamics", read.Dynamics},
		{"Sampling", []string{read.Sampling}},
		{"Input set", []string{read.InputSet}},
		{domain, []string{read.Domain}},
		{"Initial set", []string{initial}},
		{predicatesPart, read.Predicates},
	}
	return slices.DeleteFunc(parts, func(part Part) bool { return strings.Join(part.Lines, "") == "" })
}
