package covers

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Steer returns a run of at most so many steps in which the existential traces follow the table. It takes the starts,
// and the universal traces' inputs, from a sample. It ends where the table does: the formula then holds, come what may.
func (l *Layout) Steer(scaling *numeric.Scaling, sample []numeric.Point, steps int) (run []numeric.Point) {
	problem := l.setting.Problem
	states := problem.AllStates(len(problem.Prefix))
	var laws []*numeric.Function
	for _, v := range states {
		laws = append(laws, scaling.Function(v, problem.Law(v)))
	}
	var plan *cover.Plan
	for _, tree := range l.Pieces {
		if plan == nil {
			plan = tree.finder(scaling)(sample[0])
		}
	}
	findCell := l.Grid.finder(scaling)
	run = []numeric.Point{slices.Clone(sample[0])}
	for step := 0; plan != nil; {
		at := run[len(run)-1]
		for k, value := range l.Controls[plan.Control(step)] {
			v := l.Tabled()[k]
			at[v] = problem.Enclose(scaling.Scaled(v, value)).Low
		}
		step++
		if len(run) == steps {
			break
		}
		next := slices.Clone(sample[min(len(run), len(sample)-1)])
		for k, v := range states {
			next[v] = laws[k].At(at)
		}
		switch {
		case step < plan.Steps+plan.Period:
		case plan.Period > 0:
			step = plan.Steps
		default:
			plan, step = findCell(next), 0
		}
		if plan != nil {
			run = append(run, next)
		}
	}
	return run
}

// finder returns a function that gives the plan of the leaf which has a scaled point, or nil.
func (t Tree) finder(scaling *numeric.Scaling) func(numeric.Point) *cover.Plan {
	var coordinates []func(numeric.Point) float64
	for _, form := range t.Coordinates {
		coordinates = append(coordinates, valueOf(scaling, form))
	}
	return func(at numeric.Point) *cover.Plan {
		point := make([]float64, len(coordinates))
		for k, coordinate := range coordinates {
			point[k] = coordinate(at)
		}
		// A point on a cut belongs to the upper half, which comes later.
		for _, leaf := range slices.Backward(t.Leaves) {
			if leaf.has(point) {
				return leaf.Plan
			}
		}
		return nil
	}
}

func valueOf(scaling *numeric.Scaling, form poly.Poly) func(numeric.Point) float64 {
	return scaling.Output(model.Output{Value: model.Smooth(form)})
}

func (l Leaf) has(point []float64) bool {
	for k, side := range l.Box {
		rounding := numeric.Tolerance * max(1, math.Abs(point[k]))
		if point[k] < side.Low-rounding || point[k] > side.High+rounding {
			return false
		}
	}
	return true
}
