package proof

import (
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// maxSpread bounds the constraints and terms of the sets that a proof makes the checker write out again and again.
const maxSpread = 1 << 22

// admitSpread refuses a proof that names large sets too often: some cubes of atoms, and copies of the system's own sets and one more.
func admitSpread(problem *model.Problem, cubes []automaton.Cube, copies int, more model.Set) error {
	sizes := make([]int, len(problem.Atoms))
	for k, atom := range problem.Atoms {
		sizes[k] = atom.Set.Size()
	}
	spread := (copies - 1) * len(problem.Prefix) * (1 + more.Size() + problem.Starts().Size() + problem.InputSet.Size())
	for _, cube := range cubes {
		for _, literal := range cube {
			spread += sizes[literal.Atom]
		}
	}
	if spread > maxSpread {
		return fmt.Errorf("%w: its guards, modes or phases spell out more than %d terms", ErrTooLarge, maxSpread)
	}
	return nil
}
