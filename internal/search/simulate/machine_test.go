package simulate

import (
	"errors"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func number(n int64) model.Piecewise { return model.Smooth(poly.Int(n)) }

// witness is for a trace with one state and one input. It has an input for each mode.
func witness(trace int, start model.Piecewise, inputs ...model.Piecewise) proof.Witnesses {
	w := proof.Witness{Trace: trace, Start: []model.Piecewise{start}}
	for _, input := range inputs {
		w.Modes = append(w.Modes, proof.Mode{Inputs: []model.Piecewise{input}})
	}
	return proof.Witnesses{w}
}

func TestARunFollowsPiecewiseDynamicsInTheUsersUnits(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = if x >= 1002 then 1000 else x + 1", Initial: "x == 1000", Formula: "forall p. G x[p] <= 1001.5"})
	s := firstScenario(t, m)
	if got := values(m, s, 5, m.Problem.State(0, 0)); !areNear(got, 1000, 1001, 1002, 1000, 1001) {
		t.Errorf("got %v", got)
	}
	var fails []bool
	for _, letter := range m.Word(s, 4) {
		fails = append(fails, letter[0].Negated)
	}
	if !slices.Equal(fails, []bool{false, false, true, false}) {
		t.Errorf("the atom fails at %v", fails)
	}
}

func TestARunThatOnlyTendsToABoundaryKeepsItsSide(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x/2", Initial: "x == 1", Formula: "forall p. G x[p] > 0"})
	s := firstScenario(t, m)
	if slices.ContainsFunc(m.Word(s, 200), func(letter automaton.Cube) bool { return letter[0].Negated }) {
		t.Error("the run reaches 0")
	}
	if got := m.Robustness(s, 200); got == 0 || got > Doubtful {
		t.Errorf("the robustness is %g, and should be in doubt", got)
	}
}

func TestARunawayEndsTheRun(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x^2", Initial: "x == 2", Formula: "forall p. G x[p] >= 0"})
	if got := len(m.Word(firstScenario(t, m), 100)); got > 10 {
		t.Errorf("got %d steps", got)
	}
}

func TestAWitnessReadsTheStateOfAnAutomaton(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x + u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. F x[q] >= 1.5"})
	modes := &automaton.Automaton{States: 2, Edges: []automaton.Edge{{From: 0, To: 1, Guard: automaton.Guard{{{Atom: 0}}}}}}
	guided := m.Guided(witness(0, number(0), number(1), number(-1)), modes)
	s := firstScenario(t, m)
	if got := values(guided, s, 6, m.Problem.State(0, 0)); !areNear(got, 0, 1, 2, 3, 2, 1) {
		t.Errorf("got %v", got)
	}
	if got := values(m, s, 2, m.Problem.State(0, 0)); !areNear(got, 0, 0) {
		t.Errorf("guiding changed the first machine: %v", got)
	}
}

func TestAWitnessReadsParameters(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. G x[q] <= 1"})
	input := model.Smooth(poly.Variable(m.Scaling.Parameter(1)))
	guided := m.Guided(witness(0, number(0), input), nil).WithParameters([]float64{0.5, 0.25})
	if got := values(guided, firstScenario(t, m), 2, m.Problem.State(0, 0)); !areNear(got, 0, 0.25) {
		t.Errorf("got %v", got)
	}
}

func TestUniversalTracesAnswerAWitness(t *testing.T) {
	m := newMachine(t, fixture.Problem{
		Dynamics: "x' = u", Inputs: "-4 <= u <= 4", Initial: "x == 0",
		Formula: "forall p. exists q. forall r. G !(u[r] == 2*u[q])",
	})
	for _, c := range []struct {
		name     string
		response Response
		input    int64
		trace    int
		want     float64
	}{
		{"not at all", independent, 1, 2, 0},
		{"as the formula asks", tied, 1, 2, 2},
		{"but only with a legal input", tied, 3, 2, 0},
		{"by a copy", copying, 3, 2, 3},
		{"ahead of it", shadowing, 3, 0, 3},
	} {
		s := *firstScenario(t, m)
		s.Response = c.response
		guided := m.Guided(witness(1, number(0), number(c.input)), nil)
		if got := values(guided, &s, 1, m.Problem.Input(c.trace, 0)); !areNear(got, c.want) {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestTakenMarksOnlyTheEdgesThatARunReaches(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x + 1", Initial: "x == 0", Formula: "forall p. G x[p] <= 2.5"})
	low := automaton.Guard{{{Atom: 0}}}
	high := automaton.Guard{{{Atom: 0, Negated: true}}}
	a := &automaton.Automaton{States: 2, Edges: []automaton.Edge{
		{From: 0, To: 0, Guard: low}, {From: 0, To: 1, Guard: high}, {From: 1, To: 0, Guard: low},
	}}
	pool := m.Pool(t.Context(), 1)
	if got := m.Taken(pool, 10, a); !slices.Equal(got, []bool{true, true, false}) {
		t.Errorf("got %v", got)
	}
	if got := m.Taken(pool, 3, a); !slices.Equal(got, []bool{true, false, false}) {
		t.Errorf("in three steps, got %v", got)
	}
}

func TestPushingGivesTheWorstRunOfALinearSystem(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = -x/2 + u", Inputs: unitInput, Initial: "-1 <= x <= 1", Formula: "forall p. G x[p] <= 2"})
	x := m.Problem.State(0, 0)
	pushed := m.Pushed(firstScenario(t, m), m.Scaling.Normalised(poly.Variable(x)), 3)
	if got := values(m, pushed, 4, x); !areNear(got, -1, 1.5, -1.75, 1.875) {
		t.Errorf("got %v", got)
	}
}

func TestSamplesKeepToTheirSetsAndToWhatIsAssumed(t *testing.T) {
	source := fixture.Problem{
		Dynamics: "x' = x/2 + u", Inputs: "u == -1 || 2 <= u <= 3", Initial: "0 <= x <= 1",
		Formula: "forall p. forall q. x[p] == x[q] -> G x[p] <= 9",
	}
	m := newMachine(t, source)
	assumed := source.Condition(t, "x[p] == x[q]")
	start := m.Scaling.Set(model.And(assumed, source.Condition(t, "0 <= x[p] <= 1")))
	input := m.Scaling.Set(m.Problem.LegalInputs(0, 2))
	random := numeric.Seeded()
	for range 20 {
		points, err := m.Sample(t.Context(), random, 10, assumed)
		if err != nil || len(points) != 10 {
			t.Fatalf("got %d points, %v", len(points), err)
		}
		if !start.Contains(points[0]) || slices.ContainsFunc(points, func(x numeric.Point) bool { return !input.Contains(x) }) {
			t.Fatalf("got %v", points)
		}
	}
}

func TestThereIsNoRunWithoutAStart(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x", Initial: "x^2 <= -1", Formula: "forall p. G x[p] <= 1"})
	_, err := m.Sample(t.Context(), numeric.Seeded(), 1, model.Everything())
	if pool := m.Pool(t.Context(), 8); len(pool) > 0 || !errors.Is(err, ErrNoRun) {
		t.Errorf("got %d scenarios, and %v", len(pool), err)
	}
}
