package controllers

import (
	"context"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

func TestLargeChecksTakeTurns(t *testing.T) {
	const small, large = 1 << 20, 100 << 20
	store := func(ctx context.Context, bytes int) (leave func(), err error) {
		wait, leave := largeTurn(ctx)
		for range 2 {
			meter := finite.NewMeter(finite.WithTurns(ctx, wait), finite.CheckLimits)
			meter.Store(bytes)
			err = errors.Join(err, meter.Err())
		}
		return leave, err
	}
	leave, err := store(t.Context(), large)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := store(t.Context(), small); err != nil {
		t.Errorf("a small check gets %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	late, err := store(ended, large)
	if late(); !errors.Is(err, context.Canceled) || len(largeChecks) != 1 {
		t.Errorf("a second large check gets %v, and leaves %d inside", err, len(largeChecks))
	}
	if leave(); len(largeChecks) != 0 {
		t.Error("the room is not given up")
	}
}
