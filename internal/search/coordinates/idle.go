package coordinates

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

var errNoIdleStart = errors.New("found no start for the states that nothing reads")

// readVariables lists, by Coordinate.Index, the inputs and the cone of influence of the formula and the domains. A
// state that shares a condition of an initial set with that cone is in it too, so that the others start on their own.
func readVariables(problem *model.Problem) (indexes []int) {
	isRead := make([]bool, problem.Width())
	var queue []int
	indexesOf := func(vars []poly.Var) (all []int) {
		for _, leaf := range problem.Leaves(vars) {
			all = append(all, problem.Coordinate(leaf).Index)
		}
		return all
	}
	for _, set := range claims(problem) {
		queue = append(queue, indexesOf(set.Vars())...)
	}
	// feeds lists, by state, what must be read if it is.
	feeds := make([][]int, problem.Width())
	for _, plant := range problem.Plants {
		queue = append(queue, indexesOf(plant.Domain.Vars())...)
		for k, law := range plant.Dynamics {
			feeds[k] = append(feeds[k], indexesOf(law.Vars())...)
		}
		for _, condition := range plant.Initial.Conjuncts() {
			own := indexesOf(condition.Vars())
			for _, k := range own {
				feeds[k] = append(feeds[k], own...)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if k := queue[0]; !isRead[k] {
			isRead[k] = true
			queue = append(queue, feeds[k]...)
		}
	}
	// A system has at least one state.
	readsNone := !slices.Contains(isRead[:len(problem.States)], true)
	for k := range isRead {
		if isRead[k] || readsNone || k >= len(problem.States) {
			indexes = append(indexes, k)
		}
	}
	return indexes
}

// claims lists the sets of the formula.
func claims(problem *model.Problem) (sets []model.Set) {
	for _, atom := range problem.Atoms {
		sets = append(sets, atom.Set)
	}
	for _, premise := range problem.Premises {
		sets = append(sets, premise.Set)
	}
	return sets
}

// narrowed returns the wide problem without its idle states.
func (c *Change) narrowed() (*model.Problem, error) {
	narrow := *c.wide
	narrow.States = keptOf(c.kept, narrow.States)
	narrow.Plants = each(narrow.Plants, func(plant model.Plant) model.Plant {
		plant.Dynamics = keptOf(c.kept, plant.Dynamics)
		plant.Initial = plant.Initial.Relaxed(c.isKept)
		plant.Free = each(plant.Free, c.narrowVar)
		lacking := each(plant.Lacking, func(k int) int { return slices.Index(c.kept, k) })
		plant.Lacking = slices.DeleteFunc(lacking, func(k int) bool { return k < 0 })
		return plant
	})
	// The term of an idle state gives way to 0, so that the others keep their numbers.
	narrow.Terms = each(narrow.Terms, func(term model.Term) model.Term {
		if slices.ContainsFunc(term.Vars(), c.isIdle) {
			return model.Term{Kind: model.Shared}
		}
		return term
	})
	return mapped(narrow, c.narrow)
}

func (c *Change) isIdle(v poly.Var) bool { return !c.isKept(v) }

// keptOf picks from a list that has a member for each state.
func keptOf[T any](kept []int, list []T) (picked []T) {
	for _, k := range kept {
		if k < len(list) {
			picked = append(picked, list[k])
		}
	}
	return picked
}

// startOf writes the natural start of a trace in the given states. The idle ones take any point of the initial set.
func (c *Change) startOf(ctx context.Context, trace int, natural []model.Piecewise) ([]model.Piecewise, error) {
	wide, err := c.idleStart(ctx, trace)
	if err != nil {
		return nil, err
	}
	for k, f := range natural {
		wide[c.kept[k]] = f.Map(c.PolyBack)
	}
	return combinations(&c.given.System, c.basis.values, wide)
}

// idleStart has a member for each state of the wide problem, which is 0 unless that is idle.
func (c *Change) idleStart(ctx context.Context, trace int) ([]model.Piecewise, error) {
	// rounding is the scaled distance within which the point is moved to short numbers.
	const rounding = 0.5
	start := make([]model.Piecewise, len(c.wide.States))
	if !c.drops() {
		return start, nil
	}
	idle := slices.DeleteFunc(c.wide.StateVars(0), c.isKept)
	cases, _ := numeric.NewScaling(c.wide).Region().Cases(ctx, c.wide.PlantOf(trace).Initial.Relaxed(c.isIdle)) // any case will do
	for _, region := range cases {
		sampler, found := region.Sampler(idle)
		if !found {
			continue
		}
		if exact, found := sampler.Exact(sampler.Middle(), rounding); found {
			for _, v := range idle {
				start[c.wide.Coordinate(v).Index] = model.Smooth(sampler.Symbolic(exact)(v))
			}
			return start, nil
		}
	}
	return nil, errNoIdleStart
}
