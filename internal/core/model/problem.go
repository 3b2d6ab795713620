// Package model gives a manifest its exact meaning: sets, a system, and a formula over
// copies of that system.
package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// System is the variables of a manifest, with the plants that give them their values.
type System struct {
	// States and Inputs hold the user's names. Several plants share one layout, which has each name once.
	States, Inputs []string
	// Plants has the manifest's one system, or its named ones in the order of their names.
	Plants []Plant `json:",omitempty"`
	// plantOf gives the place of each trace's plant, if there are several and a prefix has been read.
	plantOf []int
	// Terms are the nodes of the expression graph: first those of the system, and then those of a formula and its hints.
	Terms []Term `json:",omitempty"`
}

// Trace is a quantified copy of a plant.
type Trace struct {
	Name   string
	Exists bool
	// Plant is its name, if the manifest names its systems.
	Plant string `json:",omitempty"`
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
	// TimeBounds let a verdict say what its steps are in time. Body already holds their meaning.
	TimeBounds []TimeBound `json:"-"`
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

// Equations writes that each variable has the value at the same place. It leaves out those that their plants lack.
func (p *Problem) Equations(vars []poly.Var, values []Piecewise) (equations []string) {
	for k, v := range vars {
		if !p.Lacks(v) {
			equations = append(equations, p.Name(v)+" = "+p.FormatFunction(values[k]))
		}
	}
	return equations
}

// FormatSet writes a set in the user's names, with 0 for each variable that its plant lacks.
func (p *Problem) FormatSet(set Set) string {
	if slices.ContainsFunc(set.Vars(), p.Lacks) {
		set = set.Map(p.withoutLacking).Distinct()
	}
	return set.Format(p.Name)
}

// FormatFunction does the same for a function.
func (p *Problem) FormatFunction(f Piecewise) string {
	if slices.ContainsFunc(f.Vars(), p.Lacks) {
		f = p.pinned(f)
	}
	return f.Format(p.Name)
}

func (p *Problem) pinned(f Piecewise) Piecewise {
	if f.Split == nil {
		return Smooth(p.withoutLacking(f.Value))
	}
	return If(f.Split.If.Map(p.withoutLacking), p.pinned(f.Split.Then), p.pinned(f.Split.Else))
}

func (p *Problem) withoutLacking(value poly.Poly) poly.Poly {
	return value.Compose(func(v poly.Var) poly.Poly {
		if p.Lacks(v) {
			return poly.Poly{}
		}
		return poly.Variable(v)
	})
}

// Quantifiers writes the prefix in the manifest language.
func (p *Problem) Quantifiers() string {
	texts := make([]string, len(p.Prefix))
	for i, trace := range p.Prefix {
		texts[i] = lang.Quantifier{Exists: trace.Exists, Trace: trace.Name, System: trace.Plant}.String()
	}
	return strings.Join(texts, " ")
}
