package search

import (
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// told returns a task at degree 4 that inherits what is known.
func told(spec *v1alpha1.BarrierSearchSpec, known task.Known) *v1alpha1.BarrierSearchSpec {
	higher := spec.DeepCopy()
	higher.Search.MaxDegree = 4
	higher.Known = known.Text()
	return higher
}

// atMost bounds the only state of a trace.
func atMost(bound int64) model.Set {
	return model.Where(poly.Variable(0).Sub(poly.Int(bound)), model.NonPositive)
}

func TestAHigherDegreeRepeatsNoStrategy(t *testing.T) {
	system := v1alpha1.System{Dynamics: []string{"x' = x/2"}, Initial: "1000 <= x <= 1024", Domain: "0 <= x <= 2000"}
	spec := goalSpec(v1alpha1.TaskInvariant, system, "forall p. G !(1.1 <= x[p] <= 1.9)", 2)
	lower := observe(t.Context(), t, spec).want(t, v1alpha1.OutcomeNotFound)
	// With the long unrolling left out, nothing is new but the barriers of degree 4.
	higher := observe(unrollings.Only(t.Context(), "unrolling/first-step", "unrolling/short", notUnrolled), t, told(spec, lower.Known))
	if got := slices.Concat(higher.names("reach/"), higher.names("invariant/")); !slices.Equal(got, []string{"invariant/higher-barrier"}) {
		t.Errorf("got %q", got)
	}
	if last := observe(t.Context(), t, told(spec, lower.Known)); last.Outcome != v1alpha1.OutcomeFound {
		t.Errorf("with the long unrolling: %s", last.Message)
	}
	if higher.Known.Reach.IsZero() || len(higher.Known.Lemmas) > 0 {
		t.Errorf("the last degree hands on %+v, want only the reach", higher.Known)
	}
}

func TestAHigherDegreeTakesTheWitnessesOfTheLowerOne(t *testing.T) {
	// No quadratic barrier keeps both states of p within so tight a box.
	system := v1alpha1.System{Dynamics: []string{"x' = 0.6*x - 0.7*y", "y' = 0.7*x + 0.6*y"}, Initial: "-1 <= x <= 1 && -1 <= y <= 1"}
	spec := &v1alpha1.BarrierSearchSpec{
		Model: v1alpha1.Model{System: system}, Quantifiers: "forall p. exists q.", Search: v1alpha1.SearchOptions{MaxDegree: 2},
		Pairs: []v1alpha1.Pair{{From: "true", Avoid: "x[p] > 1.39 || x[q] != x[p]", Timing: v1alpha1.TimingAfterStart}},
	}
	lower := observe(strategy.Without(t.Context(), "invariant/fine-bounds", "invariant/quadratic-barrier"), t, spec).want(t, v1alpha1.OutcomeNotFound)
	higher := observe(t.Context(), t, told(spec, lower.Known)).want(t, v1alpha1.OutcomeFound)
	proved := higher.names("prove with witness/")
	if len(higher.names("witness/")) > 0 || len(proved) == 0 || proved[0] != lower.names("prove with")[0] {
		t.Errorf("got %q and %q, after %q", higher.names("witness/"), proved, lower.names("prove with"))
	}
}

func TestWaysToFindReachThatHaveFailedAreNotTriedAgain(t *testing.T) {
	escaping := tracking
	escaping.Domain = "0 <= x <= 1.5"
	domain := &v1alpha1.BarrierSearchSpec{Model: v1alpha1.Model{System: escaping}, Task: v1alpha1.TaskDomain}
	known := observe(t.Context(), t, domain).want(t, v1alpha1.OutcomeNotFound).Known
	later := observe(t.Context(), t, told(goalSpec(v1alpha1.TaskInvariant, escaping, "forall p. G x[p] <= 3", 2), known))
	if got := later.want(t, v1alpha1.OutcomeFound).names("reach/"); !slices.Equal(got, []string{"reach/finite"}) {
		t.Errorf("got %q", got)
	}
}

func TestAReachThatIsHandedOnIsNotTrusted(t *testing.T) {
	for _, c := range []struct {
		name, formula string
		reach         model.Set
		want          v1alpha1.Outcome
		searched      bool
	}{
		{"a true one", "forall p. G x[p] <= 3", atMost(3), v1alpha1.OutcomeFound, false},
		{"a false one, for a true formula", "forall p. G x[p] <= 3", atMost(1), v1alpha1.OutcomeFound, true},
		{"a false one, for a false formula", "forall p. G x[p] <= 1", atMost(1), v1alpha1.OutcomeNotFound, false},
		{"one that reads no state", "forall p. G x[p] <= 3", atMost(3).Rename(func(poly.Var) poly.Var { return 999 }), v1alpha1.OutcomeFound, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			spec := told(goalSpec(v1alpha1.TaskInvariant, tracking, c.formula, 2), task.Known{Reach: task.Reach{Sets: proof.Reach{c.reach}}})
			got := observe(t.Context(), t, spec).want(t, c.want).names("reach/")
			if (len(got) > 0) != c.searched {
				t.Errorf("the search for reach ran %q", got)
			}
		})
	}
}

func TestWitnessesThatAreHandedOnAreNotTrusted(t *testing.T) {
	witness := func(input int64, modes int) task.Proposal {
		mode := proof.Mode{Inputs: []model.Piecewise{model.Smooth(poly.Int(input))}}
		return task.Proposal{Witnesses: proof.Witnesses{{Start: []model.Piecewise{{}}, Modes: slices.Repeat([]proof.Mode{mode}, modes)}}}
	}
	spec := &v1alpha1.BarrierSearchSpec{
		Model: v1alpha1.Model{System: tracking}, Quantifiers: "exists p.",
		Pairs: []v1alpha1.Pair{{From: "true", Avoid: "x[p] > 0", Timing: v1alpha1.TimingAfterStart}},
	}
	for want, proposal := range map[string]task.Proposal{
		"passed the exact checker":              witness(0, 1),
		"the input of p stays in the input set": witness(-1, 1),
		"deterministic, complete automaton":     witness(0, 2),
		"one witness for each":                  {},
	} {
		known := task.Known{Proposals: map[string][]task.Proposal{"pairs": {proposal}}}
		if got := observe(t.Context(), t, told(spec, known)).Message; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
