// Package branch shows a conjunction to be empty by branch and bound, or finds a point of it.
package branch

import (
	"context"
	"errors"
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// ErrUndecided says that the search gave up.
var ErrUndecided = errors.New("branch and bound gave up")

// SolutionError says that the conjunction is not empty.
type SolutionError struct {
	// Point has every state and input that the conjunction reads. Those that an equality defines are rounded, and the others exact.
	Point map[poly.Var]float64
}

func (*SolutionError) Error() string { return "the constraints have a solution" }

// ProveEmpty returns boxes that show the constraints cube[used[0]], cube[used[1]], ... to have no solution.
// The search encloses at most maxBoxes boxes, and at most as many again to do without the constraints that did not matter.
func ProveEmpty(ctx context.Context, system *model.System, cube []model.Constraint, maxBoxes int) (boxes *proof.Boxes, used []int, err error) {
	whole := define(system, cube)
	point := map[poly.Var]float64{}
	var undecided error
	for _, component := range whole.components() {
		s, err := whole.search(ctx, component, maxBoxes)
		var solution *SolutionError
		switch {
		case err == nil:
			s = whole.shortened(ctx, s, maxBoxes)
			return &s.boxes, s.kept, nil
		case errors.As(err, &solution):
			maps.Copy(point, solution.Point)
		case ctx.Err() != nil:
			return nil, nil, ctx.Err()
		default:
			undecided = err
		}
		maxBoxes -= s.enclosed
	}
	if undecided != nil {
		return nil, nil, undecided
	}
	return nil, nil, whole.solution(ctx, point)
}

// shortened searches again with only the constraints that closed a leaf or bounded the root, so that the fact serves more cubes.
func (c *conjunction) shortened(ctx context.Context, first *search, maxBoxes int) *search {
	var closing []int
	for k, i := range first.kept {
		if first.closes[k] {
			closing = append(closing, i)
		}
	}
	vars := c.freeIn(closing)
	needed := c.withDefinitions(closing)
	kept := first.kept
	root, empty, _ := expr.Bounds(ctx, c.system, c.pick(kept), vars)
	for k, i := range slices.Backward(first.kept) {
		if slices.Contains(needed, i) {
			continue
		}
		without := slices.Delete(slices.Clone(kept), k, k+1)
		if box, stillEmpty, err := expr.Bounds(ctx, c.system, c.pick(without), vars); err == nil && stillEmpty == empty && slices.Equal(box, root) {
			kept = without
		}
	}
	if len(kept) == len(first.kept) {
		return first
	}
	if second, err := c.search(ctx, kept, maxBoxes); err == nil {
		return second
	}
	return first
}

// solution completes a point of the free variables. One that it lacks is in no constraint but definitions, and is taken for 0.
func (c *conjunction) solution(ctx context.Context, point map[poly.Var]float64) error {
	definitions := map[poly.Var]model.Piecewise{}
	for v, d := range c.definitions {
		definitions[v] = model.Smooth(d.value)
	}
	builder := expr.NewBuilder(ctx, c.system, definitions)
	nodes := map[poly.Var]expr.Node{}
	for _, constraint := range c.cube {
		for _, v := range c.system.Leaves(constraint.Poly().Vars()) {
			nodes[v] = builder.Variable(v)
		}
	}
	tape, err := builder.Tape()
	if err != nil {
		return err
	}
	evaluator := tape.Evaluator()
	var box []interval.Float
	for _, v := range tape.Vars() {
		box = append(box, interval.Point(point[v]))
	}
	evaluator.Natural(box)
	for v, n := range nodes {
		point[v] = expr.Middle(evaluator.Value(n))
	}
	return &SolutionError{point}
}
