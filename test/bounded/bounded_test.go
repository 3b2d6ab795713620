package bounded

import (
	"context"
	"encoding/json"
	"flag"
	"maps"
	"slices"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// A bound is so much over or under the peak that simulation attains.
const margin = 0.1

const quickPlants, soakPlants = 1, 500

// openPlants is a smaller sample, for a test in which most plants are left open and so take all their time.
const openPlants = 30

var (
	plants    = flag.Int("plants", 0, "how many plants to draw, if not the usual number")
	firstSeed = flag.Int("seed", 0, "the seed of the first plant")
	limit     = flag.Duration("limit", 30*time.Second, "the time for each verdict under HYPERBARRIER_SOAK")
)

// share verifies a bound of each plant, at a factor of its peak, and returns the share that is decided.
func share(t *testing.T, factor float64, soakCount int, methods ...v1alpha1.Method) float64 {
	t.Helper()
	count, timeout := quickPlants, 5*time.Minute
	if property.Soaking() {
		count, timeout = soakCount, *limit
	}
	if *plants > 0 {
		count = *plants
	}
	type tally struct{ decided, all int }
	kinds, decided := map[string]tally{}, 0
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		p, peak := drawPlant(seed)
		spec := p.spec(factor * peak)
		spec.Search.Methods = methods
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		conclusion, _ := local.Verify(ctx, spec, nil)
		cancel()
		text, _ := json.Marshal(spec)
		own := kinds[p.kind]
		own.all++
		switch verdict := conclusion.Verdict; {
		case verdict == v1alpha1.Inconclusive:
			t.Logf("seed %d is open: %s", seed, text)
		// A bound over the peak may still be broken, by disturbances that the simulation did not try.
		case verdict == v1alpha1.Violated, verdict == v1alpha1.Verified && factor > 1:
			own.decided++
			decided++
		default:
			t.Errorf("seed %d is %s, and simulation attains %g: %s", seed, verdict, peak, text)
		}
		kinds[p.kind] = own
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		t.Logf("%-36s %d of %d decided", kind, kinds[kind].decided, kinds[kind].all)
	}
	return float64(decided) / float64(count)
}

func TestABoundOverThePeakIsDecided(t *testing.T) {
	if got := share(t, 1+margin, soakPlants); got < 0.95 {
		t.Errorf("%.1f%% are decided", 100*got)
	}
}

func TestABoundUnderThePeakIsRefuted(t *testing.T) {
	if got := share(t, 1-margin, soakPlants); got < 0.99 {
		t.Errorf("%.1f%% are refuted", 100*got)
	}
}

// TestAlgebraAloneLeavesHalfOpen shows that the plants are hard enough to measure Reachability by.
func TestAlgebraAloneLeavesHalfOpen(t *testing.T) {
	if !property.Soaking() {
		return
	}
	got := share(t, 1+margin, openPlants, v1alpha1.MethodPairBarriers, v1alpha1.MethodInvariants, v1alpha1.MethodRanks, v1alpha1.MethodCounterexample)
	if got > 0.5 {
		t.Errorf("%.1f%% are decided without Reachability", 100*got)
	}
}
