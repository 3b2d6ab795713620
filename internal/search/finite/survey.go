package finite

import (
	"cmp"
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// surveyLimits bound each question whose answer is only a warning. It may be about states that the formula does not read.
var surveyLimits = finite.Limits{Work: 1 << 28, Bytes: 128 << 20}

// alone is the problem of one trace of a plant, about which nothing is said.
func alone(system *model.System, plant int) *model.Problem {
	return &model.Problem{System: *system.Alone(plant), Prefix: make([]model.Trace, 1), Body: automaton.Constant(true)}
}

// HasTrace reports whether some run of a plant stays in its restricted domain for ever.
func HasTrace(ctx context.Context, system *model.System, plant int) (bool, error) {
	m, err := finite.New(finite.NewMeter(ctx, finite.CheckLimits), alone(system, plant))
	if err != nil {
		return false, err
	}
	space, err := m.Explore(0)
	return len(space.Starts) > 0, err
}

// BrokenCondition returns a condition of a plant's domain that some run breaks, or Everything if there is none.
func BrokenCondition(ctx context.Context, system *model.System, plant int) (model.Set, error) {
	m, err := finite.New(finite.NewMeter(ctx, surveyLimits), alone(system, plant))
	if err != nil {
		return model.Set{}, err
	}
	for _, conditions := range byCone(m) {
		machine := m.Watch(0, conditions)
		machine.Explore()
		// A break that was seen before a limit is one all the same.
		for _, label := range machine.Labels() {
			if k := slices.IndexFunc(label, finite.Number.IsFalse); k >= 0 {
				return conditions[k], nil
			}
			if slices.ContainsFunc(label, func(value finite.Number) bool { return !value.IsTrue() }) {
				m.Fail(finite.ErrInexact)
			}
		}
	}
	return model.Everything(), m.Err()
}

// byCone groups the conditions of the domain, so that models that run side by side are explored one by one.
func byCone(m *finite.Model) (groups [][]model.Set) {
	type condition struct {
		set  model.Set
		cone []int
	}
	var conditions []condition
	for _, set := range m.PlantOf(0).Domain.Conjuncts() {
		conditions = append(conditions, condition{set, m.PlantOf(0).Cone(m.Indices(0, set.Vars()))})
	}
	slices.SortStableFunc(conditions, func(a, b condition) int { return cmp.Compare(len(b.cone), len(a.cone)) })
	var cones [][]int
	for _, c := range conditions {
		k := slices.IndexFunc(cones, func(cone []int) bool {
			return !slices.ContainsFunc(c.cone, func(i int) bool { return !slices.Contains(cone, i) })
		})
		if k < 0 {
			k = len(cones)
			cones, groups = append(cones, c.cone), append(groups, nil)
		}
		groups[k] = append(groups[k], c.set)
	}
	return groups
}

// NeverHolds reports whether a premise is false on all traces, wherever the formula reads it.
func NeverHolds(ctx context.Context, problem *model.Problem, premise model.Premise) (bool, error) {
	never := &model.Problem{System: problem.System, Prefix: slices.Clone(problem.Prefix), Atoms: []model.Atom{premise.Atom}, Body: automaton.Not(automaton.Atom(0))}
	if !premise.AtStart {
		never.Body = automaton.Unary(automaton.OpGlobally, never.Body)
	}
	for k := range never.Prefix {
		never.Prefix[k].Exists = false
	}
	meter := finite.NewMeter(ctx, surveyLimits)
	q, err := explore(ctx, meter, never)
	if err != nil {
		return false, err
	}
	_, _, holds := finite.FindKnot(meter, q.model.Tower(meter, q.graphs).Violations(q.universal, nil))
	return !holds, meter.Err()
}

// IsInhabited reports whether a set of states has a point. It fails unless the set is seen to be finite.
func IsInhabited(ctx context.Context, system *model.System, set model.Set) (bool, error) {
	factors, err := finite.Points(finite.NewMeter(ctx, surveyLimits), system, set)
	return !slices.ContainsFunc(factors, func(f finite.Factor) bool { return len(f.Points) == 0 }), err
}
