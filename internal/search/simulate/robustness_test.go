package simulate

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestRobustnessIsZeroJustForViolations(t *testing.T) {
	// The run is 0, 1, 2, 0, 1, 2, ...
	source := fixture.Problem{Dynamics: "x' = if x >= 1.5 then 0 else x + 1", Initial: "x == 0"}
	for _, c := range []struct {
		body                   string
		violated, hasBadPrefix bool
	}{
		{"G x[p] <= 2.5", false, false},
		{"G x[p] <= 1.5", true, true},
		{"X X x[p] >= 1.5", false, false},
		{"X x[p] >= 1.5", true, true},
		{"x[p] <= 1.2 U x[p] >= 1.5", false, false},
		{"x[p] <= 0.5 U x[p] >= 1.5", true, true},
		{"F x[p] >= 2.5", true, false},
		{"G F x[p] >= 1.5", false, false},
		{"F G x[p] <= 1.5", true, false},
	} {
		source.Formula = "forall p. " + c.body
		m := newMachine(t, source)
		s := firstScenario(t, m)
		const horizon = 2 * CommonPeriod
		if got := m.Robustness(s, horizon); (got == 0) != c.violated {
			t.Errorf("%s: the robustness is %g", c.body, got)
		}
		if got := m.PrefixRobustness(s, horizon); (got == 0) != c.hasBadPrefix {
			t.Errorf("%s: the robustness of the prefix is %g", c.body, got)
		}
		definite, eventual := m.Shortfall(s, horizon, 0)
		if (definite > 0) != c.hasBadPrefix || (definite+eventual > 0) != c.violated {
			t.Errorf("%s: the shortfalls are %g and %g", c.body, definite, eventual)
		}
	}
}

func TestRobustnessFallsAsARunComesNearer(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x + 1", Initial: "x == 0", Formula: "forall p. G x[p] <= 10"})
	s := firstScenario(t, m)
	// The runs end at 2 and at 6.
	if far, near := m.Robustness(s, 3), m.Robustness(s, 7); !isNear(far, 2*near) || near == 0 {
		t.Errorf("got %g and %g", far, near)
	}
}

func TestAMarginCostsARunThatOnlyJustSatisfies(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x", Initial: "x == 1", Formula: "forall p. G x[p] <= 1"})
	s := firstScenario(t, m)
	plain, _ := m.Shortfall(s, 1, 0)
	deep, _ := m.Shortfall(s, 1, 0.1)
	if plain != 0 || deep <= 0 {
		t.Errorf("got %g with no margin, and %g with one", plain, deep)
	}
}

func TestAnIllegalWitnessFallsShort(t *testing.T) {
	m := newMachine(t, fixture.Problem{
		Dynamics: "x' = x + u", Inputs: unitInput, Initial: "x == 0", Domain: "x >= -3", Restrict: true,
		Formula: "exists q. G x[q] <= 100",
	})
	for _, c := range []struct {
		name         string
		start, input int64
		isLegal      bool
	}{
		{"legal", 0, 1, true},
		{"a wrong start", 1, 1, false},
		{"a wrong input", 0, 2, false},
		{"out of the domain", 0, -1, false},
	} {
		definite, _ := m.Guided(witness(0, number(c.start), number(c.input)), nil).Shortfall(firstScenario(t, m), 10, 0)
		if (definite == 0) != c.isLegal {
			t.Errorf("%s: the shortfall is %g", c.name, definite)
		}
	}
}

func TestTheExitRuleJudgesARunThatViolatesAndThenLeaves(t *testing.T) {
	m := newMachine(t, fixture.Problem{Dynamics: "x' = x + 1", Initial: "x == 0", Domain: "x <= 4.5", Restrict: true, Formula: "forall p. G x[p] <= 2.5"})
	s := firstScenario(t, m)
	const horizon = 10
	for rule, want := range map[ExitRule]struct {
		steps                int
		violates, fallsShort bool
	}{
		ExitEnds:    {5, true, true},
		ExitCosts:   {horizon, false, true},
		ExitExcuses: {5, false, false},
	} {
		ruled := m.WithExitRule(rule)
		steps := len(ruled.Word(s, horizon))
		robustness := ruled.Robustness(s, horizon)
		definite, _ := ruled.Shortfall(s, horizon, 0)
		if steps != want.steps || (robustness == 0) != want.violates || (definite > 0) != want.fallsShort {
			t.Errorf("rule %d: got %d steps, the robustness %g and the shortfall %g", rule, steps, robustness, definite)
		}
	}
}
