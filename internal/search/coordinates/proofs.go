package coordinates

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// ReachInto writes a reach in the natural states.
func (c *Change) ReachInto(reach proof.Reach) proof.Reach { return each(reach, c.Into) }

// ReachBack writes a reach in the given states.
func (c *Change) ReachBack(reach proof.Reach) proof.Reach { return each(reach, c.Back) }

func (c *Change) functionBack(f model.Piecewise) model.Piecewise { return f.Map(c.PolyBack) }

// WitnessesBack writes witnesses in the given states.
func (c *Change) WitnessesBack(ctx context.Context, natural proof.Witnesses) (given proof.Witnesses, err error) {
	for _, w := range natural {
		if w.Start, err = c.startOf(ctx, w.Trace, w.Start); err != nil {
			return nil, err
		}
		w.Modes = each(w.Modes, func(mode proof.Mode) proof.Mode {
			mode.Inputs, mode.Keeps = each(mode.Inputs, c.functionBack), c.Back(mode.Keeps)
			return mode
		})
		given = append(given, w)
	}
	return given, nil
}

// ArgumentBack writes an argument with no cover in the given states.
func (c *Change) ArgumentBack(ctx context.Context, natural *proof.Argument) (_ *proof.Argument, err error) {
	given := *natural
	given.Reach = c.ReachBack(natural.Reach)
	given.Invariants = each(natural.Invariants, c.Back)
	given.Barriers = each(natural.Barriers, func(barrier proof.Barrier) proof.Barrier {
		barrier.Set = c.Back(barrier.Set)
		return barrier
	})
	given.Ranks = each(natural.Ranks, func(rank proof.Rank) proof.Rank {
		rank.Values, rank.Pace = each(rank.Values, c.functionBack), c.PolyBack(rank.Pace)
		return rank
	})
	given.Witnesses, err = c.WitnessesBack(ctx, natural.Witnesses)
	return &given, err
}

// CounterexampleBack writes a counterexample in the given states, as the first that the replay accepts of: itself; with
// a tail in the place of its cycle, which idle states need not go round; and with more bits, since a box of mixed states
// grows at every step.
func (c *Change) CounterexampleBack(ctx context.Context, natural *proof.Counterexample) (*proof.Counterexample, error) {
	const moreBits = 4
	given := *natural
	given.Starts = nil
	for trace, values := range natural.Starts {
		var functions []model.Piecewise
		for _, value := range values {
			functions = append(functions, model.Smooth(value))
		}
		start, err := c.startOf(ctx, trace, functions)
		if err != nil {
			return nil, err
		}
		var own []poly.Poly
		for _, f := range start {
			own = append(own, f.Value)
		}
		given.Starts = append(given.Starts, own)
	}
	given.Tail = each(natural.Tail, c.phaseBack)
	failure := firstFault(given.Obligations(ctx, c.given))
	if failure != nil && given.Cycle > 0 && c.drops() {
		tail, err := c.cycleAsTail(ctx, natural)
		if err != nil {
			return nil, err
		}
		given.Cycle, given.Tail = 0, each(tail, c.phaseBack)
		failure = firstFault(given.Obligations(ctx, c.given))
	}
	for failure != nil && given.Bits < proof.MaxPrecision && ctx.Err() == nil {
		given.Bits = min(moreBits*given.Bits, proof.MaxPrecision)
		failure = firstFault(given.Obligations(ctx, c.given))
	}
	return &given, failure
}

// firstFault returns what the checker refuses without a fact.
func firstFault(obligations proof.Obligations) error {
	for _, err := range obligations {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) phaseBack(phase proof.Phase) proof.Phase {
	phase.Set = c.Back(phase.Set)
	return phase
}

// cycleAsTail has a phase for each step of a cycle, whose set is that step's natural states.
func (c *Change) cycleAsTail(ctx context.Context, natural *proof.Counterexample) (tail []proof.Phase, err error) {
	var inputs []proof.Values
	for _, step := range natural.Steps {
		inputs = append(inputs, slices.Repeat([]proof.Values{step.Inputs}, max(step.Repeat, 1))...)
	}
	knot := natural.Length() - natural.Cycle
	letters, _, err := natural.Replay(ctx, c.Natural, func(step int, box proof.Box) {
		if step < knot {
			return
		}
		var point []model.Set
		for _, v := range c.Natural.AllStates(len(c.Natural.Prefix)) {
			point = append(point, model.Where(poly.Variable(v).Sub(poly.Constant(box[v].Low)), model.Zero))
		}
		tail = append(tail, proof.Phase{Inputs: inputs[step], Set: model.And(point...)})
	})
	if err != nil {
		return nil, err
	}
	for k := range tail {
		tail[k].Letter = letters[knot+k]
	}
	return tail, nil
}
