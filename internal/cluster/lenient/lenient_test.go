package lenient

import (
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"pgregory.net/rapid"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

func TestThePatternAdmitsOnlyWhatParses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(QuantityPattern).Draw(t, "quantity")
		if _, err := resource.ParseQuantity(text); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	})
	for _, text := range []string{"500m", "2Gi", "2e9", "1.5G", "+.5", "2.", "1E", "1E+03", "-1", "100n"} {
		if !quantity.MatchString(text) {
			t.Errorf("%q is refused", text)
		}
	}
}

func TestDecodeNamesEachFlawAndKeepsTheRest(t *testing.T) {
	var stored unstructured.Unstructured
	if err := stored.UnmarshalJSON([]byte(`{"kind":"BarrierSearch","metadata":{"name":"flawed"},
		"spec":{"quantifiers":"forall p.","search":{"parallelism":4294967297,"maxDegree":3},
			"solver":{"resources":{"limits":{"cpu":2,"memory":"2e9."},"requests":{"cpu":"1e-999999999","memory":"` + strings.Repeat("9", 1000) + `"}}}},
		"status":{"outcome":"Found","time":"soon","conditions":[{"lastTransitionTime":"2026-01-01t00:00:00z"}]}}`)); err != nil {
		t.Fatal(err)
	}
	bs, flaws, err := Decode[v1alpha1.BarrierSearch](&stored)
	if err != nil {
		t.Fatal(err)
	}
	var fields []string
	for _, flaw := range flaws {
		fields = append(fields, flaw.Field)
	}
	want := []string{
		"spec.solver.resources.limits.memory", "spec.solver.resources.requests.cpu", "spec.solver.resources.requests.memory",
		"spec.search.parallelism", "status.conditions", "status.time",
	}
	if !slices.Equal(fields, want) {
		t.Errorf("the flaws are in %v, want %v", fields, want)
	}
	if bs.Name != "flawed" || bs.Spec.Search.MaxDegree != 3 || bs.Spec.Solver.Resources.Limits.Cpu().Value() != 2 || bs.Status.Outcome != v1alpha1.OutcomeFound {
		t.Errorf("what is left is %+v", bs)
	}
	if _, kept, _ := unstructured.NestedString(stored.Object, "status", "time"); !kept {
		t.Error("the stored object was changed")
	}
}
