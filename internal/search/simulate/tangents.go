package simulate

import (
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Tangents holds the slopes, by the parameters of the witnesses, of the states and inputs at one step of a run.
type Tangents struct {
	// Of has a row for each variable of an existential trace, and nil for any other.
	Of [][]float64
	// first is the first parameter.
	first poly.Var
	// next is room for the rows of the next step.
	next [][]float64
}

// NewTangents prepares for the parameters that the machine has been given.
func (m *Machine) NewTangents() *Tangents {
	first := m.Scaling.Parameter(0)
	t := &Tangents{Of: make([][]float64, first), next: make([][]float64, first), first: first}
	for _, trace := range m.Problem.Existential() {
		for _, v := range append(m.Problem.StateVars(trace), m.Problem.InputVars(trace)...) {
			t.Of[v], t.next[v] = make([]float64, len(m.parameters)), make([]float64, len(m.parameters))
		}
	}
	return t
}

// Chain sets slopes to those of a polynomial at x.
func (t *Tangents) Chain(slopes []float64, p numeric.Poly, x numeric.Point) {
	clear(slopes)
	p.Slopes(x, func(v poly.Var, slope float64) {
		if v >= t.first {
			slopes[v-t.first] += slope
		} else if t.Of[v] != nil {
			linalg.Axpy(slope, t.Of[v], slopes)
		}
	})
}

// Differentiate runs a scenario, and carries the tangents forwards beside it. Before each step it calls visit, which may
// change the states and their tangents. It reports whether the run ended early.
func (m *Machine) Differentiate(s *Scenario, horizon int, t *Tangents, visit func(x numeric.Point)) (cut bool) {
	follow := func(into [][]float64, laws []assignment, x numeric.Point) {
		for _, law := range laws {
			if into[law.v] != nil {
				t.Chain(into[law.v], law.value.Piece(x), x)
			}
		}
	}
	return m.simulate(s, horizon, 0, func(x numeric.Point, mode int) {
		if m.run.steps == 0 {
			follow(t.Of, m.guide.starts, x)
		}
		follow(t.Of, m.guide.inputs[mode], x)
		visit(x)
		follow(t.next, m.dynamics, x)
		t.Of, t.next = t.next, t.Of
	}).cut
}
