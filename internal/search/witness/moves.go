package witness

import (
	"context"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// move is one step of a descent.
type move struct {
	assignments assignments
	// source is the name of the row that made it.
	source string
}

// target is the problem of a source of moves: some variables of an existential trace that need values.
type target struct {
	*synthesis
	trace int
	vars  []poly.Var
	scope scope
	// rest is the equilibrium, in the scopes that have one.
	rest numeric.Point
}

type scope int

const (
	oneVariable scope = iota
	statesOrInputs
	wholeTrace
	firstEquilibrium
	laterEquilibrium
)

func isOneVariable(t target, _ budget) bool { return t.scope == oneVariable }

func isWholeTrace(t target, _ budget) bool { return t.scope == wholeTrace }

func mayFollow(t target, b budget) bool { return t.trace > 0 && !isAtRest(t, b) }

// eachValue makes a move of each value of a target's one variable.
func (t target) eachValue(values []model.Piecewise) (all []assignments) {
	for _, f := range values {
		all = append(all, assignments{{Var: t.vars[0], Value: f}})
	}
	return all
}

// targets lists what the sources are asked about for one trace, in the order in which descents try the moves.
func (s *synthesis) targets(ctx context.Context, trace int) (all []target) {
	add := func(vars []poly.Var, scope scope, rest numeric.Point) {
		all = append(all, target{s, trace, vars, scope, rest})
	}
	for _, v := range slices.DeleteFunc(s.varsOf(trace), s.Lacks) {
		add([]poly.Var{v}, oneVariable, nil)
	}
	add(s.StateVars(trace), statesOrInputs, nil)
	add(s.InputVars(trace), statesOrInputs, nil)
	add(s.varsOf(trace), wholeTrace, nil)
	scope := firstEquilibrium
	for _, rest := range s.equilibria(ctx, trace) {
		add(s.varsOf(trace), scope, rest)
		scope = laterEquilibrium
	}
	return all
}

// listMoves asks each source about each target, and keeps the moves that are new.
func (s *synthesis) listMoves(ctx context.Context, b budget) (moves []move) {
	var targets []target
	for _, trace := range s.Existential() {
		targets = append(targets, s.targets(ctx, trace)...)
	}
	for _, t := range targets {
		for row := range moveSources.Applicable(ctx, t, b) {
			span := trace.Start(ctx, trace.Strategy, row.Name, slog.Int("variables", len(t.vars)))
			before := len(moves)
			listed, err := row.Run(ctx, t, b)
			for _, changes := range listed {
				isKnown := slices.ContainsFunc(moves, func(m move) bool { return m.assignments.equal(changes) })
				if len(changes) > 0 && !isKnown {
					moves = append(moves, move{changes, row.Name})
				}
			}
			span.Add(slog.Int("new moves", len(moves)-before))
			if err != nil {
				span.End(err)
			} else {
				span.EndAs(listedMoves)
			}
		}
	}
	return moves
}

// listedMoves is the outcome of a source. Whether its moves were of use is in the span of the strategy that took them.
const listedMoves = "listed"
