package search

import (
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestAWitnessLooksAheadOnlyWhereItMust(t *testing.T) {
	const unit = "-1 <= w <= 1"
	filter := v1alpha1.System{Dynamics: []string{"x' = x/2 + w"}, Inputs: unit, Initial: "-2 <= x <= 2"}
	flagged := v1alpha1.System{Dynamics: []string{"x' = x/2 + w", "flag' = flag"}, Inputs: unit, Initial: "x == 0 && -1 <= flag <= 1"}
	for name, c := range map[string]struct {
		kind     v1alpha1.TaskKind
		system   v1alpha1.System
		formula  string
		foresees string
	}{
		"a copy will do": {v1alpha1.TaskRank, filter, "forall p. exists q. F x[q] > 1 <-> F x[p] > 1", ""},
		"a lead of three": {
			v1alpha1.TaskStrategies, filter, "forall p. exists q. G (x[q] > 1 <-> X X X x[p] > 1)", "the inputs of p, 3 steps ahead, as in w'''[p]",
		},
		"a restricted domain": {
			v1alpha1.TaskRank, v1alpha1.System{Dynamics: []string{"x' = x + w"}, Inputs: unit, Domain: "-3 <= x <= 3", DomainPolicy: v1alpha1.DomainRestrict},
			"forall p. exists q. G x[q] == x'[p]", "the inputs of p, 1 step ahead, as in w'[p]",
		},
		"noise that acts later than the secret": {
			v1alpha1.TaskInvariant, v1alpha1.System{Dynamics: []string{"o' = h + m", "m' = n"}, Inputs: "-1 <= h <= 1 && n in Real", Initial: "o == 0"},
			"forall p. exists q. G (h[q] == 0 && o[q] == o[p])", "the inputs of p, 1 step ahead, as in h'[p]",
		},
		"which comes first": {
			v1alpha1.TaskRank, flagged, "forall p. exists q. flag[q] > 0 <-> (x[p] >= -1 U x[p] > 1)", "whether ((x[p] >= -1) U (x[p] > 1)) holds, as prophecy1[p], which is 1 or 0",
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := observe(t.Context(), t, goalSpec(c.kind, c.system, c.formula, 2)).want(t, v1alpha1.OutcomeFound)
			if got := strings.Join(o.Witnesses[0].Foresees, "; "); got != c.foresees {
				t.Errorf("it foresees %q, want %q", got, c.foresees)
			}
		})
	}
}

func TestANegationLooksAheadToo(t *testing.T) {
	system := v1alpha1.System{Dynamics: []string{"x' = w"}, Inputs: "-1 <= w <= 1", Initial: "-1 <= x <= 1"}
	spec := goalSpec(v1alpha1.TaskInvariant, system, "exists p. forall q. F x[q] != x'[p]", 2)
	spec.Goal.Negate = true
	if o := observe(t.Context(), t, spec).want(t, v1alpha1.OutcomeFound); o.Piece.Whole.Negation.Foresight == nil {
		t.Errorf("got %+v", o.Witnesses)
	}
}
