package finite

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// patience ends a search that hangs.
const patience = 5 * time.Minute

var verdicts = map[bool]v1alpha1.Verdict{true: v1alpha1.Verified, false: v1alpha1.Violated}

// manifest is the instance as a file for verify.
func (i instance) manifest() string {
	spec, err := yaml.Marshal(struct {
		Spec *v1alpha1.HyperVerificationSpec `json:"spec"`
	}{i.spec})
	if err != nil {
		return err.Error()
	}
	return "apiVersion: hyperbarrier.dev/v1alpha1\nkind: HyperVerification\nmetadata: {name: random}\n" + string(spec)
}

// Each seed is a subtest, and none is drawn again: one that the oracle cannot decide is a failure too.
func TestFiniteSystemsAreDecidedAsTheOracleDoes(t *testing.T) {
	count, limit := 40, size{states: map[int]int{2: 20, 3: 8}, inputs: []int{1, 2, 2, 2, 2, 2, 3, 3}}
	if property.Soaking() {
		count, limit.states = 1000, map[int]int{2: 50, 3: 20}
	}
	tally := map[string]int{}
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			i := randomInstance(seed, limit)
			j := judge(i.claim)
			if !j.decided {
				t.Fatalf("the oracle ran out of memory on\n%s", i.manifest())
			}
			want := verdicts[j.holds]
			for _, class := range i.classes(j) {
				tally[class]++
			}
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			i.spec.Search.Methods = []v1alpha1.Method{v1alpha1.MethodFiniteState}
			if got, _ := local.Verify(ctx, i.spec, nil); got.Verdict != want {
				t.Errorf("want %s, and got %s: %s\n%s", want, got.Verdict, got.Message, i.manifest())
			}
		})
	}
	for _, class := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%4d %s", tally[class], class)
	}
	for _, verdict := range verdicts {
		if tally["all"] == count && 4*tally[string(verdict)] < count {
			t.Errorf("less than a quarter are %s", verdict)
		}
	}
}

// classes names the tallies in which an instance counts.
func (i instance) classes(j judgement) []string {
	verdict := string(verdicts[j.holds])
	classes := []string{"all", verdict, "prefix " + i.shape() + ", " + verdict}
	first := i.prefix[0].system
	for class, applies := range map[string]bool{
		"with foresight":      j.foresight,
		"with two systems":    len(i.spec.Systems) > 0,
		"with a bystander":    strings.Contains(i.manifest(), "v in 0..1"),
		"with over 25 states": len(first.next) > 25,
		"with dead ends":      first.restrict && !slices.Equal(first.alive(), first.domain),
		"with no trace":       len(first.runs().starts) == 0,
	} {
		if applies {
			classes = append(classes, class)
		}
	}
	return classes
}
