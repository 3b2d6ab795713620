package model

import (
	"cmp"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// atoms gives a problem its atoms, as its body is read.
type atoms struct {
	problem *Problem
	// known has the formula of each set so far, and of its complement.
	known map[string]*automaton.Formula
}

func newAtoms(problem *Problem) atoms {
	return atoms{problem, map[string]*automaton.Formula{Everything().String(): automaton.Constant(true), Nothing().String(): automaton.Constant(false)}}
}

// read translates the operators above the atoms. It always passes through "!".
func (a atoms) read(r *reader, n *lang.Node) (*automaton.Formula, error) {
	switch {
	case n.Is("!"):
		negating := *r
		negating.negated = true
		return r.logical(n, func(operand *lang.Node) (*automaton.Formula, error) { return a.read(&negating, operand) })
	case n.Temporal && isLogical(n):
		return r.logical(n, func(operand *lang.Node) (*automaton.Formula, error) { return a.read(r, operand) })
	case n.Temporal && isQuantified(n) && n.Operands[0].Kind == lang.Loop:
		return a.quantified(r, n)
	}
	return a.atom(r, n)
}

// quantified reads all(...) or any(...) with temporal operators inside.
func (a atoms) quantified(r *reader, n *lang.Node) (*automaton.Formula, error) {
	join, whole := automaton.OpOr, automaton.Constant(n.Text == "all")
	if n.Text == "all" {
		join = automaton.OpAnd
	}
	err := r.iterate(n.Operands[0], func(inner *reader, body *lang.Node) error {
		part, err := a.read(inner, body)
		whole = automaton.Binary(join, whole, part)
		return cmp.Or(err, r.spend(body, body.End-body.Start))
	})
	return whole, err
}

func (a atoms) atom(r *reader, n *lang.Node) (*automaton.Formula, error) {
	raised := r.warnings.raised
	set, err := r.condition(n)
	if err != nil {
		return nil, err
	}
	if r.warnings.raised == raised && r.truth(n) == "" {
		r.warnIfFolded(n, set)
	}
	key := set.String()
	if a.known[key] == nil {
		a.known[key] = automaton.Atom(len(a.problem.Atoms))
		a.known[set.Not().String()] = automaton.Not(a.known[key])
		a.problem.Atoms = append(a.problem.Atoms, Atom{r.atomText(n), set})
	}
	return a.known[key], nil
}

// atomText writes an atom so that it can be read alone. Inside a loop, that takes a loop of one value for each index.
func (r *reader) atomText(n *lang.Node) string {
	text := operandText(r.text.Value, n)
	for l := r.locals; l != nil; l = l.outer {
		text = fmt.Sprintf("all(%s for %s in %s..%[3]s)", text, l.name, l.value.formatConstant(r.scope.System.Name))
	}
	return text
}
