package fixedrun

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/falsify"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

var errNoExactRun = errors.New("found no exact trace near the run that no partner follows")

const (
	// A state is kept exactly up to so many bits. Only those of affine laws grow slowly.
	affineBits, curvedBits = 1024, 64
	// The box round a longer one is as much wider than the image of the box before as a prover needs.
	boxGrowth, boxMargin = 1.02, 4e-6
	tailDegree           = 2
	// maxModes bounds a run, since the automaton is copied for each step.
	maxModes = 512
)

// script is the exact run of the leaders: step k takes inputs[k] from within keeps[k]. After the last comes loop.
type script struct {
	starts proof.Values
	inputs []proof.Values
	keeps  []model.Set
	loop   int
	// run has the steps before the loop, in floating point.
	run run
}

// exactRuns yields roundings of a position that are traces, the shortest numbers first. A run that touches the boundary
// of a restricted domain may have none, so it is then moved inwards.
func (s *search) exactRuns(ctx context.Context, at position) iter.Seq[*script] {
	return func(yield func(*script) bool) {
		for _, depth := range []float64{0, inset} {
			legal := true
			if at.inset = depth; depth > 0 {
				at, legal = s.move(at, s.trust()/wideTrust)
			}
			dived, isLegal := s.dive(at)
			for _, distance := range []float64{10 * inset, inset / 10, touching} {
				if !legal || !isLegal || ctx.Err() != nil {
					break
				}
				if exact, found := s.rounded(ctx, dived.run, distance); found && !yield(exact) {
					return
				}
			}
		}
	}
}

func (s *search) rounded(ctx context.Context, r run, distance float64) (*script, bool) {
	d := s.leaders
	shut, _ := s.shutAt(r[0], []int{automaton.Start})
	shut = slices.DeleteFunc(shut, func(b *bound) bool { return !s.problem.ReadsStates(len(s.alone.Prefix), b.exact.Poly().Vars()) })
	starts, found := s.valuesIn(append(d.start.nearestCase(r[0], plainly), shut...), d.states, r[0], distance)
	prefix := &proof.Counterexample{Starts: starts, Bits: curvedBits}
	if s.alone.IsAffine() {
		prefix.Bits = affineBits
	}
	for t := 0; t < len(r) && found; t++ {
		var inputs proof.Values
		inputs, found = s.valuesIn(d.legal.nearestCase(r[t], plainly), d.inputs, r[t], distance)
		prefix.Steps = append(prefix.Steps, proof.Step{Inputs: inputs})
	}
	if !found {
		return nil, false
	}
	if exact, err := s.heldAtTheEnd(ctx, prefix); err == nil {
		return exact, true
	}
	prefix.Steps = prefix.Steps[:max(len(r)-lastSteps, 1)]
	exact, err := s.steeredOn(ctx, prefix)
	return exact, err == nil
}

// valuesIn rounds some variables of the leaders within a conjunction.
func (s *search) valuesIn(bounds []*bound, vars []poly.Var, x numeric.Point, distance float64) (proof.Values, bool) {
	values := make(proof.Values, len(s.alone.Prefix))
	if len(vars) == 0 {
		return values, true
	}
	// Two bounds on one polynomial may be an equality.
	var cube []model.Constraint
	for _, b := range bounds {
		if k := slices.IndexFunc(cube, func(c model.Constraint) bool { return c.Key() == b.exact.Key() }); k >= 0 {
			cube[k] = cube[k].WithSigns(cube[k].Signs() & b.exact.Signs())
		} else {
			cube = append(cube, b.exact)
		}
	}
	key := model.All(cube).String() + poly.Variable(vars[0]).String()
	if s.samplers[key] == nil {
		sampler, found := s.Scaling.Region(cube...).Sampler(vars)
		if !found {
			return nil, false
		}
		s.samplers[key] = sampler
	}
	exact, found := s.samplers[key].Exact(x, distance)
	if !found {
		return nil, false
	}
	symbolic := s.samplers[key].Symbolic(exact)
	for _, v := range vars {
		trace := s.problem.TraceOf(v)
		values[trace] = append(values[trace], symbolic(v))
	}
	return values, true
}

// heldAtTheEnd goes on with the last inputs for ever, in a set that they keep.
func (s *search) heldAtTheEnd(ctx context.Context, prefix *proof.Counterexample) (*script, error) {
	held := *prefix
	held.Tail = []proof.Phase{{Inputs: prefix.Steps[len(prefix.Steps)-1].Inputs}}
	exact, err := s.scriptOf(ctx, &held)
	if err != nil || s.isUnconfined() {
		return exact, err
	}
	clauses := held.Circuit(s.alone).Clauses
	clauses.Transitions = append(clauses.Transitions, proof.Transition{From: proof.Outside, Given: exact.keeps[exact.loop-1 : exact.loop], Instant: true})
	if !s.staysLong(exact.run) {
		return nil, errNoExactRun
	}
	sets, err := invariant.New(s.Prover, clauses, invariant.Options{Budget: invariant.UpTo(tailDegree)}).Solve(ctx)
	if err != nil {
		return nil, err
	}
	exact.keeps[exact.loop] = sets[0]
	return exact, nil
}

// staysLong reports whether the last inputs keep a run in the domain for a good while.
func (s *search) staysLong(r run) bool {
	const steps = 256
	later := s.leaders.simulated(slices.Repeat(r[len(r)-1:], steps).clone())
	return !slices.ContainsFunc(later, func(x numeric.Point) bool { return !(s.leaders.domain.depth(x, plainly) >= -touching) })
}

