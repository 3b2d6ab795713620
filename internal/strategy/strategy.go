// Package strategy is the shape that every family of search shares: a table of named strategies with one
// signature. Each leaves a span in the trace, and can be switched off by name.
package strategy

import (
	"context"
	"iter"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// Strategy is one way to attack a family's problem. A budget counts work, such as degrees or rounds, and never
// time, so that the result is the same on every machine.
type Strategy[Problem, Budget, Result any] struct {
	// Name starts with the family, as in "invariant/bounds". Rows may share one, such as one method at two degrees.
	Name string
	// Applies says whether the strategy is worth running now. If it is nil, it always is.
	Applies func(Problem, Budget) bool
	Run     func(context.Context, Problem, Budget) (Result, error)
}

// Try runs the strategy in a span.
func (s Strategy[Problem, Budget, Result]) Try(ctx context.Context, problem Problem, budget Budget, details ...slog.Attr) (Result, error) {
	span := trace.Start(ctx, trace.Strategy, s.Name, details...)
	result, err := s.Run(ctx, problem, budget)
	span.End(err)
	return result, err
}

// Table lists the strategies of a family in the order in which they are tried.
type Table[Problem, Budget, Result any] []Strategy[Problem, Budget, Result]

// Applicable yields the strategies that are switched on and apply. Each is asked only when its turn comes, so it
// sees what the earlier ones have found.
func (t Table[Problem, Budget, Result]) Applicable(ctx context.Context, problem Problem, budget Budget) iter.Seq[Strategy[Problem, Budget, Result]] {
	return func(yield func(Strategy[Problem, Budget, Result]) bool) {
		for _, row := range t {
			applies := IsOn(ctx, row.Name) && (row.Applies == nil || row.Applies(problem, budget))
			if applies && !yield(row) {
				return
			}
		}
	}
}

// Names lists each name of the table once.
func (t Table[Problem, Budget, Result]) Names() (names []string) {
	for _, row := range t {
		if !slices.Contains(names, row.Name) {
			names = append(names, row.Name)
		}
	}
	return names
}

// Only returns a context in which just the named strategies of this table run. Other tables are not affected.
func (t Table[Problem, Budget, Result]) Only(ctx context.Context, names ...string) context.Context {
	others := slices.DeleteFunc(t.Names(), func(name string) bool { return slices.Contains(names, name) })
	return Without(ctx, others...)
}

type offKey struct{}

// Without returns a context in which the named strategies are switched off too.
func Without(ctx context.Context, names ...string) context.Context {
	off, _ := ctx.Value(offKey{}).([]string)
	return context.WithValue(ctx, offKey{}, slices.Concat(off, names))
}

// IsOn reports whether the context leaves a strategy switched on.
func IsOn(ctx context.Context, name string) bool {
	off, _ := ctx.Value(offKey{}).([]string)
	return !slices.Contains(off, name)
}
