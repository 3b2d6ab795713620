package search

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

func TestEachWayToFindReachServesWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		strategy string
		system   v1alpha1.System
		// inside is a state that the set must hold, and outside one that it must not.
		inside, outside int64
	}{
		{"reach/domain", v1alpha1.System{Dynamics: []string{"x' = x/2"}, Initial: "x == 1", Domain: "-4 <= x <= 4"}, 4, 5},
		{"reach/domain-subset", v1alpha1.System{Dynamics: []string{"x' = -x"}, Initial: "0 <= x <= 1", Domain: "-2 <= x <= 4"}, -1, 4},
		{"reach/finite", v1alpha1.System{Dynamics: []string{"x' = w - x*w"}, Inputs: "w == 0 || w == 1", Initial: "x == 3"}, -2, 2},
		{"reach/simulated", v1alpha1.System{Dynamics: []string{"x' = x^2/8 + w"}, Inputs: "0 <= w <= 1", Initial: "0 <= x <= 1"}, 1, 8},
	} {
		t.Run(c.strategy, func(t *testing.T) {
			s := &searcher{}
			if err := s.prepare(t.Context(), goalSpec(v1alpha1.TaskInvariant, c.system, "forall p. forall q. G x[p] <= x[q] + 1", 2)); err != nil {
				t.Fatal(err)
			}
			reach, err := s.findReach(reachStrategies.Only(t.Context(), c.strategy), task.Reach{}, anywhere)
			holds := func(x int64) bool {
				return reach.Sets.Of(0).Contains(func(poly.Var) *big.Rat { return big.NewRat(x, 1) })
			}
			if err := errors.Join(err, s.proveReach(t.Context(), reach.Sets)); err != nil || !holds(c.inside) || holds(c.outside) {
				t.Errorf("got %v and %v", reach.Sets.Of(0), err)
			}
		})
	}
}

func TestEachUnrollingProvesWhatItIsFor(t *testing.T) {
	// Only the sets of the steps one by one show that x, which halves, is never between two of its values.
	halving := v1alpha1.System{Dynamics: []string{"x' = x/2"}, Initial: "1000 <= x <= 1024"}
	quarterTurns := v1alpha1.System{Dynamics: []string{"x' = 1.02*(y - 10)", "y' = 10 - 1.02*x"}, Initial: "3 <= x <= 4 && 9 <= y <= 11"}
	for _, c := range []struct {
		strategy, instead string
		system            v1alpha1.System
		formula           string
	}{
		{"unrolling/first-step", "", halving, "forall p. G !(600 <= x[p] <= 900)"},
		{"unrolling/short", "unrolling/first-step", halving, "forall p. G !(70 <= x[p] <= 120)"},
		{"unrolling/long", "unrolling/short", halving, "forall p. G !(1.1 <= x[p] <= 1.9)"},
		{"unrolling/periodic", "unrolling/long", quarterTurns, "forall p. G F y[p] <= 7"},
		{"unrolling/none", "unrolling/first-step", spiral, "forall p. G x[p] <= 2"},
	} {
		t.Run(c.strategy, func(t *testing.T) {
			spec := goalSpec(v1alpha1.TaskInvariant, c.system, c.formula, 4)
			observe(unrollings.Only(t.Context(), c.strategy), t, spec).want(t, v1alpha1.OutcomeFound)
			observe(unrollings.Only(t.Context(), c.instead), t, spec).want(t, v1alpha1.OutcomeNotFound)
		})
	}
}

func TestATaskEndsWellWithoutAnyOneStrategy(t *testing.T) {
	system := v1alpha1.System{Dynamics: []string{"x' = x/2 + w"}, Inputs: "0 <= w <= 0.1", Initial: "0 <= x <= 1", Domain: "-4 <= x <= 4"}
	spec := goalSpec(v1alpha1.TaskRank, system, "forall p. G x[p] <= 2 && F x[p] <= 0.5", 2)
	for _, name := range Strategies() {
		o := observe(strategy.Without(t.Context(), name), t, spec)
		// Without the strategies that prove facts, there may be no proof.
		mayFail := strings.HasPrefix(name, "fact/") && o.Outcome == v1alpha1.OutcomeNotFound
		if o.Outcome != v1alpha1.OutcomeFound && !mayFail || slices.Contains(o.names(name), name) {
			t.Errorf("without %s: %s (%s), with the spans %q", name, o.Outcome, o.Message, o.names(name))
		}
	}
	observe(strategy.Without(t.Context(), Strategies()...), t, spec).want(t, v1alpha1.OutcomeNotFound)
}

func TestEachStrategyThatRunsIsListedOnce(t *testing.T) {
	names := Strategies()
	if distinct := slices.Compact(slices.Sorted(slices.Values(names))); len(distinct) < len(names) {
		t.Errorf("a name is listed twice in %q", names)
	}
	for _, spec := range []*v1alpha1.BarrierSearchSpec{
		goalSpec(v1alpha1.TaskRank, tracking, "forall p. exists q. F G x[q] <= x[p] + 0.1", 2),
		goalSpec(v1alpha1.TaskRefutation, tracking, "forall p. G x[p] <= 1", 2),
	} {
		for _, span := range observe(t.Context(), t, spec).want(t, v1alpha1.OutcomeFound).spans {
			if span.Kind == trace.Strategy && !slices.Contains(names, span.Name) {
				t.Errorf("%s cannot be switched off", span.Name)
			}
		}
	}
}

func TestSlopesCarryTheGapBetweenTwoTraces(t *testing.T) {
	for name, system := range map[string]v1alpha1.System{
		"a linear gap":         {Dynamics: []string{"x' = x + 0.1*(w - sqrt(x))"}, Inputs: "0.8 <= w <= 1.2", Initial: "0.9 <= x <= 1.1"},
		"a quadratic distance": {Dynamics: []string{"x' = 0.6*x - 0.6*y", "y' = 0.5*x + 0.6*y + 0.1*tanh(x) + w"}, Inputs: "abs(w) <= 0.1", Initial: "abs(x) <= 1 && abs(y) <= 1"},
	} {
		t.Run(name, func(t *testing.T) {
			spec := goalSpec(v1alpha1.TaskRank, system, "forall p. forall q. G w[p] == w[q] -> F G abs(x[p] - x[q]) <= 0.01", 2)
			o := observe(strategy.Without(t.Context(), "fact/lemmas"), t, spec).want(t, v1alpha1.OutcomeFound)
			if !slices.ContainsFunc(o.spans, func(e trace.Event) bool { return e.Name == "fact/slopes" && e.Outcome == trace.Succeeded }) {
				t.Error("no fact came from the slopes")
			}
		})
	}
}
