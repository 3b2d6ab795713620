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
	letter   func(atom int) bool
	arcs     []Arc
}

func (t *Tower) newBody(formula *automaton.Formula, traces int) *body {
	lazy, err := automaton.NewLazy(t.ctx, formula)
	t.Fail(err)
	b := &body{Tower: t, lazy: lazy, traces: traces}
	b.letter = b.holds
	return b
}

func (b *body) Starts() []State { return []State{State(b.lazy.Start())} }

func (b *body) IsSafe(state State) bool { return b.lazy.IsSafe(int(state)) }

func (b *body) Next(from State) []Arc {
	b.isPinned = false
	before := b.lazy.Work
	steps, err := b.lazy.Steps(int(from), b.letter)
	b.Fail(err)
	if built := b.lazy.Work - before; built > 0 {
		b.Spend(built)
		b.Store(entryBytes * (2 + len(steps)))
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
