package rank

import (
	"iter"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	maxFaces  = 6
	maxSimple = 64
)

// contractions are the values of lambda in V(next) < lambda*V. With 1 the function itself is a rank, and
// with less it is one above the level 0.
var contractions = []*big.Rat{big.NewRat(1, 1), big.NewRat(19, 20), big.NewRat(1, 2), big.NewRat(199, 200), big.NewRat(4, 5)}

// candidates yields a function for each state of the automaton, the simple ones first.
func (l *loop) candidates() iter.Seq[[]model.Piecewise] {
	return func(yield func([]model.Piecewise) bool) {
		states, simple := l.states(), l.simple()
		for _, f := range simple[:min(len(simple), maxSimple)] {
			values := make([]model.Piecewise, l.product.Argument.Automaton.States)
			for _, state := range states {
				values[state] = f
			}
			if !yield(values) {
				return
			}
		}
		for degree := max(l.Low, l.Spent+1); degree <= l.Degree; degree++ {
			if (degree == 1 || degree%2 == 0 || degree == l.High) && !l.synthesise(states, degree, yield) {
				return
			}
		}
	}
}

func (l *loop) states() (states []int) {
	for _, i := range l.edges {
		states = append(states, l.product.Argument.Automaton.Edges[i].From)
	}
	return slices.Compact(slices.Sorted(slices.Values(states)))
}

func (l *loop) guard(edges []int) model.Set {
	var guards []model.Set
	for _, i := range edges {
		guards = append(guards, l.product.Problem.Guard(l.product.Argument.Automaton.Edges[i].Guard))
	}
	return model.Or(guards...)
}

// simple lists 0, how deep a state lies in the accepting guards, and the states and their gaps.
func (l *loop) simple() []model.Piecewise {
	system, all := l.product.System, []model.Piecewise{{}}
	add := func(f model.Piecewise) {
		if !slices.ContainsFunc(f.Vars(), func(v poly.Var) bool { return !system.IsState(v) }) && !slices.ContainsFunc(all, f.Equal) {
			all = append(all, f)
		}
	}
	depth := func(c model.Constraint) poly.Poly { return c.Oriented().Scale(c.ReadableScale()) }
	for _, i := range l.accepting {
		for _, conjunct := range l.guard([]int{i}).Conjuncts() {
			var faces []poly.Poly
			for c := range conjunct.Constraints() {
				add(model.Smooth(depth(c)))
				faces = append(faces, depth(c))
			}
			if len(faces) > 1 && len(faces) <= maxFaces {
				add(model.Max(faces[0], faces[1:]...))
			}
		}
	}
	for _, v := range system.AllStates(l.product.Traces) {
		forms := []poly.Poly{poly.Variable(v)}
		for earlier := v - poly.Var(system.VarCount(1)); earlier >= 0; earlier -= poly.Var(system.VarCount(1)) {
			forms = append(forms, forms[0].Sub(poly.Variable(earlier)))
		}
		for _, p := range forms {
			add(model.Smooth(p))
			add(model.Smooth(p.Neg()))
		}
	}
	return all
}

// synthesise yields polynomials that are above 0 on the accepting edges and fall on every edge. It
// reports whether to go on.
func (l *loop) synthesise(states []int, degree int, yield func([]model.Piecewise) bool) bool {
	a := l.product.Argument.Automaton
	var steps, accepting []invariant.Step
	for _, i := range l.edges {
		own := invariant.Steps(l.steps[i], slices.Index(states, a.Edges[i].From), slices.Index(states, a.Edges[i].To), l.product.System.Next)
		if steps = append(steps, own...); slices.Contains(l.accepting, i) {
			accepting = append(accepting, own...)
		}
	}
	if len(accepting) == 0 {
		return true
	}
	var templates []invariant.Template
	for _, coordinates := range l.Coordinates(l.ctx, states[0], l.guard(l.accepting), accepting[0].Cube) {
		own, _ := l.Templates(coordinates, degree, len(states)) // one that is too large is only left out
		templates = append(templates, own...)
	}
	for _, template := range templates {
		var positive []sos.Condition
		for _, step := range accepting {
			positive = append(positive, template.Positive(step.From, step.Cube))
		}
		for _, lambda := range contractions {
			coefficients, _ := template.Solve(l.ctx, append(template.Falls(steps, lambda), positive...), l.Scaling)
			for polys := range template.Roundings(coefficients) {
				values := make([]model.Piecewise, a.States)
				for k, state := range states {
					values[state] = model.Smooth(polys[k])
				}
				if !yield(values) {
					return false
				}
			}
			// Where every edge accepts, a function that contracts also falls.
			if len(l.accepting) == len(l.edges) {
				break
			}
		}
	}
	return l.ctx.Err() == nil
}
