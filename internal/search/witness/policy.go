package witness

import (
	"math/bits"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// policy gives each state and input of the existential traces a value in each situation. It is never
// changed once made.
type policy struct {
	values []value
	// splits make the starts or the inputs depend on conditions.
	splits []split
	// isRelation says that each state is, at every step, the function of the earlier states that gives its start.
	isRelation bool
	// sources names where the moves that led to it came from.
	sources []string
	// hinted says that the user gave it. It is proposed whatever simulation says, so that they hear why it fails.
	hinted bool
}

type value struct {
	model.Assignment
	situation
	isStart bool
}

// situation says when a value applies: in which state of the automaton, and on which side of some splits.
type situation struct {
	mode int
	// decided has a bit for each split that matters, and inside for each of those whose condition holds.
	decided, inside uint
}

// anyMode stands for all the states of the automaton.
const anyMode = -1

var everywhere = situation{mode: anyMode}

func (s situation) isWithin(wider situation) bool {
	return (wider.mode == anyMode || wider.mode == s.mode) && s.decided&wider.decided == wider.decided && s.inside&wider.decided == wider.inside
}

// split is a condition on which the starts, or the inputs, of the traces that see it may depend.
type split struct {
	condition model.Set
	ofStarts  bool
}

// assignments give values to some variables at once.
type assignments []model.Assignment

// assign gives each variable its value under a function.
func assign(vars []poly.Var, value func(poly.Var) poly.Poly) (all assignments) {
	for _, v := range vars {
		all = append(all, model.Assignment{Var: v, Value: model.Smooth(value(v))})
	}
	return all
}

func (as assignments) equal(others assignments) bool {
	return slices.EqualFunc(as, others, func(a, b model.Assignment) bool { return a.Var == b.Var && a.Value.Equal(b.Value) })
}

// index returns the place of a variable's assignment, or -1.
func (as assignments) index(v poly.Var) int {
	return slices.IndexFunc(as, func(a model.Assignment) bool { return a.Var == v })
}

// with gives variables new values wherever the situation allows.
func (p policy) with(changes assignments, in situation) policy {
	p.values, p.isRelation = slices.Clone(p.values), false
	for k, own := range p.values {
		i := changes.index(own.Var)
		if i >= 0 && own.isWithin(in) {
			p.values[k].Value = changes[i].Value
		}
	}
	return p
}

// after is with for a move, whose source it notes.
func (p policy) after(m move, in situation) policy {
	if !slices.Contains(p.sources, m.source) {
		p.sources = append(slices.Clip(p.sources), m.source)
	}
	return p.with(m.assignments, in)
}

// hasValuesOf compares two policies with the same situations.
func (p policy) hasValuesOf(other policy) bool {
	return slices.EqualFunc(p.values, other.values, func(a, b value) bool { return a.Value.Equal(b.Value) })
}

// splitOn returns the same policy, with a value of its own for each side of a condition.
func (p policy) splitOn(on split) policy {
	doubled := policy{splits: append(slices.Clip(p.splits), on), sources: p.sources}
	bit := uint(1) << len(p.splits)
	for _, own := range p.values {
		if own.isStart == on.ofStarts {
			own.decided |= bit
			inside := own
			inside.inside |= bit
			doubled.values = append(doubled.values, inside)
		}
		doubled.values = append(doubled.values, own)
	}
	return doubled
}

// parts lists the situations, short of everywhere, in which a policy has values of its own.
func (p policy) parts() (all []situation) {
	for _, own := range p.values {
		if own.situation != everywhere && !slices.Contains(all, own.situation) {
			all = append(all, own.situation)
		}
	}
	return all
}

// situations lists where a move may apply: everywhere, and then in each part.
func (p policy) situations() []situation { return append([]situation{everywhere}, p.parts()...) }

// zeroPolicy returns the policy in which every value is 0.
func (s *synthesis) zeroPolicy() (p policy) {
	modes := []int{anyMode}
	if s.Modes != nil {
		modes = nil
		for mode := range s.Modes.States {
			modes = append(modes, mode)
		}
	}
	for _, trace := range s.Existential() {
		for _, v := range s.StateVars(trace) {
			p.values = append(p.values, value{Assignment: model.Assignment{Var: v}, situation: everywhere, isStart: true})
		}
		for _, v := range s.InputVars(trace) {
			for _, mode := range modes {
				p.values = append(p.values, value{Assignment: model.Assignment{Var: v}, situation: situation{mode: mode}})
			}
		}
	}
	return p
}

// witnesses writes a policy out.
func (s *synthesis) witnesses(p policy) (all proof.Witnesses) {
	modes := 1
	if s.Modes != nil {
		modes = s.Modes.States
	}
	for _, trace := range s.Existential() {
		w := proof.Witness{Trace: trace, Modes: make([]proof.Mode, modes)}
		for _, v := range s.StateVars(trace) {
			w.Start = append(w.Start, s.function(p, v, anyMode))
		}
		for mode := range w.Modes {
			w.Modes[mode].Keeps = s.kept(p, trace)
			for _, v := range s.InputVars(trace) {
				w.Modes[mode].Inputs = append(w.Modes[mode].Inputs, s.anticipating(p, v, mode))
			}
		}
		all = append(all, w)
	}
	return all
}

// function joins the values of a variable in one mode.
func (s *synthesis) function(p policy, v poly.Var, mode int) model.Piecewise {
	if s.Lacks(v) {
		return model.Piecewise{} // 0 is its only legal value
	}
	var pieces []value
	for _, own := range p.values {
		if own.Var == v && (own.mode == anyMode || own.mode == mode) {
			pieces = append(pieces, own)
		}
	}
	return s.tree(p.splits, pieces)
}

// tree joins the values of a variable for all sides of its splits, which are in the order that splitOn gives them.
func (s *synthesis) tree(splits []split, pieces []value) model.Piecewise {
	if len(pieces) == 1 {
		return pieces[0].Value
	}
	half := len(pieces) / 2
	condition := splits[bits.TrailingZeros(pieces[0].inside^pieces[half].inside)].condition
	inside, outside := s.tree(splits, pieces[:half]), s.tree(splits, pieces[half:])
	if !s.mayRead(pieces[0].Var, condition.Vars()...) || inside.Equal(outside) {
		return inside
	}
	return model.If(condition, inside, outside)
}

// anticipating is function for an input. A trace that can see which edge is being taken already plays the
// policy of the state that it leads to, since a barrier must hold from its first edge on.
func (s *synthesis) anticipating(p policy, v poly.Var, mode int) model.Piecewise {
	own := s.function(p, v, mode)
	if s.Modes == nil {
		return own
	}
	f := own
	terminal := s.Modes.Terminal()
	for _, edge := range s.Modes.Edges {
		if edge.From != mode || terminal[edge.To] {
			continue
		}
		guard := s.Guard(edge.Guard)
		later := s.function(p, v, edge.To)
		if !later.Equal(own) && s.mayRead(v, guard.Vars()...) {
			f = model.If(guard, later, f)
		}
	}
	return f
}
