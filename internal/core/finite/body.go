package finite

import (
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

// body is the automaton of a formula over the atoms.
type body struct {
	*Tower
	lazy *automaton.Lazy
	// traces is how many traces it reads.
	traces int
	// isPinned says that the atoms see the current labels. A state that reads no atom needs none.
	isPinned bool
	valueOf  func(atom int) bool
	// known has the edges of the first states, by letter, if there are few letters.
	letters Tuple
	known   [][]Arc
	arcs    []Arc
}

func (t *Tower) newBody(formula *automaton.Formula, traces int) *body {
	lazy, err := automaton.NewLazy(t.ctx, formula)
	t.Fail(err)
	b := &body{Tower: t, lazy: lazy, traces: traces, letters: 1}
	b.valueOf = b.holds
	for _, seen := range t.model.views[:traces] {
		b.letters *= Tuple(max(len(seen.labels), 1))
	}
	return b
}

func (b *body) Starts() []State { return []State{State(b.lazy.Start())} }

func (b *body) IsSafe(state State) bool { return b.lazy.IsSafe(int(state)) }

func (b *body) Next(from State) []Arc {
	const mostKnown, listBytes = 1 << 18, 24
	rank := Tuple(from)*b.letters + b.letter(0, b.traces)
	if b.letters > mostKnown || rank >= mostKnown {
		return b.expand(from)
	}
	if missing := int(rank) + 1 - len(b.known); missing > 0 {
		b.Store(listBytes * missing)
		b.known = append(b.known, make([][]Arc, missing)...)
	}
	if b.known[rank] == nil {
		b.known[rank] = append([]Arc{}, b.expand(from)...)
		b.Store(arcBytes * len(b.arcs))
	}
	return b.known[rank]
}

func (b *body) expand(from State) []Arc {
	b.isPinned = false
	const forkBytes = 96
	before, forks := b.lazy.Work, b.lazy.Forks
	steps, err := b.lazy.Steps(int(from), b.valueOf)
	b.Fail(err)
	if built := b.lazy.Work - before; built > 0 {
		b.Spend(built)
		b.Store(entryBytes*(2+len(steps)) + forkBytes*(b.lazy.Forks-forks))
	}
	b.arcs = b.arcs[:0]
	for _, step := range steps {
		b.arcs = append(b.arcs, Arc{To: State(step.To), Accepting: step.Accepting})
	}
	return b.arcs
}

func (b *body) holds(atom int) bool {
	m := b.model
	if !b.isPinned {
		m.forget()
		for trace, seen := range m.views[:b.traces] {
			for k, value := range seen.labels[b.labels[trace]] {
				m.pin(seen.parts[k], value)
			}
			b.Used.Work += int64(1 + len(seen.parts)/2)
		}
		b.isPinned = true
	}
	b.Used.Work++
	value := m.evaluate(m.atoms[atom])
	if !value.isExact() {
		b.Fail(fmt.Errorf("%.200s is %w", m.Problem.Atoms[atom].Text, ErrInexact))
	}
	return value == one
}
