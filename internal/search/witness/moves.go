package witness

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	maxSplits    = 6
	maxLandmarks = 8
	// snap is the scaled distance within which a computed point is taken for a short number.
	snap = 1e-9
)

// listMoves fills in the moves, and returns the strategies from which descents begin: a copy of each
// earlier trace, the nearest first, and then constants.
func (l *ladder) listMoves() (seeds []strategy) {
	constant := l.blank()
	for _, trace := range l.Existential() {
		own := l.OnTrace(trace)
		starts := l.constants(l.StateVars(trace), l.Starts().Rename(own))
		inputs := l.constants(l.InputVars(trace), l.InputSet.Rename(own))
		if len(starts) == 0 || len(inputs) == 0 {
			return nil
		}
		constant = constant.with(slices.Concat(starts[0], inputs[0]), everywhere)
		for _, v := range slices.Concat(l.StateVars(trace), l.InputVars(trace)) {
			for _, f := range l.values(v) {
				l.add(move{{Var: v, Value: f}})
			}
		}
		for source := range trace {
			for _, vars := range [][]poly.Var{l.StateVars(trace), l.InputVars(trace), slices.Concat(l.StateVars(trace), l.InputVars(trace))} {
				l.add(l.each(vars, source, l.copied))
				l.add(l.each(vars, source, l.mirrored))
			}
		}
		for _, m := range slices.Concat(l.symmetries(trace), l.scalings(trace), starts, inputs, l.cancellations(trace), l.controllers(trace)) {
			l.add(m)
		}
	}
	for source := l.Existential()[0] - 1; source >= 0; source-- {
		seed := constant
		for _, trace := range l.Existential() {
			seed = seed.with(l.each(slices.Concat(l.StateVars(trace), l.InputVars(trace)), source, l.copied), everywhere)
		}
		seeds = append(seeds, seed)
	}
	return append(seeds, constant)
}

func (l *ladder) add(m move) {
	if len(m) > 0 && !slices.ContainsFunc(l.moves, m.equal) {
		l.moves = append(l.moves, m)
	}
}

func (l *ladder) each(vars []poly.Var, source int, value func(v poly.Var, source int) poly.Poly) (m move) {
	for _, v := range vars {
		m = append(m, model.Assignment{Var: v, Value: model.Smooth(value(v, source))})
	}
	return m
}

func (l *ladder) copied(v poly.Var, source int) poly.Poly {
	return poly.Variable(v + l.State(source, 0) - l.State(l.TraceOf(v), 0))
}

// mirrored reflects an earlier trace in the middle of the variable's range.
func (l *ladder) mirrored(v poly.Var, source int) poly.Poly {
	if low, high := l.limits(v); low != nil && high != nil {
		return poly.Constant(new(big.Rat).Add(low, high)).Sub(l.copied(v, source))
	}
	return l.copied(v, source).Neg()
}

// limits returns the least and greatest start, or input, of a variable. Either is nil if there is none.
func (l *ladder) limits(v poly.Var) (low, high *big.Rat) {
	set := l.InputSet
	if l.IsState(v) {
		set = l.Starts()
	}
	v %= poly.Var(l.Width())
	if known, found := l.ranges[v]; found {
		return known[0], known[1]
	}
	cases, _ := l.scaling.Region().Cases(l.ctx, set)
	var ends [2]*big.Rat
	snap := snap
	if set.Degree() > 1 {
		snap = 1e-6 // a climb along a curve is less accurate
	}
	for k, sign := range []float64{-1, 1} {
		if end := numeric.Highest(cases, l.scaling.ScaledVariable(v).Scale(numeric.Exact(sign))); end < numeric.Far/10 && end > -numeric.Far {
			ends[k] = l.scaling.Number(v, sign*end-snap, sign*end+snap)
		}
	}
	l.ranges[v] = ends
	return ends[0], ends[1]
}

