package witness

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// strategy gives each state and input of the existential traces a value in each context. It is never
// changed once made.
type strategy struct {
	values []value
	// on, if set, makes the starts or the inputs depend on a condition.
	on *split
}

type value struct {
	model.Assignment
	situation
	start bool
}

// situation says when a value applies: in which state of the automaton, and on which side of the split.
type situation struct{ mode, side int }

const either = -1

var everywhere = situation{either, either}

func (s situation) within(wider situation) bool {
	return (wider.mode == either || wider.mode == s.mode) && (wider.side == either || wider.side == s.side)
}

// split is a condition on which the starts, or the inputs, of the traces that see it may depend.
type split struct {
	condition model.Set
	start     bool
}

// move gives new values to some variables at once.
type move []model.Assignment

func (m move) equal(other move) bool {
	return slices.EqualFunc(m, other, func(a, b model.Assignment) bool { return a.Var == b.Var && a.Value.Equal(b.Value) })
}

// with applies a move wherever the situation allows.
func (s strategy) with(m move, in situation) strategy {
	s.values = slices.Clone(s.values)
	for k, own := range s.values {
		i := slices.IndexFunc(m, func(a model.Assignment) bool { return a.Var == own.Var })
		if i >= 0 && own.within(in) {
			s.values[k].Value = m[i].Value
		}
	}
	return s
}

// split returns the same strategy, with a value of its own for each side of a condition.
func (s strategy) split(on split) strategy {
	doubled := strategy{on: &on}
	for _, own := range s.values {
		if own.start == on.start {
			own.side = 0
			doubled.values = append(doubled.values, own)
			own.side = 1
		}
		doubled.values = append(doubled.values, own)
	}
	return doubled
}

// situations lists the parts of a strategy that a move may change by themselves, all of it first.
func (s strategy) situations() []situation {
	all := []situation{everywhere}
	for _, own := range s.values {
		if !slices.Contains(all, own.situation) {
			all = append(all, own.situation)
		}
	}
	return all
}

// blank returns the strategy in which every value is 0.
func (l *ladder) blank() (s strategy) {
	modes := []int{either}
	if l.Modes != nil {
		modes = nil
		for mode := range l.Modes.States {
			modes = append(modes, mode)
		}
	}
	for _, trace := range l.Existential() {
		for _, v := range l.StateVars(trace) {
			s.values = append(s.values, value{model.Assignment{Var: v}, everywhere, true})
		}
		for _, v := range l.InputVars(trace) {
			for _, mode := range modes {
				s.values = append(s.values, value{model.Assignment{Var: v}, situation{mode, either}, false})
			}
		}
	}
	return s
}

// visible reports whether the start, or the input, v may read all the variables.
func (l *ladder) visible(v poly.Var, vars []poly.Var) bool {
	return !slices.ContainsFunc(vars, func(u poly.Var) bool {
		if l.IsState(v) {
			return !l.IsState(u) || l.TraceOf(u) >= l.TraceOf(v)
		}
		return !l.Sees(l.TraceOf(v), u)
	})
}

// function joins the values of a variable in one mode.
func (l *ladder) function(s strategy, v poly.Var, mode int) model.Piecewise {
	var sides []model.Piecewise
	for _, own := range s.values {
		if own.Var == v && (own.mode == either || own.mode == mode) {
			sides = append(sides, own.Value)
		}
	}
	if len(sides) == 1 || !l.visible(v, s.on.condition.Vars()) {
		return sides[0]
	}
	return choose(s.on.condition, sides[0], sides[1])
}

func choose(condition model.Set, inside, outside model.Piecewise) model.Piecewise {
	if inside.Equal(outside) {
		return inside
	}
	return model.If(condition, inside, outside)
}

// witnesses writes a strategy out. A trace that can see which edge is being taken already plays the
// strategy of the state that it leads to, since a barrier must hold from its first edge on.
func (l *ladder) witnesses(s strategy) (all proof.Witnesses) {
	for _, trace := range l.Existential() {
		w := proof.Witness{Trace: trace, Modes: make([]proof.Mode, 1)}
		if l.Modes != nil {
			w.Modes = make([]proof.Mode, l.Modes.States)
		}
		for _, v := range l.StateVars(trace) {
			w.Start = append(w.Start, l.function(s, v, either))
		}
		for mode := range w.Modes {
			for _, v := range l.InputVars(trace) {
				w.Modes[mode].Inputs = append(w.Modes[mode].Inputs, l.anticipating(s, v, mode))
			}
		}
		all = append(all, w)
	}
	return all
}

func (l *ladder) anticipating(s strategy, v poly.Var, mode int) model.Piecewise {
	own := l.function(s, v, mode)
	if l.Modes == nil {
		return own
	}
	f, terminal := own, l.Modes.Terminal()
	for _, edge := range l.Modes.Edges {
		if edge.From != mode || terminal[edge.To] {
			continue
		}
		if guard, later := l.Guard(edge.Guard), l.function(s, v, edge.To); !later.Equal(own) && l.visible(v, guard.Vars()) {
			f = model.If(guard, later, f)
		}
	}
	return f
}

