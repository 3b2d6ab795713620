package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// piecewise splits the inputs on each of the first conditions that the last witness may read, and then the starts.
func piecewise(_ context.Context, s *synthesis, b budget) (sketches []sketch, err error) {
	existential := s.Existential()
	last := existential[len(existential)-1]
	conditions := distinct(s.splitConditions(last))
	// All the inputs of a trace may read the same, and so may all its starts.
	readers := []poly.Var{s.State(last, 0)}
	if len(s.Inputs) > 0 {
		readers = []poly.Var{s.Input(last, 0), s.State(last, 0)}
	}
	for _, v := range readers {
		readable := slices.DeleteFunc(slices.Clone(conditions), func(c model.Set) bool { return !s.mayRead(v, c.Vars()...) })
		for _, condition := range readable[:min(len(readable), b.splits)] {
			sketches = append(sketches, split{condition, s.IsState(v)})
		}
	}
	return sketches, nil
}

// complete makes a split the sketch of a descent on each side of it. Starts that still fall short are tuned.
func (on split) complete(ctx context.Context, s *synthesis) (rated, error) {
	found := s.descend(ctx, s.passing(), s.rate(s.best.splitOn(on)), s.moves)
	if on.ofStarts && found.cost > simulate.Doubtful {
		return s.withOffsets(found.policy).complete(ctx, s)
	}
	return found, nil
}

// splitConditions lists what a trace's witness might turn on: the atoms, now or soon; the middle of an earlier
// trace's range; the atoms' comparisons; which of two traces is ahead; and the middle of its own states.
func (s *synthesis) splitConditions(trace int) (conditions []model.Set) {
	isAtMost := func(a, b poly.Poly) model.Set { return model.Where(a.Sub(b), model.NonPositive) }
	for _, atom := range s.Atoms {
		conditions = append(conditions, atom.Set)
	}
	conditions = append(conditions, s.forecasts()...)
	for _, v := range slices.Concat(s.InputVars(trace), s.StateVars(trace)) {
		for source := range trace {
			earlier := s.Twin(v, source)
			conditions = append(conditions, isAtMost(poly.Variable(earlier), s.mirrored(earlier)))
		}
	}
	for _, atom := range s.Atoms {
		for c := range atom.Set.Constraints() {
			conditions = append(conditions, c.Set())
		}
	}
	for _, v := range s.StateVars(trace) {
		for source := range trace {
			conditions = append(conditions, isAtMost(poly.Variable(s.Twin(v, source)), poly.Variable(v)))
		}
		conditions = append(conditions, model.Where(s.scaling.ScaledVariable(v), model.NonPositive))
	}
	return conditions
}

// distinct drops each condition that reads nothing, or that splits as an earlier one does.
func distinct(conditions []model.Set) (kept []model.Set) {
	for _, c := range conditions {
		if len(c.Vars()) > 0 && !slices.ContainsFunc(kept, c.Equal) && !slices.ContainsFunc(kept, c.Not().Equal) {
			kept = append(kept, c)
		}
	}
	return kept
}

// forecasts lists the conditions under which an atom is sure to hold a few steps on, if the formula looks ahead.
func (s *synthesis) forecasts() (all []model.Set) {
	if !s.IsAffine() {
		return nil
	}
	depth := nextDepth(s.Body)
	for _, atom := range s.Atoms {
		set := atom.Set
		for range depth {
			if slices.ContainsFunc(set.Vars(), func(v poly.Var) bool { return !s.IsState(v) }) {
				break
			}
			set = s.Before(set)
			all = append(all, set)
		}
	}
	return all
}

// nextDepth is the most operators X that lie above one another.
func nextDepth(f *automaton.Formula) int {
	if f == nil {
		return 0
	}
	depth := max(nextDepth(f.Left), nextDepth(f.Right))
	if f.Op == automaton.OpNext {
		depth++
	}
	return depth
}
