package falsify

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// precisions are the numbers of bits with which a replay is tried. Intervals round a rotation grow at each step.
var precisions = []int{128, 1024, proof.MaxPrecision}

const (
	// longRun is the number of steps from which a replay takes seconds, and so should be done only once.
	longRun = 512
	// One step in probedShare is replayed to see how fast bits are lost, and spareBits are left at the end.
	probedShare, spareBits = 8, 48
)

// precisionsFrom lists a number of bits, and the usual ones above it.
func precisionsFrom(bits int) []int {
	higher := slices.DeleteFunc(slices.Clone(precisions), func(usual int) bool { return usual <= bits })
	return append([]int{bits}, higher...)
}

// bitsFor guesses the precision that some steps need, from what their first part loses.
func (c *certifier) bitsFor(ctx context.Context, s *exactScenario, length int) int {
	least := precisions[0]
	if length < longRun {
		return least
	}
	_, end, err := s.prefix(length/probedShare, least).Replay(ctx, c.problem, nil)
	lost := 0
	for _, v := range c.problem.AllStates(len(c.problem.Prefix)) {
		if err != nil || end[v].IsUnknown() {
			return precisions[1]
		}
		if !end[v].IsExact() {
			_, radius := c.machine.Scaling.Extent(v)
			width := new(big.Rat).Sub(end[v].High, end[v].Low)
			lost = max(lost, least+numeric.Magnitude(width)-numeric.Magnitude(radius))
		}
	}
	return min(max(least, lost*probedShare+spareBits), precisions[1])
}
