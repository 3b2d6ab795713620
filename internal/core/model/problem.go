// Package model gives a manifest its exact meaning: sets, a system, and a formula over
// copies of that system.
package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// System is a discrete-time system. Its sets and functions are written over the variables of
// trace 0 at the current step.
type System struct {
	// States and Inputs hold the user's names.
	States, Inputs []string
	// Dynamics holds the next value of each state.
	Dynamics []Piecewise
	// InputSet reads only inputs. Domain and Initial read only states.
	InputSet, Domain, Initial Set
	// Restrict says that only the runs that stay in the domain for ever are traces.
	Restrict bool
	// Terms are the nodes of the expression graph: first those of the system, and then those of a formula and its hints.
	Terms []Term `json:",omitempty"`
}

// Trace is a quantified copy of the system.
type Trace struct {
	Name   string
	Exists bool
}

// Atom is a largest part of a formula's body with no temporal operator.
type Atom struct {
	// Text is in the manifest language, and can stand as an operand of "!" as it is.
	Text string
	// Set reads states and inputs of any trace at the current step.
	Set Set
}

// Problem is a system with a HyperLTL formula.
type Problem struct {
	System
	Prefix []Trace
	Atoms  []Atom
	Body   *automaton.Formula
	// Premises are the conditions on which the body makes its claims. If one never holds, its claim is vacuous.
	Premises []Premise
	// Warnings are the scope's and the formula's. They are no part of the meaning.
	Warnings []string `json:"-"`
	// Sampling and TimeBounds let a verdict say what a step is. Dynamics and Body already hold their meaning.
	Sampling   *Sampling   `json:"-"`
	TimeBounds []TimeBound `json:"-"`
	// Outputs are shown beside the states of a run.
	Outputs []Output `json:"-"`
}

// Premise is the part of an implication's left side that has no temporal operator.
type Premise struct {
	Atom
	// AtStart says that it is read at the first step alone.
	AtStart bool
}

// Negated returns the problem of the negated formula, whose prefix is flipped.
func (p *Problem) Negated() *Problem {
	negated := *p
	negated.Body = automaton.Not(p.Body)
	negated.Prefix = slices.Clone(p.Prefix)
	for i := range negated.Prefix {
		negated.Prefix[i].Exists = !p.Prefix[i].Exists
	}
	return &negated
}

// Existential lists the traces under exists.
func (p *Problem) Existential() (traces []int) {
	for i, trace := range p.Prefix {
		if trace.Exists {
			traces = append(traces, i)
		}
	}
	return traces
}

// IsUniversal reports whether every quantifier is forall.
func (p *Problem) IsUniversal() bool { return len(p.Existential()) == 0 }

// IsForallExists reports whether no forall follows an exists.
func (p *Problem) IsForallExists() bool {
	for i := 1; i < len(p.Prefix); i++ {
		if p.Prefix[i-1].Exists && !p.Prefix[i].Exists {
			return false
		}
	}
	return true
}

// Guard returns the set of letters that satisfy an automaton's guard.
func (p *Problem) Guard(guard automaton.Guard) Set {
	cubes := make([]Set, len(guard))
	for i, cube := range guard {
		literals := make([]Set, len(cube))
		for j, literal := range cube {
			literals[j] = p.Atoms[literal.Atom].Set
			if literal.Negated {
				literals[j] = literals[j].Not()
			}
		}
		cubes[i] = And(literals...)
	}
	return Or(cubes...)
}

// AtomTexts lists the text of each atom.
func (p *Problem) AtomTexts() []string {
	texts := make([]string, len(p.Atoms))
	for i, atom := range p.Atoms {
		texts[i] = atom.Text
	}
	return texts
}

// Describe writes the union of the guards of some edges in the manifest language.
func (p *Problem) Describe(a *automaton.Automaton, edges []int) string {
	var union automaton.Guard
	for _, i := range edges {
		union = append(union, a.Edges[i].Guard...)
	}
	return union.Format(p.AtomTexts())
}

// Name returns a variable as the user would write it in a formula, such as x[p] or x'[p].
func (p *Problem) Name(v poly.Var) string {
	if term, found := p.Term(v); found {
		return term.format(p.Name)
	}
	return p.System.Name(v) + "[" + p.Prefix[p.TraceOf(v)].Name + "]"
}

// Equations writes that each variable has the value at the same place.
func (p *Problem) Equations(vars []poly.Var, values []Piecewise) (equations []string) {
	for k, v := range vars {
		equations = append(equations, p.Name(v)+" = "+values[k].Format(p.Name))
	}
	return equations
}
