package coordinates

import (
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxLeaves bounds a combination of piecewise functions, whose cases multiply.
const maxLeaves = 1 << 10

var errTooManyPieces = errors.New("a combination of the states has too many pieces")

// basis is an invertible linear change of the states, the same on every trace and at every step. The new states take
// the numbers of the old.
type basis struct {
	system *model.System
	// forms gives each new state in the old ones of trace 0, and values each old state in the new ones.
	forms, values []poly.Poly
	// steps lead from the old states to the new, one state at a time, as a fact may.
	steps []proof.Change
}

// newBasis inverts independent forms, by Gauss-Jordan elimination on the columns.
func newBasis(system *model.System, forms []poly.Poly) basis {
	b := basis{system: system, forms: forms, values: units(system)}
	left := slices.Clone(forms)
	substitute := func(v poly.Var, value poly.Poly) {
		b.steps = append(b.steps, proof.Change{Var: v, Value: value})
		for k := range forms {
			left[k] = left[k].Substitute(v, value)
			b.values[k] = b.values[k].Substitute(v, value)
		}
	}
	for k, v := range system.StateVars(0) {
		own := poly.Variable(v)
		if left[k].Equal(own) {
			continue
		}
		if left[k].DegreeIn(v) == 0 {
			later := slices.Max(left[k].Vars())
			substitute(later, poly.Variable(later).Add(own))
		}
		weight := left[k].Coefficient(poly.Power(v, 1))
		others := left[k].Sub(own.Scale(weight))
		substitute(v, own.Sub(others).Scale(new(big.Rat).Inv(weight)))
	}
	return b
}

// units are the forms that change nothing.
func units(system *model.System) (forms []poly.Poly) {
	for _, v := range system.StateVars(0) {
		forms = append(forms, poly.Variable(v))
	}
	return forms
}

func (b basis) into(p poly.Poly) poly.Poly { return b.replace(p, b.values) }

func (b basis) back(p poly.Poly) poly.Poly { return b.replace(p, b.forms) }

// replace puts, for each state, its linear form on the same trace and at the same step.
func (b basis) replace(p poly.Poly, by []poly.Poly) poly.Poly {
	if len(b.steps) == 0 {
		return p
	}
	return p.Compose(func(v poly.Var) poly.Poly {
		at := b.system.Coordinate(v)
		if at.Index >= len(by) {
			return poly.Variable(v)
		}
		return by[at.Index].Rename(b.beside(at))
	})
}

// beside moves the variables of trace 0 to the trace and step of a coordinate.
func (b basis) beside(at model.Coordinate) func(poly.Var) poly.Var {
	return func(v poly.Var) poly.Var {
		return b.system.Var(model.Coordinate{Trace: at.Trace, Step: at.Step, Index: b.system.Coordinate(v).Index})
	}
}

// rewritten returns a problem in the new states. Each is named by its form, so that messages stay true.
func (b basis) rewritten(problem *model.Problem) (*model.Problem, error) {
	changed := *problem
	changed.States = nil
	for _, form := range b.forms {
		name := form.Format(problem.System.Name)
		if !slices.Contains(problem.States, name) {
			name = "(" + name + ")"
		}
		changed.States = append(changed.States, name)
	}
	changed.Plants = slices.Clone(problem.Plants)
	for k, plant := range problem.Plants {
		laws, err := combinations(&problem.System, b.forms, plant.Dynamics)
		if err != nil {
			return nil, err
		}
		changed.Plants[k].Dynamics = laws
		changed.Plants[k].Lacking = b.lacking(plant.Lacking)
	}
	return mapped(changed, b.into)
}

// lacking lists the inputs that a plant lacks, and the new states that are made of lacking ones.
func (b basis) lacking(old []int) (indexes []int) {
	isPresent := func(v poly.Var) bool { return !slices.Contains(old, b.system.Coordinate(v).Index) }
	for k := range b.system.Width() {
		if k < len(b.forms) && !slices.ContainsFunc(b.forms[k].Vars(), isPresent) || k >= len(b.forms) && slices.Contains(old, k) {
			indexes = append(indexes, k)
		}
	}
	return indexes
}

// mapped changes every polynomial of a problem.
func mapped(problem model.Problem, change func(poly.Poly) poly.Poly) (_ *model.Problem, err error) {
	function := func(f model.Piecewise) model.Piecewise { return f.Map(change) }
	problem.Plants = each(problem.Plants, func(plant model.Plant) model.Plant {
		plant.Dynamics = each(plant.Dynamics, function)
		plant.InputSet, plant.Domain, plant.Initial = plant.InputSet.Map(change), plant.Domain.Map(change), plant.Initial.Map(change)
		plant.Outputs = nil // they are only for reports
		return plant
	})
	problem.Atoms = each(problem.Atoms, func(atom model.Atom) model.Atom {
		atom.Set = atom.Set.Map(change)
		return atom
	})
	problem.Premises = each(problem.Premises, func(premise model.Premise) model.Premise {
		premise.Set = premise.Set.Map(change)
		return premise
	})
	terms := each(problem.Terms, func(term model.Term) model.Term {
		term.Arguments = each(term.Arguments, change)
		term.Value = function(term.Value)
		return term
	})
	problem.Terms = nil
	problem.System, err = problem.WithTerms(terms)
	return &problem, err
}

// each returns a copy of a list with every member changed.
func each[List ~[]T, T any](list List, change func(T) T) List {
	list = slices.Clone(list)
	for k, member := range list {
		list[k] = change(member)
	}
	return list
}

// combinations evaluates linear forms where each state is a piecewise function.
func combinations(system *model.System, forms []poly.Poly, states []model.Piecewise) (all []model.Piecewise, err error) {
	for _, form := range forms {
		var parts []model.Piecewise
		for _, v := range form.Vars() {
			weight := form.Coefficient(poly.Power(v, 1))
			parts = append(parts, states[system.Coordinate(v).Index].Expand(func(p poly.Poly) model.Piecewise { return model.Smooth(p.Scale(weight)) }))
		}
		leaves := 0
		all = append(all, sum(parts, &leaves))
		if leaves > maxLeaves {
			return nil, errTooManyPieces
		}
	}
	return all, nil
}

// sum adds functions that tend to split on the same conditions, and drops each split that cancels. It gives up once it
// has counted too many leaves.
func sum(parts []model.Piecewise, leaves *int) model.Piecewise {
	first := slices.IndexFunc(parts, func(f model.Piecewise) bool { return f.Split != nil })
	if first < 0 || *leaves > maxLeaves {
		*leaves++
		var total poly.Sum
		for _, f := range parts {
			total.Add(f.Value)
		}
		return model.Smooth(total.Poly())
	}
	condition := parts[first].Split.If
	on := func(holds, fails model.Set) model.Piecewise {
		return sum(each(parts, func(f model.Piecewise) model.Piecewise { return assuming(f, holds, fails) }), leaves)
	}
	inside, outside := on(condition, condition.Not()), on(condition.Not(), condition)
	if inside.Equal(outside) {
		return inside
	}
	return model.If(condition, inside, outside)
}

// assuming removes the splits on a condition that holds, and on its complement.
func assuming(f model.Piecewise, holds, fails model.Set) model.Piecewise {
	switch {
	case f.Split == nil:
		return f
	case f.Split.If.Equal(holds):
		return assuming(f.Split.Then, holds, fails)
	case f.Split.If.Equal(fails):
		return assuming(f.Split.Else, holds, fails)
	}
	return model.If(f.Split.If, assuming(f.Split.Then, holds, fails), assuming(f.Split.Else, holds, fails))
}
