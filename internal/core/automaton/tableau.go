package automaton

import (
	"fmt"
	"slices"
)

// nodeSet is a sorted list of formulas of a closure.
type nodeSet []int

func (s nodeSet) union(t nodeSet) nodeSet {
	all := slices.Concat(s, t)
	slices.Sort(all)
	return slices.Compact(all)
}

func (s nodeSet) within(t nodeSet) bool {
	return len(s) <= len(t) && !slices.ContainsFunc(s, func(f int) bool { return !slices.Contains(t, f) })
}

// move is one way to satisfy a formula: a condition on this letter, formulas for the next step, and
// the U formulas that it puts off.
type move struct {
	letter         mask
	next, deferred nodeSet
}

// asksLess reports whether m leaves no more to do than n.
func (m move) asksLess(n move) bool { return m.next.within(n.next) && m.deferred.within(n.deferred) }

// expand lists the moves of a formula, by a U b = b || a && X(a U b) and a R b = b && (a || X(a R b)).
func (c *closure) expand(f int) []move {
	if moves, known := c.moves[f]; known {
		return moves
	}
	var moves []move
	switch n := c.nodes[f]; n.op {
	case OpTrue:
		moves = []move{{}}
	case OpAtom:
		moves = c.satisfy(n.literal)
	case OpNext:
		moves = []move{{next: nodeSet{n.left}}}
	case OpAnd:
		if moves = c.expand(n.left); len(moves) > 0 {
			moves = c.both(moves, c.expand(n.right))
		}
	case OpOr:
		moves = c.pruned(slices.Concat(c.expand(n.left), c.expand(n.right)))
	case OpUntil:
		later := []move{{next: nodeSet{f}, deferred: nodeSet{f}}}
		moves = c.pruned(slices.Concat(c.expand(n.right), c.both(c.expand(n.left), later)))
	case OpRelease:
		moves = c.both(c.expand(n.right), slices.Concat(c.expand(n.left), []move{{next: nodeSet{f}}}))
	default: // false has no move
	}
	c.moves[f] = moves
	return moves
}

// satisfy lists the moves of a literal. Where the letter is known, it has one that asks nothing, or none.
func (c *closure) satisfy(l Literal) []move {
	switch {
	case c.letter == nil:
		return []move{{letter: Guard{{l}}.letters()[0]}}
	case c.letter(l.Atom) != l.Negated:
		return []move{{}}
	}
	return nil
}

func (c *closure) both(left, right []move) []move {
	const costOfMove = 32 // in steps of work: it is stored, so this bounds the memory too
	if !c.work.spend(costOfMove * len(left) * len(right)) {
		return nil
	}
	var moves []move
	for _, m := range left {
		for _, n := range right {
			if letter := m.letter.and(n.letter); letter.possible() {
				moves = append(moves, move{letter, c.essential(m.next.union(n.next)), m.deferred.union(n.deferred)})
			}
		}
	}
	return c.pruned(moves)
}

// essential drops each formula that another in the set expands anyway, such as F a beside G F a, or
// that is a looser deadline than another.
func (c *closure) essential(set nodeSet) nodeSet {
	all := slices.Clone(set)
	return slices.DeleteFunc(set, func(f int) bool {
		return slices.ContainsFunc(all, func(g int) bool { return c.work.spend(1) && (c.expands(g, f) || c.tightens(g, f)) })
	})
}

// expands reports whether every move of g contains a move of f, which is a proper part of it.
func (c *closure) expands(g, f int) bool {
	within := func(part int) bool { return part == f || part > f && c.work.spend(1) && c.expands(part, f) }
	n := c.nodes[g]
	return n.op == OpAnd && within(n.left) || (n.op == OpAnd || n.op == OpRelease) && within(n.right)
}

