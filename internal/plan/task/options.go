package task

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

const (
	defaultTimeout = 5 * time.Minute
	// DefaultMaxDegree is that of a manifest which gives none.
	DefaultMaxDegree = 6
	// QuickDegree is where the first round of tasks stops, so that no method waits for all the degrees of another.
	QuickDegree = 2
)

// Timeout returns how long one search may run.
func Timeout(options v1alpha1.SearchOptions) time.Duration {
	if options.Timeout == nil {
		return defaultTimeout
	}
	return options.Timeout.Duration
}

// Degrees returns the lowest and highest degree of barrier to try.
func Degrees(options v1alpha1.SearchOptions) (low, high int, err error) {
	low = max(int(options.MinDegree), 1)
	high = cmp.Or(int(options.MaxDegree), max(DefaultMaxDegree, low))
	if high < low {
		return 0, 0, &model.Error{Field: "spec.search.maxDegree", Cause: fmt.Sprintf("%d is below minDegree, %d", high, low)}
	}
	return low, high, nil
}

// FirstDegree returns the highest degree of the first round of tasks. Those that fail are tried again up to high.
func FirstDegree(low, high int) int { return min(max(low, QuickDegree), high) }

// Allows reports whether a method may be tried.
func Allows(options v1alpha1.SearchOptions, method v1alpha1.Method) bool {
	return len(options.Methods) == 0 || slices.Contains(options.Methods, method)
}
