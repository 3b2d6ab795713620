package oracle

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

var verdicts = map[bool]v1alpha1.Verdict{true: v1alpha1.Verified, false: v1alpha1.Violated}

// algebraic has every method but FiniteState, which would decide all these systems before the others are tried.
var algebraic = []v1alpha1.Method{
	v1alpha1.MethodPairBarriers, v1alpha1.MethodCommonBarrier, v1alpha1.MethodStrategies, v1alpha1.MethodRabin, v1alpha1.MethodInvariants,
	v1alpha1.MethodRanks, v1alpha1.MethodCounterexample, v1alpha1.MethodNegation, v1alpha1.MethodReachability,
}

// verify keeps to degree 1, since a finite system needs no more and an open one would try every degree.
func verify(spec *v1alpha1.HyperVerificationSpec) *plan.Conclusion {
	ctx, cancel := context.WithTimeout(context.Background(), map[bool]time.Duration{false: time.Minute, true: 2 * time.Second}[property.Soaking()])
	defer cancel()
	spec.Search.MaxDegree = 1
	spec.Search.Methods = algebraic
	conclusion, _ := local.Verify(ctx, spec, nil)
	return conclusion
}

func (c claim) class() string {
	var blocks []string
	for _, exists := range slices.Compact(slices.Clone(c.exists)) {
		blocks = append(blocks, map[bool]string{true: "exists*", false: "forall*"}[exists])
	}
	return fmt.Sprintf("%-24s %-9s %-9s", strings.Join(blocks, " "), map[bool]string{true: "Restrict", false: "Prove"}[c.restrict], verdicts[c.holds()])
}

func TestVerdictsAgreeWithBruteForce(t *testing.T) {
	agreeWithBruteForce(t, 60, func(d property.Dice) (claim, *v1alpha1.HyperVerificationSpec) {
		c := randomClaim(d)
		return c, c.spec()
	})
}

func agreeWithBruteForce(t *testing.T, runs int, draw func(property.Dice) (claim, *v1alpha1.HyperVerificationSpec)) {
	type tally struct{ decided, all int }
	classes := map[string]tally{}
	property.Check(t, runs, 5000, func(d property.Dice) {
		c, spec := draw(d)
		count := 1
		switch got := verify(spec); {
		case got.Verdict == v1alpha1.Inconclusive && got.Reason != plan.ReasonProofRejected:
			count = 0
			t.Logf("open: %v %+v %s", c.holds(), spec.Model, spec.Formula)
		case got.Verdict != verdicts[c.holds()]:
			d.Fatalf("%+v is %v, but got %s: %s", spec, c.holds(), got.Verdict, got.Message)
		}
		for _, class := range []string{c.class(), "all"} {
			classes[class] = tally{classes[class].decided + count, classes[class].all + 1}
		}
	})
	for _, class := range slices.Sorted(maps.Keys(classes)) {
		n := classes[class]
		if t.Logf("%s %d of %d decided", class, n.decided, n.all); 5*n.decided < 4*n.all && (property.Soaking() || class == "all") {
			t.Errorf("%s: less than 80%% were decided", class)
		}
	}
}