// pruned drops each move that another can stand in for on all its letters.
func (c *closure) pruned(moves []move) []move {
	replaces := func(m, n move) bool { return n.letter.implies(m.letter) && m.asksLess(n) }
	var kept []move
	for _, m := range moves {
		if c.work.spend(len(kept)+1) && !slices.ContainsFunc(kept, func(k move) bool { return replaces(k, m) }) {
			kept = append(slices.DeleteFunc(kept, func(k move) bool { return replaces(m, k) }), m)
		}
	}
	return kept
}

// tableau is the textbook generalised Büchi automaton of a formula. A state is a set of formulas,
// and a run is accepted if it puts off no U formula for ever.
type tableau struct {
	out       [][]transition
	component []int
	// open lists, for each component, the formulas that some transition inside it puts off.
	open []nodeSet
}

type transition struct {
	move
	to int
}

func newTableau(work *budget, f *Formula) *tableau {
	c := newClosure(work)
	states := []nodeSet{{c.add(f, false)}}
	if c.atoms > maxAtoms {
		work.fail("the formula has more than %d atoms", maxAtoms)
		states[0] = nodeSet{falseNode}
	}
	number := map[string]int{fmt.Sprint(states[0]): 0}
	t := &tableau{}
	graph := &Automaton{}
	for from := 0; from < len(states); from++ {
		moves := []move{{}}
		for _, g := range states[from] {
			moves = c.both(moves, c.expand(g))
		}
		t.out = append(t.out, nil)
		for _, m := range moves {
			key := fmt.Sprint(m.next)
			if _, known := number[key]; !known {
				number[key] = len(states)
				states = append(states, m.next)
			}
			t.out[from] = append(t.out[from], transition{m, number[key]})
			graph.Add(Edge{From: from, To: number[key]}, false)
		}
		if len(states) > maxStates {
			work.fail("it has more than %d states", maxStates)
		}
	}
	graph.States = len(states)
	t.component = graph.Components()
	t.open = make([]nodeSet, len(states))
	for from, out := range t.out {
		for _, step := range out {
			if k := t.component[from]; k == t.component[step.to] && !step.deferred.within(t.open[k]) {
				t.open[k] = t.open[k].union(step.deferred)
			}
		}
	}
	return t
}

// advance counts through the open formulas of a component: level is the one that is awaited. It
// returns the level after a transition, and whether the count came round, which makes it accepting.
func (t *tableau) advance(from, level int, step transition) (int, bool) {
	if t.component[from] != t.component[step.to] {
		return 0, false
	}
	open := t.open[t.component[from]]
	for level < len(open) && !slices.Contains(step.deferred, open[level]) {
		level++
	}
	if level == len(open) {
		return 0, true
	}
	return level, false
}

// degeneralise returns the Büchi automaton of the tableau, with the letters of each transition given by guard.
func (t *tableau) degeneralise(work *budget, guard func(from, index int) Guard) *Automaton {
	type counted struct{ state, level int }
	states := []counted{{}}
	number := map[counted]int{{}: Start}
	a := &Automaton{}
	for from := 0; from < len(states) && work.err == nil; from++ {
		at := states[from]
		for i, step := range t.out[at.state] {
			letters := guard(at.state, i)
			if len(letters) == 0 {
				continue
			}
			level, accepting := t.advance(at.state, at.level, step)
			next := counted{step.to, level}
			if _, known := number[next]; !known {
				number[next] = len(states)
				states = append(states, next)
			}
			a.Add(Edge{from, number[next], letters}, accepting)
		}
		if len(states) > maxStates {
			work.fail("it has more than %d states", maxStates)
		} else if len(a.Edges) > maxEdges {
			work.fail("it has more than %d edges", maxEdges)
		}
	}
	a.States = len(states)
	return a
}

// textbook is the Büchi automaton in which each transition keeps all its letters.
func (t *tableau) textbook(work *budget) *Automaton {
	return t.degeneralise(work, func(from, index int) Guard { return letters{t.out[from][index].letter}.guard() })
}
