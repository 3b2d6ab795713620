package witness

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/search/invariant"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

// maxLemmaStates is the most states, over all traces, for which the lemma's program is set up.
const maxLemmaStates = 8

// Separation asks for a barrier that is below 0 on From, above 0 on Avoid, and falls along Step. All
// three leave the existential inputs free.
type Separation struct {
	From, Avoid, Step model.Set
}

// lemma proposes inputs by the paper's form: a quadratic B and affine h with
//
//	lambda*B(x) - B(f(x, w)) >= sign * sum of (w[i] - h[i])   for every input w,
//
// so that B falls where w = h. Each h[i] is also kept within its input's limits, without which a large
// h meets the inequality for any B. The form suits a barrier that the inputs push one way.
func (l *ladder) lemma(sign int64) (rated, bool) {
	var inputs []poly.Var
	for _, trace := range l.Existential() {
		inputs = append(inputs, l.InputVars(trace)...)
	}
	states := l.AllStates(len(l.Prefix))
	if l.Separation == nil || len(inputs) == 0 || len(states) > maxLemmaStates {
		return rated{}, false
	}
	var coordinates []poly.Poly
	for _, v := range states {
		coordinates = append(coordinates, l.scaling.ScaledVariable(v))
	}
	template, err := invariant.NewTemplate(coordinates, 2, 1)
	steps := func(set model.Set, from int, arrival func(poly.Var) poly.Var) []invariant.Step {
		cases, _ := l.scaling.Region().Cases(l.ctx, set)
		return invariant.Steps(cases, from, 0, arrival)
	}
	stay, lambda := func(v poly.Var) poly.Var { return v }, big.NewRat(19, 20)
	moving := steps(l.Separation.Step, 0, l.Next)
	if err != nil || len(moving) == 0 {
		return rated{}, false
	}
	// After B's coefficients, the unknowns are a weight t of the inputs, and t times those of each h.
	var laws []coefficient
	pull := []poly.Poly{{}}
	for _, v := range inputs {
		pull[0], laws = pull[0].Sub(l.scaling.ScaledVariable(v)), append(laws, coefficient{v, poly.Int(1)})
		for u := range v {
			if l.visible(v, []poly.Var{u}) && !slices.Contains(inputs, u) {
				laws = append(laws, coefficient{v, l.scaling.ScaledVariable(u)})
			}
		}
	}
	for _, c := range laws {
		pull = append(pull, c.quantity)
	}
	conditions := template.Falls(moving, lambda)
	own := len(conditions[0].Terms)
	for k := range conditions {
		for _, term := range pull {
			conditions[k].Terms = append(conditions[k].Terms, term.Scale(big.NewRat(sign, 1)))
		}
	}
	conditions = append(conditions, template.Falls(steps(l.Separation.From, -1, stay), lambda)...)
	for _, step := range steps(l.Separation.Avoid, 0, stay) {
		conditions = append(conditions, template.Positive(0, step.Cube))
	}
	for _, terms := range l.withinLimits(inputs, laws) {
		conditions = append(conditions, sos.Condition{Given: moving[0].Cube, Terms: append(make([]poly.Poly, own), terms...)})
	}
	for k, c := range conditions {
		conditions[k].Terms = slices.Concat(c.Terms, make([]poly.Poly, own+len(pull)-len(c.Terms)))
	}
	solution, err := template.Solve(l.ctx, conditions, l.scaling)
	if err != nil || !(solution[own] > 0) {
		return rated{}, false
	}
	proposal := l.each(inputs, 0, func(v poly.Var, _ int) poly.Poly {
		var h poly.Sum
		for k, c := range laws {
			if c.v == v {
				h.Add(c.quantity.Scale(numeric.Near(solution[own+1+k]/solution[own], 2e-3)))
			}
		}
		return l.scaling.Unscaled(v, h.Poly())
	})
	if plain := l.completed(l.best.strategy, proposal); l.promising(plain) {
		return plain, true
	}
	for k, a := range proposal {
		proposal[k].Value = l.clipped(a.Var, a.Value.Value)
	}
	return l.completed(l.best.strategy, proposal), true
}

// withinLimits says, in terms of t and the coefficients of t*h, that each h lies within its input's limits.
func (l *ladder) withinLimits(inputs []poly.Var, laws []coefficient) (conditions [][]poly.Poly) {
	for _, v := range inputs {
		low, high := l.limits(v)
		for k, limit := range []*big.Rat{low, high} {
			if limit == nil {
				continue
			}
			side := big.NewRat(int64(2*k-1), 1)
			terms := []poly.Poly{l.scaling.Scaled(v, poly.Constant(limit)).Scale(side)}
			for _, c := range laws {
				if terms = append(terms, poly.Poly{}); c.v == v {
					terms[len(terms)-1] = c.quantity.Scale(side).Neg()
				}
			}
			conditions = append(conditions, terms)
		}
	}
	return conditions
}
