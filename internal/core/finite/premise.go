package finite

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

// Premise is some first traces, with an automaton for what the body assumes of them alone.
type Premise struct {
	*Block
	Automaton Buchi
}

// Assume splits the body into "premise -> rest", where the premise reads only so many first traces, and leaves the rest
// as the tower's body. The premise is then never determinised. It may pass the later quantifiers only if each has a trace.
func (t *Tower) Assume(traces int) Premise {
	premise := automaton.Constant(true)
	if !slices.ContainsFunc(t.Graphs[traces:], func(g *Graph) bool { return len(g.Starts) == 0 }) {
		violation := automaton.Constant(true)
		reads := map[*automaton.Formula]uint32{}
		for _, conjunct := range t.conjuncts(nil, t.formula, true) {
			if t.tracesOf(conjunct, reads)>>traces == 0 {
				premise = automaton.Binary(automaton.OpAnd, premise, conjunct)
			} else {
				violation = automaton.Binary(automaton.OpAnd, violation, conjunct)
			}
		}
		t.formula = automaton.Not(violation)
	}
	return Premise{t.Block(0, traces), t.newBody(premise, traces)}
}

// conjuncts appends those of a formula, or of its negation.
func (t *Tower) conjuncts(list []*automaton.Formula, f *automaton.Formula, negated bool) []*automaton.Formula {
	switch {
	case !t.Spend(1):
		return list
	case f.Op == automaton.OpNot:
		return t.conjuncts(list, f.Left, !negated)
	case f.Op == automaton.OpAnd && !negated, f.Op == automaton.OpOr && negated:
		return t.conjuncts(t.conjuncts(list, f.Left, negated), f.Right, negated)
	case f.Op == automaton.OpImplies && negated:
		return t.conjuncts(t.conjuncts(list, f.Left, false), f.Right, true)
	case negated:
		return append(list, automaton.Not(f))
	}
	return append(list, f)
}

// tracesOf has a bit for each trace that a formula reads.
func (t *Tower) tracesOf(f *automaton.Formula, known map[*automaton.Formula]uint32) uint32 {
	if f == nil {
		return 0
	}
	if f.Op == automaton.OpAtom {
		return t.model.atoms[f.Atom].traces
	}
	if _, found := known[f]; !found {
		known[f] = t.tracesOf(f.Left, known) | t.tracesOf(f.Right, known)
	}
	return known[f]
}

// Start returns the one initial state of the automaton.
func (p Premise) Start() State { return p.Automaton.Starts()[0] }

// Steps visits the moves that the automaton can read, each with its edges, and with the labels as the current ones.
func (p Premise) Steps(from Tuple, state State, visit func(edges []Arc)) {
	p.Moves(from, func() {
		if edges := p.Automaton.Next(state); len(edges) > 0 {
			visit(edges)
		}
	})
}

// Verdict is a state of the parity automaton for "premise -> rest", along one run of the premise's automaton.
type Verdict struct {
	Tree Tree
	// pending is the least priority since the premise last accepted, or 0 if it has not yet.
	pending Priority
}

// idle is the priority of a step on which the premise does not accept. It is even, and above all others.
const idle Priority = quiet + 1

// Follow takes a step of the tree, along an edge of the premise. Each accepting edge passes on the least priority since
// the last. Until the first, the tree is kept flat, which changes only finitely many steps.
func (p *Parity) Follow(from Verdict, to Tree, priority Priority, accepting bool) (Verdict, Priority) {
	switch {
	case accepting && from.pending == 0:
		return Verdict{to, quiet}, idle
	case accepting:
		return Verdict{to, quiet}, min(from.pending, priority)
	case from.pending == 0:
		return Verdict{Tree: p.flattened(to)}, idle
	}
	return Verdict{to, min(from.pending, priority)}, idle
}
