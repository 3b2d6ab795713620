package witness

import "context"

// maxTurnedWidth is the most states and inputs whose quarter turns are all tried.
const maxTurnedWidth = 7

func mayTurn(t target, b budget) bool { return mayReflect(t, b) && t.Width() <= maxTurnedWidth }

// quarterTurns lists the symmetries in which some pair of variables is turned.
func quarterTurns(_ context.Context, t target, b budget) ([]assignments, error) {
	turning := func(yield func(signedPermutation) bool) {
		for permutation := range t.signedPermutations(swap, turn) {
			if permutation.turns() && !yield(permutation) {
				return
			}
		}
	}
	return t.followUnder(turning, b.symmetries), nil
}

func (p signedPermutation) turns() bool {
	for index, own := range p {
		if own.index != index && own.isMirrored {
			return true
		}
	}
	return false
}
