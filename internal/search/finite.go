package search

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Bounds on listing a finite system. Each state multiplies the cases of every obligation, for each trace.
const (
	maxFinitePoints = 16
	maxFiniteBits   = 64
)

// points lists the members of a set, if equalities fix the variables in each of a few cases.
func (s *searcher) points(ctx context.Context, set model.Set, vars []poly.Var) (points [][]*big.Rat, finite bool) {
	cases, err := s.Scaling.Region().Cases(ctx, set)
	if err != nil || len(cases) > maxFinitePoints {
		return nil, false
	}
	for _, r := range cases {
		if len(r.Free(vars)) > 0 {
			return nil, false
		}
		point := make([]*big.Rat, len(vars))
		for k, v := range vars {
			point[k] = r.Substitute(poly.Variable(v)).Coefficient(poly.One)
		}
		points = append(points, point)
	}
	return points, true
}

// finiteReach returns the states that runs visit if they are few, and otherwise everything.
func (s *searcher) finiteReach(ctx context.Context) model.Set {
	system := &s.claim.System
	queue, fewStarts := s.points(ctx, system.Starts(), system.StateVars(0))
	inputs, fewInputs := s.points(ctx, system.InputSet, system.InputVars(0))
	if !fewStarts || !fewInputs {
		return model.Everything()
	}
	var visited []model.Set
	for ; len(queue) > 0; queue = queue[1:] {
		var equations []model.Set
		for i, value := range queue[0] {
			if poly.Constant(value).Bits() > maxFiniteBits {
				return model.Everything()
			}
			equations = append(equations, model.Smooth(poly.Constant(value)).Defines(system.State(0, i)))
		}
		state := model.And(equations...)
		if slices.ContainsFunc(visited, state.Equal) {
			continue
		}
		if visited = append(visited, state); len(visited) > maxFinitePoints {
			return model.Everything()
		}
		for _, input := range inputs {
			at, next := slices.Concat(queue[0], input), make([]*big.Rat, len(system.States))
			for i, f := range system.Dynamics {
				next[i] = f.Eval(func(v poly.Var) *big.Rat { return at[v] })
			}
			queue = append(queue, next)
		}
	}
	return model.Or(visited...)
}
