package proof

import (
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// maxSpread bounds the constraints and terms of the sets that a proof makes the checker write out again and again.
const maxSpread = 1 << 22

// admitSpread refuses a proof that names large sets too often: some cubes of atoms, and copies of each trace's own sets.
func admitSpread(problem *model.Problem, cubes []automaton.Cube, copies int, reach Reach) error {
	sizes := make([]int, len(problem.Atoms))
	for k, atom := range problem.Atoms {
		sizes[k] = atom.Set.Size()
	}
	spread := 0
	for trace := range problem.Prefix {
		plant := problem.PlantOf(trace)
		spread += (copies - 1) * (1 + reach.Of(problem.PlantIndex(trace)).Size() + plant.Starts().Size() + plant.InputSet.Size())
	}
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
