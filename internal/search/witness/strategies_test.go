package witness

import (
	"math/big"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestEachStrategyAloneFindsWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		name string
		// with names what else it needs. A plain descent finds nothing with that alone.
		with    []string
		problem fixture.Problem
		want    shape
	}{
		{"witness/from-copy", nil, moveCases["witness/copy"].problem, moveCases["witness/copy"].want},
		{
			"witness/learnt-constants", nil,
			fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. X 0.63 <= x[q] <= 0.67"},
			shape{inputs: "0.63 <= u[q] <= 0.67"},
		},
		{
			"witness/piecewise", []string{"witness/number"},
			fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. G ((x[p] >= 0 -> X x[q] == 1) && (x[p] < 0 -> X x[q] == -1))"},
			shape{inputs: "x[p]*u[q] > 0 && u[q]^2 == 1"},
		},
		{
			"witness/learnt-affine", nil,
			fixture.Problem{Dynamics: "x' = 1.1*x + u", Inputs: unitInput, Initial: "0.2 <= x <= 0.4", Formula: "exists q. G -1 <= x[q] <= 1"},
			shape{inputs: "abs(1.1*x[q] + u[q]) <= 1 && -1 <= u[q] <= 1"},
		},
		{
			// The second disjunct never holds, but it draws a descent to the middle.
			"witness/random-moves", []string{"witness/point"},
			fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: unitStart, Formula: "exists q. (x[q] >= 1 && u[q] >= 1) || x[q]^2 + u[q]^2 <= -0.001"},
			shape{"x[q] == 1", "u[q] == 1"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			const plain = "witness/from-constants"
			machine := newMachine(t, c.problem)
			if _, found := firstBy(only(t.Context(), append(c.with, plain)...), plain, machine, Options{}); found {
				t.Fatal("a plain descent is enough")
			}
			proposal, found := firstBy(only(t.Context(), append(c.with, c.name)...), c.name, machine, Options{})
			if !found {
				t.Fatal("no proposal")
			}
			c.want.check(t, c.problem, proposal)
		})
	}
}

func TestPiecewiseWitnessesAreLearnt(t *testing.T) {
	for _, c := range []struct {
		name, strategy string
		problem        fixture.Problem
		want           shape
	}{
		{
			"an affine law on each side", "witness/learnt-affine",
			fixture.Problem{Dynamics: "x' = u; s' = 0.4*abs(u)", Inputs: unitInput, Initial: "x == 0 && s == 0", Formula: "forall p. exists q. G abs(x[q] - s[p]) <= 0.05"},
			shape{inputs: "abs(u[q] - 0.4*abs(u[p])) <= 0.05"},
		},
		{
			"a goal is reached as fast as can be", "witness/piecewise",
			fixture.Problem{
				Dynamics: "x' = x + u; c' = c", Inputs: unitInput, Initial: "x == 0 && -1 <= c <= 1",
				Formula: "forall p. exists q. (c[p] >= 0 -> (u[q] >= 0.2 && F x[q] >= 5)) && (c[p] < 0 -> G u[q] <= 0)",
			},
			shape{inputs: "c[p] >= 0 -> u[q] == 1"},
		},
		{
			"two conditions", "witness/piecewise",
			fixture.Problem{
				Dynamics: "x' = u", Inputs: unitInput, Initial: unitStart,
				Formula: "forall p. exists q. G ((u[p] < -0.2 -> X x[q] == 1) && (u[p] > 0.2 -> X x[q] == -1) && (abs(u[p]) <= 0.2 -> X x[q] == 0))",
			},
			shape{inputs: "u[p]*u[q] < 0 && u[q]^2 == 1"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			proposal, found := firstBy(only(t.Context(), c.strategy, "witness/number"), c.strategy, newMachine(t, c.problem), Options{})
			if !found {
				t.Fatal("no proposal")
			}
			c.want.check(t, c.problem, proposal)
		})
	}
}

func TestAWitnessOutdoesInputsThatHaveNoBound(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x + u", Inputs: "u in Real", Initial: "x == 0", Formula: "forall p. exists q. X G x[q] < x[p]"}
	for proposal := range Proposals(only(t.Context(), "witness/learnt-constants"), newMachine(t, source), Options{}) {
		if law := proposal.Witnesses[0].Modes[0].Inputs[0]; len(law.Vars()) > 0 {
			shape{inputs: "u[q] < u[p]"}.check(t, source, proposal)
			return
		}
	}
	t.Error("no proposal follows the earlier input")
}

