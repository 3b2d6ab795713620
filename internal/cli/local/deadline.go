package local

import (
	"context"
	"time"
)

// grace is how long after the deadline the plan may take to say what was left open.
const grace = 600 * time.Millisecond

// Graceful returns a context that ends a little after ctx does.
func Graceful(ctx context.Context) (context.Context, context.CancelFunc) { return later(ctx, grace) }

func later(ctx context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
	delayed, stop := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(delay, stop) })
	return delayed, func() {
		forget()
		stop()
	}
}

// Await returns what work does, or at once the context's error if that ends first. Work is then left to wind down.
func Await[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	var own T
	ended := make(chan error, 1)
	go func() {
		var err error
		own, err = work()
		ended <- err
	}()
	select {
	case err = <-ended:
		return own, err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}
