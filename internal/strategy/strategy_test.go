package strategy

import (
	"context"
	"errors"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

var errTooLarge = errors.New("too large")

// The problem is a number that each strategy changes, and the budget bounds it.
var table = Table[*int, int, int]{
	{Name: "count/double", Run: double},
	{Name: "count/halve", Applies: func(n *int, _ int) bool { return *n%2 == 0 }, Run: halve},
	{Name: "count/double", Run: double},
}

func double(_ context.Context, n *int, limit int) (int, error) {
	if 2**n > limit {
		return 0, errTooLarge
	}
	*n *= 2
	return *n, nil
}

func halve(_ context.Context, n *int, _ int) (int, error) {
	*n /= 2
	return *n, nil
}

func results(ctx context.Context, n, limit int) (all []int) {
	for row := range table.Applicable(ctx, &n, limit) {
		result, _ := row.Try(ctx, &n, limit)
		all = append(all, result)
	}
	return all
}

func TestARowAppliesByWhatEarlierRowsFound(t *testing.T) {
	if got := results(t.Context(), 3, 100); !slices.Equal(got, []int{6, 3, 6}) {
		t.Errorf("got %v", got)
	}
	if got := results(t.Context(), 3, 5); !slices.Equal(got, []int{0, 0}) {
		t.Errorf("with 3 never doubled, got %v", got)
	}
}

func TestStrategiesAreSwitchedOffByName(t *testing.T) {
	if got := results(Without(t.Context(), "count/halve"), 3, 100); !slices.Equal(got, []int{6, 12}) {
		t.Errorf("without halving, got %v", got)
	}
	only := table.Only(Without(t.Context(), "other/first"), "count/halve")
	if got := results(only, 4, 100); !slices.Equal(got, []int{2}) || IsOn(only, "other/first") || !IsOn(only, "other/second") {
		t.Errorf("with only halving, got %v", got)
	}
}

func TestEachTryLeavesASpanWithItsOutcome(t *testing.T) {
	recorder := trace.NewRecorder()
	results(Without(recorder.Attach(t.Context(), "test"), "count/halve"), 3, 10)
	var got []string
	for _, event := range recorder.Events() {
		got = append(got, event.Name+": "+event.Outcome)
	}
	if want := []string{"count/double: ok", "count/double: too large"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
