package simulate

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Pushed moves the start and every input to the extreme that an objective's gradient at one step points to.
// The gradient is carried back through the dynamics and the witnesses, by the adjoint method.
func (m *Machine) Pushed(s *Scenario, objective numeric.Poly, step int) *Scenario {
	var points []numeric.Point
	var modes []int
	m.simulate(s, step+1, 0, func(x numeric.Point, mode int) {
		points = append(points, slices.Clone(x))
		modes = append(modes, mode)
	})
	s = s.Unrolled(len(points))
	slopes := m.Scaling.Origin()
	for t, x := range slices.Backward(points) {
		later := slopes
		slopes = m.Scaling.Origin()
		if t == len(points)-1 {
			objective.Slopes(x, func(v poly.Var, slope float64) { slopes[v] += slope })
		}
		propagate(slopes, m.dynamics, x, later)
		propagate(slopes, m.guide.inputs[modes[t]], x, slopes)
		if len(m.inputs) > 0 {
			s.Stem[t].At = s.Stem[t].Region.Extreme(slopes, s.Stem[t].At)
		}
	}
	propagate(slopes, m.guide.starts, points[0], slopes)
	s.Start.At = s.Start.Region.Extreme(slopes, s.Start.At)
	return s
}

// propagate is the chain rule at x. Given the slopes by the variables that some assignments set, it adds to
// slopes those by the variables that they read.
func propagate(slopes numeric.Point, assignments []assignment, x, byAssigned numeric.Point) {
	for _, a := range slices.Backward(assignments) {
		weight := byAssigned[a.v]
		a.value.Piece(x).Slopes(x, func(v poly.Var, slope float64) { slopes[v] += weight * slope })
	}
}
