package simulate

import (
	"math"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

const unitInput = "-1 <= u <= 1"

func newMachine(t *testing.T, source fixture.Problem) *Machine {
	t.Helper()
	problem := source.Compile(t)
	m, err := New(t.Context(), problem, numeric.NewScaling(problem))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// firstScenario has the middle start and the middle inputs.
func firstScenario(t *testing.T, m *Machine) *Scenario {
	t.Helper()
	pool := m.Pool(t.Context(), 2)
	if len(pool) == 0 {
		t.Fatal("the pool is empty")
	}
	return pool[0]
}

// values lists a variable along a run, in the user's units.
func values(m *Machine, s *Scenario, horizon int, v poly.Var) (all []float64) {
	m.Visit(s, horizon, func(x numeric.Point) { all = append(all, m.Scaling.Value(v, x[v])) })
	return all
}

func isNear(a, b float64) bool { return math.Abs(a-b) < 1e-6 }

func areNear(got []float64, want ...float64) bool { return slices.EqualFunc(got, want, isNear) }
