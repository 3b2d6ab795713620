package finite_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

// repeated joins the copies of a format for 1 up to a count.
func repeated(format string, count int) string {
	texts := make([]string, count)
	for k := range texts {
		texts[k] = fmt.Sprintf(format, k+1)
	}
	return strings.Join(texts, " && ")
}

// allocated returns the bytes that a function allocates, kept or not.
func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// decide does what a check does for a universal first block, within other limits.
func decide(m *finite.Model) error {
	graphs := make([]*finite.Graph, len(m.Problem.Prefix))
	for trace := range graphs {
		space, err := m.Explore(trace)
		if err != nil {
			return err
		}
		graphs[trace] = &space.Graph
	}
	tower := m.Tower(m.Meter, graphs)
	finite.FindKnot(m.Meter, tower.Violations(tower.BlockEnd(0, false), nil))
	return m.Err()
}

func TestAllThatGrowsIsCounted(t *testing.T) {
	const bytes, mostAllocated = 4 << 20, 48 << 20
	for name, c := range map[string]struct {
		problem fixture.Problem
		work    int64
		want    error
	}{
		"the edges of one state": {fixture.Problem{
			Dynamics: "x' = 100*a + b", Inputs: "a in 0..29 && b in 0..99 && u in 0..29 && v in 0..99", Initial: "x == 0",
			Formula: "forall p. forall q. G x[p] + 100*u[p] + v[p] >= -x[q]",
		}, 1 << 28, finite.ErrTooWide},
		"the rest of a move": {fixture.Problem{
			Dynamics: "x' = u", Inputs: "u in 0..39", Initial: "x == 0",
			Formula: "forall p. forall q. forall r. " + repeated("(X x[p] + x[q] + x[r] > %[1]d || X x[p] > %[1]d)", 6) + " -> G x[p] >= 0",
		}, 1 << 28, finite.ErrTooWide},
		"targets that need no arc": {fixture.Problem{
			Dynamics: "x' = u", Inputs: "u in 0..19 && v in 0..9", Initial: "x == 0",
			Formula: "forall p. forall q. forall r. exists s. x[s] + v[p] + v[q] + v[r] >= 0 || X x[s] + x[p] + x[q] + x[r] >= 0",
		}, 1 << 21, finite.ErrTooLong},
		"what the tableau remembers": {fixture.Problem{
			Dynamics: "x' = x", Inputs: "all(u[i] in {0, 1} for i in 1..5)", Initial: "x == 0",
			Formula: "forall p. forall q. !(" + repeated("(u[%[1]d][p] == 0 || X x[p] >= 0) && (u[%[1]d][q] == 0 || X x[p] >= 0)", 5) +
				" && " + repeated("(x[p] < %d || X x[p] >= 0)", 60) + " && X x[p] < 0)",
		}, 1 << 28, finite.ErrTooWide},
	} {
		m, err := compile(t, finite.Limits{Work: c.work, Bytes: bytes}, c.problem)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if taken := allocated(func() { err = decide(m) }); !errors.Is(err, c.want) || taken > mostAllocated {
			t.Errorf("%s: got %v after %d MiB, want %v", name, err, taken>>20, c.want)
		}
	}
}

func TestListingMakesNoEndlessNumbers(t *testing.T) {
	for initial, want := range map[string]error{
		"floor(x[1]) == 3 && all(floor(x[i + 1]) == floor(x[i])^16 for i in 1..5)": finite.ErrTooLarge,
		"x[1] <= 1 && all(x[i + 1] <= 2^500*x[i] for i in 1..999)":                 finite.ErrNotFinite,
	} {
		problem := fixture.Problem{Dynamics: "x'[i] = x[i] for i in 1..1000", Initial: initial, Formula: "forall p. G x[1][p] >= 0"}.Compile(t)
		var err error
		taken := allocated(func() { _, err = finite.New(finite.NewMeter(t.Context(), finite.CheckLimits), problem) })
		if !errors.Is(err, want) || taken > 128<<20 {
			t.Errorf("%s: got %.100v after %d MiB, want %v", initial, err, taken>>20, want)
		}
	}
}
