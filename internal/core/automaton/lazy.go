package automaton

import (
	"context"
	"fmt"
	"slices"
)

// Lazy is the tableau of a formula as a Büchi automaton that is built as far as it is read, one whole letter at a time.
// It never lists letters, so it has no limit on atoms.
type Lazy struct {
	closure *closure
	start   int
	states  []lazyState
	number  map[string]int
	// untils says of the first nodes whether they have a U.
	untils []bool
	// Work counts the steps that building has taken, and Forks the readings of atoms that are remembered.
	Work, Forks int
}

// Done is the state of a Lazy in which nothing is left to satisfy, and every word is accepted.
const Done = 0

// nothingAwaited is below the number of every U formula.
const nothingAwaited = 0

type lazyState struct {
	formulas nodeSet
	// awaited is the U formula up to which the run has counted. It accepts each time that the count comes round.
	awaited int
	isSafe  bool
	tree    *decision
}

// decision remembers what a state does, by the atoms that it reads. It is a leaf unless it has children.
type decision struct {
	atom     int
	children *[2]decision
	isKnown  bool
	steps    []Step
}

// Step is an edge of a Lazy.
type Step struct {
	To        int
	Accepting bool
}

// NewLazy returns an automaton for the words that satisfy f.
func NewLazy(ctx context.Context, f *Formula) (*Lazy, error) {
	l := &Lazy{closure: newClosure(&budget{ctx: ctx}), number: map[string]int{}}
	l.intern(nil, nothingAwaited)
	if root := l.closure.add(f, false); root != trueNode {
		l.start = l.intern(nodeSet{root}, nothingAwaited)
	}
	return l, l.closure.work.err
}

// Start returns the initial state.
func (l *Lazy) Start() int { return l.start }

// Formulas lists what a state has yet to satisfy, by their numbers in the closure. The caller must not change it.
func (l *Lazy) Formulas(state int) []int { return l.states[state].formulas }

// IsSafe reports whether a state has no U formula left, even inside others. Every edge after it is then accepting.
func (l *Lazy) IsSafe(state int) bool { return l.states[state].isSafe }

func (l *Lazy) hasUntil(f int) bool {
	// The operands of a node come before it.
	for k := len(l.untils); k <= f; k++ {
		n := l.closure.nodes[k]
		l.untils = append(l.untils, n.op == OpUntil || k > falseNode && (l.untils[n.left] || l.untils[n.right]))
	}
	return l.untils[f]
}

func (l *Lazy) intern(formulas nodeSet, awaited int) int {
	key := fmt.Sprint(formulas, awaited)
	if _, known := l.number[key]; !known {
		l.number[key] = len(l.states)
		l.states = append(l.states, lazyState{formulas, awaited, !slices.ContainsFunc(formulas, l.hasUntil), &decision{}})
	}
	return l.number[key]
}

// Steps lists the edges that a state has for a letter, which gives the value of each atom. The caller must not change them.
func (l *Lazy) Steps(state int, letter func(atom int) bool) ([]Step, error) {
	at := l.states[state].tree
	for at.children != nil {
		at = at.child(letter(at.atom))
	}
	if at.isKnown {
		return at.steps, nil
	}
	// The expansion asks for the same atoms as long as it gets the same answers, so it retraces the path above.
	at = l.states[state].tree
	steps, err := l.expand(l.states[state], func(atom int) bool {
		if at.children == nil {
			at.atom, at.children = atom, new([2]decision)
			l.Forks++
		}
		value := letter(atom)
		at = at.child(value)
		return value
	})
	at.steps, at.isKnown = steps, err == nil
	return steps, err
}

func (d *decision) child(value bool) *decision {
	if value {
		return &d.children[1]
	}
	return &d.children[0]
}

func (l *Lazy) expand(from lazyState, letter func(atom int) bool) (steps []Step, err error) {
	c := l.closure
	c.letter, c.moves, c.work.spent = letter, map[int][]move{}, 0
	moves := []move{{}}
	for _, f := range from.formulas {
		if len(moves) > 0 {
			moves = c.both(moves, c.expand(f))
		}
	}
	for _, m := range moves {
		k, _ := slices.BinarySearch(m.deferred, from.awaited)
		cameRound := k == len(m.deferred)
		if cameRound {
			k = 0
		}
		awaited := nothingAwaited
		if k < len(m.deferred) {
			awaited = m.deferred[k]
		}
		steps = append(steps, Step{l.intern(m.next, awaited), cameRound})
	}
	l.Work += c.work.spent + len(c.moves)
	return steps, c.work.err
}