// steeredOn asks falsification for any trace from the state at which an exact prefix ends.
func (s *search) steeredOn(ctx context.Context, prefix *proof.Counterexample) (*script, error) {
	_, end, err := prefix.Replay(ctx, s.alone, nil)
	if err != nil {
		return nil, err
	}
	// Each leader gets a plant of its own, which starts there.
	onward := *s.alone
	onward.Prefix, onward.Plants = slices.Clone(s.alone.Prefix), nil
	for trace := range onward.Prefix {
		plant := *s.alone.PlantOf(trace)
		plant.Name, plant.Initial = onward.Prefix[trace].Name, model.Everything()
		for i, v := range s.alone.StateVars(trace) {
			if !end[v].IsExact() {
				return nil, errNoExactRun
			}
			plant.Initial = model.And(plant.Initial, model.Smooth(poly.Constant(end[v].Low)).Defines(s.alone.State(0, i)))
		}
		onward.Prefix[trace].Plant = plant.Name
		onward.Plants = append(onward.Plants, plant)
	}
	onward.System = onward.Over(onward.Prefix)
	found, err := falsify.Find(ctx, prover.New(&onward), &onward, 1)
	if err != nil {
		return nil, err
	}
	whole := *found.Counterexample
	whole.Starts, whole.Steps, whole.Bits = prefix.Starts, slices.Concat(prefix.Steps, whole.Steps), prefix.Bits
	return s.scriptOf(ctx, &whole)
}

// scriptOf replays runs that end in a cycle or a tail.
func (s *search) scriptOf(ctx context.Context, c *proof.Counterexample) (*script, error) {
	if c.Length()+len(c.Tail) > maxModes || c.Cycle+len(c.Tail) == 0 {
		return nil, errNoExactRun
	}
	exact := &script{starts: c.Starts, loop: c.Length()}
	for _, step := range c.Steps {
		exact.inputs = append(exact.inputs, slices.Repeat([]proof.Values{step.Inputs}, max(step.Repeat, 1))...)
	}
	widths := make([]float64, len(s.leaders.states))
	_, _, err := c.Replay(ctx, s.alone, func(_ int, box proof.Box) {
		x := s.Scaling.Point(slices.Concat(s.leaders.states, s.leaders.inputs), func(v poly.Var) *big.Rat {
			if box[v].IsUnknown() {
				return new(big.Rat)
			}
			return box[v].Low
		})
		exact.keeps = append(exact.keeps, s.around(box, x, widths))
		exact.run = append(exact.run, x)
		widths = s.widthsAfter(x, widths)
	})
	if err != nil {
		return nil, err
	}
	// A cycle is written once more, so that the partners are enclosed only at steps that come once.
	exact.inputs = append(exact.inputs, exact.inputs[exact.loop-c.Cycle:]...)
	exact.keeps = append(exact.keeps, exact.keeps[exact.loop-c.Cycle:]...)
	for _, phase := range c.Tail {
		exact.inputs = append(exact.inputs, phase.Inputs)
		exact.keeps = append(exact.keeps, phase.Set)
	}
	return exact, nil
}

// around returns the point of a step, as far as that is exact, and otherwise a box. It sets the widths of the former to 0.
func (s *search) around(box proof.Box, x numeric.Point, widths []float64) model.Set {
	var sides []model.Set
	for i, v := range s.leaders.states {
		if box[v].IsExact() {
			widths[i] = 0
			sides = append(sides, model.Smooth(poly.Constant(box[v].Low)).Defines(v))
			continue
		}
		widths[i] = boxGrowth*widths[i] + boxMargin
		low := s.Scaling.Number(v, x[v]-widths[i], x[v]-widths[i]+boxMargin/4)
		high := s.Scaling.Number(v, x[v]+widths[i]-boxMargin/4, x[v]+widths[i])
		sides = append(sides, model.Where(poly.Variable(v).Sub(poly.Constant(low)), model.NonNegative), model.Where(poly.Variable(v).Sub(poly.Constant(high)), model.NonPositive))
	}
	return model.And(sides...)
}

// widthsAfter carries a box one step on, to first order.
func (s *search) widthsAfter(x numeric.Point, widths []float64) []float64 {
	next := make([]float64, len(widths))
	for i, law := range s.leaders.laws {
		slopes := make([]float64, len(widths))
		s.leaders.addSlopes(slopes, 1, law.Piece(x), x)
		for j, slope := range slopes {
			next[i] += math.Abs(slope) * widths[j]
		}
	}
	return next
}

// witnesses has a mode for each step. The last leader keeps the sets of all.
func (c *script) witnesses() (all proof.Witnesses) {
	functions := func(values []poly.Poly) (fs []model.Piecewise) {
		for _, value := range values {
			fs = append(fs, model.Smooth(value))
		}
		return fs
	}
	for trace, start := range c.starts {
		w := proof.Witness{Trace: trace, Start: functions(start)}
		for step, inputs := range c.inputs {
			w.Modes = append(w.Modes, proof.Mode{Inputs: functions(inputs[trace])})
			if trace == len(c.starts)-1 {
				w.Modes[step].Keeps = c.keeps[step]
			}
		}
		all = append(all, w)
	}
	return all
}
