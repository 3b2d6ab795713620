package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// worthASplit is the most of its cost that a policy may keep, for its splits to be built on.
const worthASplit = 0.75

// piecewise splits the best policy in each way.
func piecewise(_ context.Context, s *synthesis, b budget) (sketches []sketch, err error) {
	s.bestSplit = s.best
	for _, on := range s.splits(b) {
		sketches = append(sketches, branching{s.best.splitOn(on)})
	}
	return sketches, nil
}

// gainedBySplits holds if the best policy with so many splits has gained on all with fewer, and still falls short.
func gainedBySplits(count int) func(*synthesis, budget) bool {
	return func(s *synthesis, _ budget) bool {
		return len(s.bestSplit.splits) == count && s.bestSplit.cost > simulate.Doubtful
	}
}

// splitFurther grows the decision tree of the best policy with splits, greedily.
func splitFurther(_ context.Context, s *synthesis, b budget) (sketches []sketch, err error) {
	for _, on := range s.splits(b) {
		isUsed := func(used split) bool { return used.ofStarts == on.ofStarts && used.condition.Equal(on.condition) }
		if !slices.ContainsFunc(s.bestSplit.splits, isUsed) {
			sketches = append(sketches, branching{s.bestSplit.splitOn(on)})
		}
	}
	return sketches, nil
}

// piecewiseAffine learns an affine law on each side of each split.
func piecewiseAffine(_ context.Context, s *synthesis, b budget) (sketches []sketch, err error) {
	if len(s.bestSplit.splits) > 0 {
		sketches = append(sketches, learning{s.bestSplit.policy, 1})
	}
	b.splits /= 2 // each costs several descents
	for _, on := range s.splits(b) {
		sketches = append(sketches, learning{s.seed.splitOn(on), 1})
	}
	return sketches, nil
}

// splits lists those of the inputs on each of the first conditions that the last witness may read, and then of the starts.
func (s *synthesis) splits(b budget) (all []split) {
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
			all = append(all, split{condition, s.IsState(v)})
		}
	}
	return all
}

// branching is the sketch of a descent on each side of a policy's splits. Constants that still fall short are learnt.
type branching struct{ from policy }

func (b branching) complete(ctx context.Context, s *synthesis) (rated, error) {
	unsplit := s.rate(b.from)
	found := s.descend(ctx, s.passing(), unsplit, s.moves)
	isPromising := found.cost < unsplit.cost || b.from.splits[len(b.from.splits)-1].ofStarts
	if found.cost > simulate.Doubtful && isPromising {
		if learnt, err := (learning{found.policy, 0}).complete(ctx, s); err == nil && learnt.cost < found.cost {
			found = learnt
		}
	}
	if found.cost < worthASplit*s.rate(s.bestSplit.policy).cost {
		s.bestSplit = found
	}
	if found.cost <= simulate.Doubtful && !s.machine.Violations.IsFinitary() {
		found = s.hastened(ctx, found)
	}
	return found, nil
}

// hastened descends again, on short runs and as deep into the goal as it can. A plain descent stops at the first policy
// that reaches its goal at all, which may be too slowly or narrowly to prove.
func (s *synthesis) hastened(ctx context.Context, slow rated) rated {
	// No run comes to the scaled depth wideMargin, so deeper is always better.
	const soon, wideMargin = 4, 100
	hasty := s.passing().upTo(soon)
	hasty.margin = wideMargin
	if found := s.rate(s.descend(ctx, hasty, s.rateBy(hasty, slow.policy, numeric.Huge), s.moves).policy); found.cost <= simulate.Doubtful {
		return found
	}
	return slow
}

// splitConditions lists what a trace's witness might turn on: the atoms, now or soon; the branches of the dynamics; the
// middle of an earlier trace's range; the atoms' comparisons; which of two traces is ahead; and the middle of its own states.
func (s *synthesis) splitConditions(trace int) (conditions []model.Set) {
	isAtMost := func(a, b poly.Poly) model.Set { return model.Where(a.Sub(b), model.NonPositive) }
	for _, atom := range s.Atoms {
		conditions = append(conditions, atom.Set)
	}
	conditions = slices.Concat(conditions, s.forecasts(), s.machine.Branches())
	for _, v := range slices.Concat(s.InputVars(trace), s.StateVars(trace)) {
		for source := range trace {
			conditions = append(conditions, isAtMost(poly.Variable(s.Twin(v, source)), s.limits(s.Twin(v, source)).middle()))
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