// conditions lists the atoms and their negations, as far as they read only the given variables.
func (l *ladder) conditions(vars []poly.Var) []model.Set {
	sets := []model.Set{model.Everything()}
	for _, atom := range l.Atoms {
		for _, set := range []model.Set{atom.Set, atom.Set.Not()} {
			set = set.Relaxed(func(v poly.Var) bool { return slices.Contains(vars, v) })
			if len(sets) < maxLandmarks && !slices.ContainsFunc(sets, set.Equal) {
				sets = append(sets, set)
			}
		}
	}
	return sets
}

// constants lists exact points of a set: its middle, some corners, and the middle of each part that an atom marks.
func (l *ladder) constants(vars []poly.Var, set model.Set) (moves []move) {
	random := numeric.Seeded()
	for k, condition := range l.conditions(vars) {
		cases, _ := l.scaling.Region().Cases(l.ctx, set, condition)
		for _, r := range cases[:min(len(cases), maxLandmarks)] {
			sampler, found := r.Sampler(vars)
			if !found {
				continue
			}
			points := []numeric.Point{sampler.Middle()}
			for k == 0 && len(points) <= min(4*len(vars), maxLandmarks) {
				points = append(points, sampler.Corner(random))
			}
			for _, at := range points {
				if exact, found := sampler.Exact(at, 1e-2); found {
					moves = append(moves, l.each(vars, 0, func(v poly.Var, _ int) poly.Poly { return poly.Constant(exact(v)) }))
				}
			}
		}
	}
	return moves
}

// values lists what one variable might be: what the formula equates it with, copies, mirrors, the
// numbers that matter to it, and for an input a switch between its limits.
func (l *ladder) values(v poly.Var) (all []model.Piecewise) {
	var marks []*big.Rat
	for _, atom := range l.Atoms {
		for c := range atom.Set.Constraints() {
			value, solved := c.Poly().Solve(v)
			switch {
			case !solved || !l.visible(v, value.Vars()):
			case value.Degree() == 0:
				marks = append(marks, value.Coefficient(poly.One))
			default:
				all = append(all, model.Smooth(value))
			}
		}
	}
	for source := range l.TraceOf(v) {
		all = append(all, model.Smooth(l.copied(v, source)), model.Smooth(l.mirrored(v, source)))
	}
	for _, c := range l.numbers(v, marks) {
		all = append(all, model.Smooth(poly.Constant(c)))
	}
	if !l.IsState(v) {
		all = append(all, l.relays(v)...)
	}
	return all
}

// numbers lists a variable's limits, the marks between them, and numbers between and beside those.
func (l *ladder) numbers(v poly.Var, marks []*big.Rat) []*big.Rat {
	low, high := l.limits(v)
	marks = append(marks[:min(len(marks), maxLandmarks)], new(big.Rat))
	_, radius := l.scaling.Extent(v)
	if low == nil {
		low = new(big.Rat).Sub(slices.MinFunc(marks, (*big.Rat).Cmp), radius)
	}
	if high == nil {
		high = new(big.Rat).Add(slices.MaxFunc(append(marks, low), (*big.Rat).Cmp), radius)
	}
	marks = slices.DeleteFunc(marks, func(c *big.Rat) bool { return c.Cmp(low) < 0 || c.Cmp(high) > 0 })
	marks = slices.SortedFunc(slices.Values(append(marks, low, high)), (*big.Rat).Cmp)
	for k := range len(marks) - 1 {
		part := func(share int64) *big.Rat {
			gap := new(big.Rat).Sub(marks[k+1], marks[k])
			return gap.Add(gap.Mul(gap, big.NewRat(share, 100)), marks[k])
		}
		marks = append(marks, numeric.Shortest(part(40), part(60)), numeric.Shortest(part(2), part(8)), numeric.Shortest(part(92), part(98)))
	}
	return marks
}