func TestConstantsStartFromTheMiddle(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x/2 + u", Inputs: "0 <= u <= 1", Initial: "2 <= x <= 4", Formula: "exists q. G x[q] <= 10"}
	proposal, found := firstBy(only(t.Context(), "witness/from-constants"), "witness/from-constants", newMachine(t, source), Options{})
	if !found {
		t.Fatal("no proposal")
	}
	shape{"x[q] == 3", "u[q] == 0.5"}.check(t, source, proposal)
}

func TestHintsAreCompletedAndProposedEvenIfTheyFail(t *testing.T) {
	source := moveCases["witness/copy"].problem
	machine := newMachine(t, source)
	for hint, want := range map[string]shape{
		"x[q] = x[p]": {"x[q] == x[p]", "u[q] == u[p]"},
		"x[q] = 1":    {start: "x[q] == 1"},
	} {
		hints, err := source.Scope(t).Hints(machine.Problem.Prefix, []string{hint}, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		proposal, found := firstBy(t.Context(), "witness/hints", machine, Options{Hints: hints})
		if !found || !proposal.Hinted {
			t.Fatalf("%s: got %+v", hint, proposal)
		}
		want.check(t, source, proposal)
	}
}

func TestTheLemmaHoldsAnUnstablePlantWhicheverWayItsInputPushes(t *testing.T) {
	for _, push := range []string{"+ u[q]", "- u[q]"} {
		source := fixture.Problem{Dynamics: "x' = 1.2*x " + push[:3], Inputs: unitInput, Initial: "x == 0.3", Domain: "x >= -1", Formula: "exists q. G x[q] <= 1"}
		machine := newMachine(t, source)
		problem := machine.Problem
		traces := proof.Compose(&problem.System, 1, proof.Reach{problem.PlantOf(0).Domain}, nil)
		safe := problem.Atoms[0].Set
		separation := &Separation{From: traces.Start, Avoid: safe.Not(), Step: model.And(safe, traces.Letter(0), traces.Step)}
		proposal, found := firstBy(only(t.Context(), "witness/sos-lemma"), "witness/sos-lemma", machine, Options{Separation: separation})
		if !found {
			t.Fatalf("no proposal for %s", source.Dynamics)
		}
		law := proposal.Witnesses[0].Modes[0].Inputs[0]
		atEdge := func(v poly.Var) *big.Rat {
			if problem.IsState(v) {
				return big.NewRat(1, 1)
			}
			return law.Eval(func(poly.Var) *big.Rat { return big.NewRat(1, 1) })
		}
		if !source.Condition(t, "-1 <= u[q] <= 1 && 1.2*x[q] "+push+" <= 1").Contains(atEdge) {
			t.Errorf("the law %s does not hold %s at x = 1 with a legal input", law.Format(problem.Name), source.Dynamics)
		}
	}
}

func TestRandomMovesGiveAPatrolAnInputForEachMode(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = 0.9*x + u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. G F x[q] >= 5 && G F x[q] <= -5"}
	machine := newMachine(t, source)
	modes, err := machine.Violations.Determinise(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	modes = modes.WithFreshStart()
	proposal, found := firstBy(only(t.Context(), "witness/random-moves", "witness/number"), "witness/random-moves", machine, Options{Modes: modes})
	if !found {
		t.Fatal("no proposal")
	}
	const steps = 400
	guided := machine.Guided(proposal.Witnesses, modes)
	late := guided.Word(guided.Pool(t.Context(), 1)[0], steps)[steps/2:]
	for atom, end := range machine.Problem.Atoms {
		if !slices.ContainsFunc(late, func(letter automaton.Cube) bool { return !letter[atom].Negated }) {
			t.Errorf("the patrol stops coming to %s", end.Text)
		}
	}
}

func TestNeighboursAreTheSingleMovesThatAlsoSurvive(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. G u[q] >= 0"}
	count := 0
	for proposal := range Proposals(only(t.Context(), "witness/neighbours", "witness/number"), newMachine(t, source), Options{}) {
		shape{inputs: "0 <= u[q] <= 1"}.check(t, source, proposal)
		count++
	}
	// They are 0 and 1.
	if count != 2 {
		t.Errorf("got %d proposals", count)
	}
}

func TestAnyOneStrategyMayBeSwitchedOff(t *testing.T) {
	c := moveCases["witness/copy"]
	machine := newMachine(t, c.problem)
	for _, name := range Strategies() {
		recorder := trace.NewRecorder()
		found := false
		for proposal := range Proposals(strategy.Without(recorder.Attach(t.Context(), "test"), name), machine, Options{}) {
			c.want.check(t, c.problem, proposal)
			found = true
			break
		}
		ran := slices.ContainsFunc(recorder.Events(), func(event trace.Event) bool { return event.Name == name })
		if !found || ran {
			t.Errorf("without %s: found is %v, and it ran is %v", name, found, ran)
		}
	}
}
