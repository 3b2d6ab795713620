package simulate

import "hyperbarrier.dev/hyperbarrier/internal/solve/numeric"

// A margin is closing if its last gain is at least steadyGain times the one before, or a share of 1/nearGain of what is
// left. The gains of a run that converges short of the boundary soon fail both.
const steadyGain, nearGain = 0.5, 16

// ClosesIn reports whether a run is still coming nearer to a literal that it misses. It compares the least cost of
// each over the last half of the run, the quarter before that, and the eighth before that.
func (m *Machine) ClosesIn(s *Scenario, horizon int) bool {
	if m.simulate(s, horizon, 0, nil).cut {
		return false
	}
	for literal := range m.literals {
		var least [3]float64
		for k := range least {
			least[k] = numeric.Huge
			for t := horizon >> (k + 1); t < horizon>>k; t++ {
				least[k] = min(least[k], m.costsAt(t)[literal])
			}
		}
		margin, gain, earlierGain := least[0], least[1]-least[0], least[2]-least[1]
		if margin > 0 && gain > numeric.Tolerance && (gain > steadyGain*earlierGain || gain > margin/nearGain) {
			return true
		}
	}
	return false
}
