package simulate

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestThePoolStartsAtCornersOnPremisesAndInBranches(t *testing.T) {
	source := fixture.Problem{
		Dynamics: "x' = if 0.3 <= x && x <= 0.31 then 5 else x/2", Initial: "0 <= x <= 1",
		Formula: "forall p. forall q. x[p] == x[q] + 0.123 -> G x[p] <= 2",
	}
	m := newMachine(t, source)
	pool := m.Pool(t.Context(), 96)
	for _, condition := range []string{"x[p] == 1 && x[q] == 0", "x[p] == x[q] + 0.123", "0.3 <= x[q] <= 0.31"} {
		set := m.Scaling.Set(source.Condition(t, condition))
		if !slices.ContainsFunc(pool, func(s *Scenario) bool { return set.Contains(s.Start.At) }) {
			t.Errorf("no start has %s", condition)
		}
	}
}

func TestThePoolHoldsAndAlternatesExtremeInputs(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. G x[p] <= 2"})
	pool := m.Pool(t.Context(), 192)
	for _, want := range [][]float64{{1, 1}, {-1, -1}, {1, -1}} {
		const rounds = 10
		takes := func(s *Scenario) bool {
			return areNear(values(m, s, rounds*len(want), m.Problem.Input(0, 0)), slices.Repeat(want, rounds)...)
		}
		if !slices.ContainsFunc(pool, takes) {
			t.Errorf("no scenario repeats %v", want)
		}
	}
}

func TestASystemWithOneRunHasOneScenario(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x/2", Initial: "x == 1", Formula: "forall p. G x[p] <= 2"})
	if got := len(m.Pool(t.Context(), 48)); got != 1 {
		t.Errorf("got %d", got)
	}
}

func TestUnrollingKeepsTheInputsOfEveryStep(t *testing.T) {
	choice := func(value float64) Choice { return Choice{At: []float64{value}} }
	s := &Scenario{Stem: []Choice{choice(0)}, Loop: []Choice{choice(1), choice(2), choice(3)}}
	unrolled := s.Unrolled(5)
	var got []float64
	for step := range 9 {
		got = append(got, unrolled.Input(step).At[0])
	}
	if len(unrolled.Stem) != 5 || !slices.Equal(got, []float64{0, 1, 2, 3, 1, 2, 3, 1, 2}) {
		t.Errorf("got a stem of %d, and %v", len(unrolled.Stem), got)
	}
}
