package automaton

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// ErrTooLarge says that a formula or an automaton is past a limit.
var ErrTooLarge = errors.New("the automaton is past a limit")

const (
	maxAtoms  = 64 // a cube is two machine words
	maxStates = 2048
	maxEdges  = 1 << 15
	maxPairs  = 16
	maxWork   = 1 << 25
)

// budget bounds the work of one call. Once err is set, loops wind down and the call returns it.
type budget struct {
	ctx   context.Context
	spent int
	err   error
}

// spend accounts for some work, and reports whether to go on.
func (b *budget) spend(work int) bool {
	b.spent += work
	if b.spent > maxWork {
		b.fail("building or checking it takes more than %d steps", maxWork)
	}
	// Asking the context takes a lock, so it is asked once in 2^12 steps.
	const quietBits = 12
	if b.err == nil && b.spent>>quietBits != (b.spent-work)>>quietBits {
		b.err = b.ctx.Err()
	}
	return b.err == nil
}

func (b *budget) fail(format string, limit int) {
	if b.err == nil {
		b.err = fmt.Errorf("%w: %s", ErrTooLarge, fmt.Sprintf(format, limit))
	}
}

// Validate returns nil if an automaton from an untrusted source is well formed over the given number
// of atoms.
func (a *Automaton) Validate(atoms int) error {
	if a.States < 1 || a.States > maxStates+1 || len(a.Edges) > 2*maxEdges {
		return fmt.Errorf("an automaton has 1 to %d states and at most %d edges", maxStates+1, 2*maxEdges)
	}
	for i, edge := range a.Edges {
		if min(edge.From, edge.To) < 0 || max(edge.From, edge.To) >= a.States {
			return fmt.Errorf("edge %d joins states that do not exist", i)
		}
		for _, literal := range slices.Concat(edge.Guard...) {
			if literal.Atom < 0 || literal.Atom >= min(atoms, maxAtoms) {
				return fmt.Errorf("edge %d reads atom %d, which the formula does not have", i, literal.Atom)
			}
		}
	}
	if len(a.Rabin) > maxPairs {
		return fmt.Errorf("an automaton has at most %d Rabin pairs", maxPairs)
	}
	named := slices.Clone(a.Accepting)
	for _, pair := range a.Rabin {
		named = slices.Concat(named, pair.Fin, pair.Inf)
	}
	for _, i := range named {
		if i < 0 || i >= len(a.Edges) {
			return fmt.Errorf("accepting edge %d does not exist", i)
		}
	}
	return nil
}