func (l *ladder) guided(s strategy) *simulate.Machine {
	return l.machine.Guided(l.witnesses(s), l.Modes)
}

// rated is a strategy with the sum of its shortfalls.
type rated struct {
	strategy
	cost float64
}

// definiteWeight makes a failure that has happened count for more than one that only seems to be coming.
const definiteWeight = 10

// rate gives up once the cost is above the cutoff.
func (l *ladder) rate(s strategy, cutoff float64) rated {
	return rated{s, l.shortfall(l.guided(s), l.margin, cutoff)}
}

func (l *ladder) shortfall(machine *simulate.Machine, margin, cutoff float64) (cost float64) {
	for _, t := range l.trials {
		definite, eventual := machine.Shortfall(t.scenario, t.steps, margin)
		if cost += definiteWeight*definite + eventual; cost > cutoff {
			break
		}
	}
	return cost
}

// promising reports whether no trial defeats a strategy.
func (l *ladder) promising(r rated) bool {
	if r.cost <= simulate.Doubtful || r.cost >= numeric.Huge {
		return r.cost <= simulate.Doubtful
	}
	machine := l.guided(r.strategy)
	return !slices.ContainsFunc(l.trials, func(t trial) bool { return t.defeats(machine) })
}

// descend applies each move that lowers the cost, until none does.
func (l *ladder) descend(best rated, moves []move) rated {
	const maxSweeps = 6
	for sweep, improved := 0, true; improved && sweep < maxSweeps; sweep++ {
		improved = false
		situations := best.situations()
		if best.on != nil {
			situations = situations[1:] // moves that ignore the split have been tried
		}
		for _, in := range situations {
			for _, m := range moves {
				if best.cost == 0 || l.ctx.Err() != nil {
					return best
				}
				changed := best.with(m, in)
				if slices.EqualFunc(changed.values, best.values, func(a, b value) bool { return a.Value.Equal(b.Value) }) {
					continue
				}
				if trial := l.rate(changed, best.cost); trial.cost < best.cost*(1-1e-13) {
					best, improved = trial, true
				}
			}
		}
	}
	return best
}

// scatter descends from the best of some random choices of inputs for each mode, or without modes of any
// values. A patrol gains nothing until two modes change at once, and some starts nothing without their inputs.
// The later draws are among the inputs' limits.
func (l *ladder) scatter(s strategy) rated {
	const draws = 96
	moves := slices.DeleteFunc(slices.Clone(l.moves), func(m move) bool {
		return l.Modes != nil && slices.ContainsFunc(m, func(a model.Assignment) bool { return l.IsState(a.Var) })
	})
	extremes := slices.DeleteFunc(slices.Clone(moves), func(m move) bool { return l.Modes == nil || !l.isExtreme(m) })
	random, best := numeric.Seeded(), l.rate(s, numeric.Huge)
	for k := 0; k < 2*draws && best.cost > 0; k++ {
		if k == draws {
			moves = extremes
		}
		if len(moves) == 0 {
			break
		}
		// A few moves shared among the modes are likelier to work together than many.
		palette, drawn := []move{moves[random.IntN(len(moves))], moves[random.IntN(len(moves))]}, s
		if l.Modes == nil {
			drawn = s.with(palette[0], everywhere).with(palette[1], everywhere)
		}
		for _, in := range s.situations()[1:] {
			drawn = drawn.with(palette[random.IntN(len(palette))], in)
		}
		if trial := l.rate(drawn, best.cost); trial.cost < best.cost {
			best = trial
		}
	}
	return l.descend(best, l.moves)
}

// isExtreme reports whether a move sets each of its variables to one of its limits.
func (l *ladder) isExtreme(m move) bool {
	return !slices.ContainsFunc(m, func(a model.Assignment) bool {
		low, high := l.limits(a.Var)
		return !slices.ContainsFunc([]*big.Rat{low, high}, func(limit *big.Rat) bool { return limit != nil && a.Value.Equal(model.Smooth(poly.Constant(limit))) })
	})
}

// simplest puts constants in the place of other values wherever that costs nothing, in all modes at once if it can.
func (l *ladder) simplest(best rated) rated {
	isConstant := func(a model.Assignment) bool { return a.Value.Split == nil && a.Value.Value.Degree() == 0 }
	for _, in := range best.situations() {
		for _, m := range l.moves {
			if len(m) != 1 || !isConstant(m[0]) || !slices.ContainsFunc(best.values, func(own value) bool {
				return own.Var == m[0].Var && own.within(in) && !isConstant(own.Assignment) && !own.start
			}) {
				continue
			}
			if trial := l.rate(best.with(m, in), best.cost); trial.cost <= best.cost {
				best = trial
			}
		}
	}
	return best
}
