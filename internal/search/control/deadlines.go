package control

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
)

var errOtherCharts = errors.New("the formula without its deadlines needs other charts")

func hasLongDeadline(s *Search, budget reach.Budget) bool {
	return hasWinningRun(s, budget) && hasFewStates(s) && s.setting.Automaton.States > maxGameAutomaton && hasWindow(s.product.Problem.Body)
}

func hasWindow(f *automaton.Formula) bool {
	return f != nil && (f.Op == automaton.OpBoundedUntil || hasWindow(f.Left) || hasWindow(f.Right))
}

// timeless drops the windows of a formula. F[0,k] becomes F, and a window that opens later makes it G F. So G[0,k]
// becomes G, and G[j,k] becomes F G.
func timeless(f *automaton.Formula) *automaton.Formula {
	if !hasWindow(f) {
		return f
	}
	left, right := timeless(f.Left), timeless(f.Right)
	if f.Op != automaton.OpBoundedUntil {
		return automaton.Binary(f.Op, left, right)
	}
	until := automaton.Binary(automaton.OpUntil, left, right)
	if f.Window.First > 0 && left.Op == automaton.OpTrue {
		return automaton.Unary(automaton.OpGlobally, until)
	}
	return until
}

// byTimelessGame wins the game with no deadlines, whose automaton is small. It goes to each goal as fast as it
// can, so its table may well be in time.
func byTimelessGame(ctx context.Context, s *Search, budget reach.Budget) (*cover.Cover, error) {
	problem := *s.product.Problem
	problem.Body = timeless(problem.Body)
	violations, err := automaton.Translate(ctx, automaton.Not(problem.Body))
	if err != nil {
		return nil, err
	}
	argument := &proof.Argument{Automaton: violations.WithFreshStart(), Witnesses: s.product.Argument.Witnesses, Cover: s.product.Argument.Cover}
	relaxed, err := New(ctx, s.prover, argument.Product(&problem), s.menu)
	if err != nil {
		return nil, err
	}
	// The automaton has a state for each step that it counts.
	relaxed.deadline = s.setting.Automaton.States
	isSame := func(a, b cover.Start) bool { return a.Chart.Set().Equal(b.Chart.Set()) }
	if !slices.Equal(relaxed.charted.States, s.charted.States) || !slices.EqualFunc(relaxed.charted.Starts, s.charted.Starts, isSame) {
		return nil, errOtherCharts
	}
	if !isSmall(relaxed, budget) {
		return nil, errNoMethod
	}
	found, err := byGame(ctx, relaxed, budget)
	if err != nil {
		return nil, err
	}
	found.Charts, found.Edges = s.charted.Charts, s.charted.Edges
	if err := found.Check(ctx, s.setting); err != nil {
		return nil, fmt.Errorf("the table that was found with no deadlines misses one: %w", err)
	}
	return found, nil
}
