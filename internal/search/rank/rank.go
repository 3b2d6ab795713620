// Package rank finds ranking functions for the accepting loops that invariants leave open.
//
// The strategies of a table propose functions. Floating point shapes each into a rank, which is then proved.
package rank

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// ErrNone says that some loop has no rank.
var ErrNone = errors.New("no ranking function was found")

// Close adds ranks to the product's argument until no loop is open, and returns what they claim. Each
// claim has been proved from the search's present sets.
func Close(ctx context.Context, s *invariant.Search, product *proof.Product, budget Budget) (claims []proof.Query, err error) {
	argument := product.Argument
	for {
		remainder, err := argument.Remainder(ctx)
		if err != nil {
			return nil, err
		}
		open := remainder.OpenLoops()
		if len(open) == 0 {
			return claims, nil
		}
		l, err := newLoop(ctx, s, product, remainder, open[0])
		if err != nil {
			return nil, err
		}
		result, found := l.rank(ctx, budget)
		if !found || len(argument.Ranks) == proof.MaxBarriers {
			return nil, fmt.Errorf("%w for the loop on %s", ErrNone, product.Problem.Describe(argument.Automaton, l.accepting))
		}
		argument.Ranks = append(argument.Ranks, result.rank)
		claims = append(claims, result.claims...)
	}
}

// loop is one component in which an accepting run could stay.
type loop struct {
	*invariant.Search
	product *proof.Product
	// states, edges, and the accepting ones among those, are numbered as in the argument's automaton.
	states, edges, accepting []int
	// steps lists, by edge of the automaton, the cases of a step along it that stays in the loop.
	steps [][]*numeric.Region
	// samples holds some points of those cases.
	samples [][]numeric.Point
	// guessed lists the functions that have been tried for all states alike.
	guessed []model.Piecewise
}

func newLoop(ctx context.Context, s *invariant.Search, product *proof.Product, remainder *proof.Remainder, open []int) (*loop, error) {
	isAccepting := remainder.IsAccepting()
	accepting := slices.DeleteFunc(slices.Clone(open), func(k int) bool { return !isAccepting[k] })
	edges := product.Argument.Automaton.Edges
	l := &loop{
		Search:    s,
		product:   product,
		edges:     distinct(remainder.Original(open)),
		accepting: distinct(remainder.Original(accepting)),
		steps:     make([][]*numeric.Region, len(edges)),
		samples:   make([][]numeric.Point, len(edges)),
	}
	for _, i := range l.edges {
		l.states = append(l.states, edges[i].From)
		cases, err := s.Cases(ctx, edges[i].From, l.staying(i)...)
		if err != nil {
			return nil, err
		}
		for _, r := range cases {
			if points := r.Points(); len(points) > 0 {
				l.steps[i] = append(l.steps[i], r)
				l.samples[i] = append(l.samples[i], points...)
			}
		}
	}
	l.states = distinct(l.states)
	return l, nil
}

func distinct(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }

func (l *loop) automaton() *automaton.Automaton { return l.product.Argument.Automaton }

func (l *loop) alwaysAccepts() bool { return len(l.accepting) == len(l.edges) }

// guard returns the letters on which some of the edges can be taken.
func (l *loop) guard(edges []int) model.Set {
	var guards []model.Set
	for _, i := range edges {
		guards = append(guards, l.product.Problem.Guard(l.automaton().Edges[i].Guard))
	}
	return model.Or(guards...)
}

// rank returns what the first strategy to succeed has found.
func (l *loop) rank(ctx context.Context, budget Budget) (proved, bool) {
	for row := range strategies.Applicable(ctx, l, budget) {
		result, err := row.Try(ctx, l, budget, slog.Int("edges", len(l.edges)), slog.Int("accepting", len(l.accepting)))
		if err == nil || ctx.Err() != nil {
			return result, err == nil
		}
	}
	return proved{}, false
}