// relays lists the inputs that switch from one limit to the other in the middle of a band that an atom gives a state.
func (l *ladder) relays(v poly.Var) (all []model.Piecewise) {
	for _, x := range l.StateVars(l.TraceOf(v)) {
		var marks []*big.Rat
		for _, atom := range l.Atoms {
			for c := range atom.Set.Constraints() {
				if value, solved := c.Poly().Solve(x); solved && value.Degree() == 0 {
					marks = append(marks, value.Coefficient(poly.One))
				}
			}
		}
		if len(marks) > 1 {
			middle := new(big.Rat).Add(slices.MinFunc(marks, (*big.Rat).Cmp), slices.MaxFunc(marks, (*big.Rat).Cmp))
			above := poly.Variable(x).Sub(poly.Constant(middle.Quo(middle, big.NewRat(2, 1))))
			all = slices.Concat(all, l.relay(v, above), l.relay(v, above.Neg()))
		}
	}
	return all
}

// relay is an input's upper limit where p is above 0, and its lower limit elsewhere, if it has both.
func (l *ladder) relay(v poly.Var, p poly.Poly) []model.Piecewise {
	low, high := l.limits(v)
	if low == nil || high == nil {
		return nil
	}
	return []model.Piecewise{model.If(model.Where(p, model.Positive), model.Smooth(poly.Constant(high)), model.Smooth(poly.Constant(low)))}
}

// clipped keeps a value within the limits of its input.
func (l *ladder) clipped(v poly.Var, p poly.Poly) model.Piecewise {
	f := model.Smooth(p)
	low, high := l.limits(v)
	if low != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(low)), model.Negative), model.Smooth(poly.Constant(low)), f)
	}
	if high != nil {
		f = model.If(model.Where(p.Sub(poly.Constant(high)), model.Positive), model.Smooth(poly.Constant(high)), f)
	}
	return f
}

// splits lists the conditions on which a piecewise witness might turn: what the atoms compare, now or
// soon, the middle of an earlier input, and which of two traces is ahead.
func (l *ladder) splits() (all []split) {
	last := l.Existential()[len(l.Existential())-1]
	var conditions []model.Set
	for _, atom := range l.Atoms {
		conditions = append(conditions, atom.Set)
	}
	conditions = append(conditions, l.forecasts()...)
	for _, v := range slices.Concat(l.InputVars(last), l.StateVars(last)) {
		for source := range last {
			conditions = append(conditions, model.Where(l.copied(v, source).Sub(l.mirrored(v, source)), model.NonPositive))
		}
	}
	for _, atom := range l.Atoms {
		for c := range atom.Set.Constraints() {
			conditions = append(conditions, c.Set())
		}
	}
	for _, v := range l.StateVars(last) {
		for source := range last {
			conditions = append(conditions, model.Where(l.copied(v, source).Sub(poly.Variable(v)), model.NonPositive))
		}
		conditions = append(conditions, model.Where(l.scaling.ScaledVariable(v), model.NonPositive))
	}
	for _, v := range slices.Concat(l.InputVars(last)[:min(1, len(l.Inputs))], l.StateVars(last)[:1]) {
		count := 0
		for k, c := range conditions {
			repeated := slices.ContainsFunc(conditions[:k], func(known model.Set) bool { return known.Equal(c) || known.Equal(c.Not()) })
			if !repeated && count < maxSplits && len(c.Vars()) > 0 && l.visible(v, c.Vars()) {
				all, count = append(all, split{c, l.IsState(v)}), count+1
			}
		}
	}
	return all
}

// forecasts lists the conditions under which an atom is sure to hold a few steps on, if the formula looks ahead.
func (l *ladder) forecasts() (all []model.Set) {
	if !l.IsAffine() {
		return nil
	}
	depth := nextDepth(l.Body)
	for _, atom := range l.Atoms {
		set := atom.Set
		for range depth {
			if slices.ContainsFunc(set.Vars(), func(v poly.Var) bool { return !l.IsState(v) }) {
				break
			}
			set = l.Before(set)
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
