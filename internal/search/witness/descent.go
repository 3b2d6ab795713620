package witness

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxSweeps is how often a descent goes through the moves.
	maxSweeps = 6
	// briefSteps are those on which a move is screened, if there is nothing to reach.
	briefSteps = 6
	// leastGain is the share of its cost that a move must save, so that rounding errors do not count.
	leastGain = 1e-13
)

// descent is the sketch of all that moves can make of a policy with no split. Later strategies start from the best.
type descent struct{ from policy }

func (d descent) complete(ctx context.Context, s *synthesis) (rated, error) {
	found := s.descend(ctx, s.passing(), s.rate(d.from), s.moves)
	// The trials may have grown since the best was rated.
	if found.cost < s.rate(s.best.policy).cost {
		s.best = found
	}
	return found, nil
}

// descend applies each move that lowers the cost, until none does.
func (s *synthesis) descend(ctx context.Context, o objective, best rated, moves []move) rated {
	situations := best.situations()
	if len(best.splits) > 0 {
		situations = best.parts() // moves that ignore the split have been tried
	}
	for range maxSweeps {
		before := best.cost
		for _, in := range situations {
			best = s.sweep(ctx, o, best, moves, in)
		}
		if best.cost == before {
			break
		}
	}
	return best
}

func (s *synthesis) sweep(ctx context.Context, o objective, best rated, moves []move, in situation) rated {
	var brief objective
	if s.machine.Violations.IsFinitary() {
		brief = o.upTo(briefSteps)
	}
	early := brief.cost(s.guided(best.policy), numeric.Huge)
	for _, m := range moves {
		if best.cost == 0 || ctx.Err() != nil {
			break
		}
		changed := best.after(m, in)
		if changed.hasValuesOf(best.policy) {
			continue
		}
		machine := s.guided(changed)
		// While runs fail early, a move that does not help there is not worth the whole trials.
		if early > 0 && brief.cost(machine, early) >= early {
			continue
		}
		if cost := o.cost(machine, best.cost); cost < best.cost*(1-leastGain) {
			best, early = rated{changed, cost}, brief.cost(machine, numeric.Huge)
		}
	}
	return best
}

// descendAround gives some variables fixed values, and descends on the others.
func (s *synthesis) descendAround(ctx context.Context, from policy, fixed assignments) rated {
	isFixed := func(a model.Assignment) bool { return fixed.index(a.Var) >= 0 }
	var moves []move
	for _, m := range s.moves {
		m.assignments = slices.DeleteFunc(slices.Clone(m.assignments), isFixed)
		moves = append(moves, m)
	}
	return s.descend(ctx, s.passing(), s.rate(from.with(fixed, everywhere)), moves)
}

// simplified puts constants in the place of other inputs wherever that costs nothing, in all modes at once if it can.
func (s *synthesis) simplified(best rated) rated {
	for _, in := range best.situations() {
		for _, m := range s.moves {
			if !best.isSimplerAfter(m, in) {
				continue
			}
			if next := s.rateBy(s.passing(), best.after(m, in), best.cost); next.cost <= best.cost {
				best = next
			}
		}
	}
	return best
}

func (p policy) isSimplerAfter(m move, in situation) bool {
	if len(m.assignments) != 1 || !isConstant(m.assignments[0].Value) {
		return false
	}
	return slices.ContainsFunc(p.values, func(own value) bool {
		return own.Var == m.assignments[0].Var && own.isWithin(in) && !own.isStart && !isConstant(own.Value)
	})
}

func isConstant(f model.Piecewise) bool { return f.Split == nil && f.Value.Degree() == 0 }
