package simulate

import (
	"cmp"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Response says how the universal traces answer an existential one. Random values would hardly ever meet it exactly.
type Response int

const (
	// independent takes the scenario's values.
	independent Response = iota
	// tied takes each value that an equality of the formula asks for.
	tied
	// copying takes all the values of the trace before.
	copying
	// shadowing is for the traces before the first existential one. They take the values that it would otherwise have had.
	shadowing
)

// choose gives values to the states, or to the inputs: those of the witnesses, or else the drawn ones.
func (m *Machine) choose(x numeric.Point, response Response, drawn numeric.Point, vars []poly.Var, witnesses []assignment) {
	m.assign(x, response, drawn, vars, witnesses)
	if response != shadowing || len(witnesses) == 0 {
		return
	}
	shadowed := m.Problem.TraceOf(witnesses[0].v)
	foreseen := slices.Clone(drawn)
	for _, v := range vars {
		if m.Problem.TraceOf(v) < shadowed {
			foreseen[v] = m.copied(x, drawn, v, shadowed)
		}
	}
	m.assign(x, response, foreseen, vars, witnesses)
}

// copied is the value of v's twin on another trace. What is legal in another plant need not be in its own, so there
// it is the drawn value.
func (m *Machine) copied(x, drawn numeric.Point, v poly.Var, source int) float64 {
	if m.Problem.PlantIndex(source) != m.Problem.PlantIndex(m.Problem.TraceOf(v)) {
		return drawn[v]
	}
	return x[m.Problem.Twin(v, source)]
}

// assign goes trace by trace, so that each value may read those before it.
func (m *Machine) assign(x numeric.Point, response Response, drawn numeric.Point, vars []poly.Var, witnesses []assignment) {
	pastWitness := false
	for k, v := range vars {
		switch {
		case len(witnesses) > 0 && witnesses[0].v == v:
			x[v] = witnesses[0].value.At(x)
			witnesses = witnesses[1:]
			pastWitness = true
		case response == copying && pastWitness:
			x[v] = m.copied(x, drawn, v, m.Problem.TraceOf(v)-1)
		default:
			x[v] = drawn[v]
		}
		if response == tied && m.ties[v] != nil {
			// Whether the answer is legal depends on the values that are still to come.
			for _, later := range vars[k+1:] {
				x[later] = drawn[later]
			}
			m.tie(x, v)
		}
	}
}

// tie gives a variable the value that the formula asks for, if that is a start or an input.
func (m *Machine) tie(x numeric.Point, v poly.Var) {
	sets := &m.traces[m.Problem.TraceOf(v)]
	legal := &sets.input
	if m.Problem.IsState(v) {
		legal = &sets.start
	}
	before := x[v]
	x[v] = m.ties[v].At(x)
	if !legal.Contains(x) {
		x[v] = before
	}
}

// solveTies solves the formula's equalities for the variables of universal traces that follow an existential one.
func (m *Machine) solveTies() []*numeric.Function {
	ties := make([]*numeric.Function, m.Problem.VarCount(len(m.Problem.Prefix)))
	for _, equality := range m.Equalities() {
		vars := equality.Vars()
		plain := slices.DeleteFunc(slices.Clone(vars), model.IsTerm)
		if len(plain) == 0 {
			continue
		}
		v := m.Last(plain)
		value, solved := equality.Solve(v)
		if solved && !m.isExistential(v) && slices.ContainsFunc(m.Problem.Leaves(vars), m.isExistential) {
			ties[v] = m.Scaling.Function(v, model.Smooth(value))
		}
	}
	return ties
}

// Equalities lists the polynomials that an atom, or its negation, sets to 0.
func (m *Machine) Equalities() (all []poly.Poly) {
	for _, atom := range m.Problem.Atoms {
		for c := range model.Or(atom.Set, atom.Set.Not()).Constraints() {
			if c.IsEquality() {
				all = append(all, c.Poly())
			}
		}
	}
	return all
}

// Last returns the one of some variables that gets its value last: the latest state or input of the latest trace.
func (m *Machine) Last(vars []poly.Var) poly.Var {
	return slices.MaxFunc(vars, func(u, v poly.Var) int {
		a, b := m.Problem.Coordinate(u), m.Problem.Coordinate(v)
		return cmp.Or(cmp.Compare(a.Trace, b.Trace), cmp.Compare(a.Index, b.Index))
	})
}
