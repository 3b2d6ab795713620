package simulate

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Approach is where a run comes nearest to breaking a bound, in the manifest's own units.
type Approach struct {
	Step           int
	Quantity       poly.Poly
	Reached, Bound float64
}

// Approach finds the comparison that keeps a run from violating the body. There is none if the violation needs
// something to hold for ever, since no one step then shows how near that is.
func (m *Machine) Approach(s *Scenario, horizon int) (_ Approach, found bool) {
	r := m.simulate(s, horizon, 0, nil)
	r.cost(m.violation, repeating)
	literal, step, found := r.costliest(m.violation)
	if !found {
		return Approach{}, false
	}
	missed := m.Problem.Atoms[literal.Atom].Set
	if literal.Negated {
		missed = missed.Not()
	}
	var at numeric.Point
	m.Visit(s, step+1, func(x numeric.Point) { at = slices.Clone(x) })
	c, found := m.costliestIn(missed, at)
	readable := c.Poly().Scale(c.ReadableScale())
	constant := readable.Coefficient(poly.One)
	quantity := readable.Sub(poly.Constant(constant))
	approach := Approach{Step: step, Quantity: quantity, Reached: m.Scaling.Poly(quantity).At(at), Bound: numeric.Float(constant.Neg(constant))}
	return approach, found && math.Abs(approach.Reached) < numeric.Huge
}

// costliest follows the table of costs down to the literal that has most of them.
func (r *run) costliest(formula []automaton.Node) (_ automaton.Literal, step int, found bool) {
	row := func(node int) []float64 { return r.table[node*r.steps : (node+1)*r.steps] }
	for node := len(formula) - 1; step < r.steps && row(node)[step] > 0; {
		n := formula[node]
		own, left, right := row(node)[step], row(n.Left)[step], row(n.Right)[step]
		switch {
		case n.Op == automaton.OpAtom:
			return n.Literal, step, true
		case n.Op == automaton.OpNext:
			node = n.Left
			step++
		case n.Op == automaton.OpAnd && left > right, n.Op == automaton.OpOr && left < right:
			node = n.Left
		case n.Op == automaton.OpAnd, n.Op == automaton.OpOr, n.Op == automaton.OpUntil && own == right:
			node = n.Right
		case n.Op == automaton.OpUntil && left > own-left:
			node = n.Left
		case n.Op == automaton.OpUntil:
			step++
		default:
			return automaton.Literal{}, 0, false
		}
	}
	return automaton.Literal{}, 0, false
}

// costliestIn does the same in a set that a point misses.
func (m *Machine) costliestIn(set model.Set, x numeric.Point) (_ model.Constraint, found bool) {
	if set.Kind() == model.Basic {
		return set.Constraint(), true
	}
	if len(set.Parts()) == 0 {
		return model.Constraint{}, false
	}
	var costs []float64
	for _, part := range set.Parts() {
		scaled := m.Scaling.Set(part)
		costs = append(costs, scaled.Cost(x, numeric.Judge{}))
	}
	deciding := slices.Max(costs)
	if set.Kind() == model.Union {
		deciding = slices.Min(costs)
	}
	return m.costliestIn(set.Parts()[slices.Index(costs, deciding)], x)
}
