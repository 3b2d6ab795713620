package search

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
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
			value := r.Substitute(poly.Variable(v))
			if value.Degree() > 0 {
				return nil, false
			}
			point[k] = value.Coefficient(poly.One)
		}
		points = append(points, point)
	}
	return points, true
}

var errNotFinite = errors.New("runs visit more than a few states")

// finiteReach lists the states that runs visit, breadth first.
func finiteReach(ctx context.Context, s *searcher, _ reachBudget) (model.Set, error) {
	system := &s.claim.System
	queue, fewStarts := s.points(ctx, s.plant().Starts(), system.StateVars(0))
	inputs, fewInputs := s.points(ctx, s.plant().InputSet, system.InputVars(0))
	if !fewStarts || !fewInputs {
		return model.Everything(), errNotFinite
	}
	var visited []model.Set
	for ; len(queue) > 0; queue = queue[1:] {
		var equations []model.Set
		for i, value := range queue[0] {
			if poly.Constant(value).Bits() > maxFiniteBits {
				return model.Everything(), errNotFinite
			}
			equations = append(equations, model.Smooth(poly.Constant(value)).Defines(system.State(0, i)))
		}
		state := model.And(equations...)
		if slices.ContainsFunc(visited, state.Equal) {
			continue
		}
		visited = append(visited, state)
		if len(visited) > maxFinitePoints {
			return model.Everything(), errNotFinite
		}
		for _, input := range inputs {
			next, isRational := successor(ctx, system, queue[0], input)
			if !isRational {
				return model.Everything(), errNotFinite
			}
			queue = append(queue, next)
		}
	}
	return model.Or(visited...), nil
}

func successor(ctx context.Context, system *model.System, state, input []*big.Rat) (next []*big.Rat, isRational bool) {
	var box proof.Box
	for _, value := range slices.Concat(state, input) {
		box = append(box, interval.Exactly(value))
	}
	values, err := box.Enclose(ctx, system, system.PlantOf(0).Dynamics...)
	for _, x := range values {
		isRational = err == nil && x.IsExact()
		if !isRational {
			break
		}
		next = append(next, x.Low)
	}
	return next, isRational
}
