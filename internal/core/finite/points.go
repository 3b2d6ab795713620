package finite

import (
	"fmt"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// algebraWork is the cost of handling one term of a polynomial symbolically.
const algebraWork = 200

// goal is a condition that a point has yet to meet.
type goal struct {
	set  model.Set
	node *node
}

// enumeration lists the points of a set. Each step splits the solutions into finitely many cases that leave none out,
// and a set for which no step is left is not taken for finite. A variable with no value yet is unknown.
type enumeration struct {
	*program
	indices []int
	seen    names
	points  [][]Number
}

// points lists the values that some states or inputs of trace 0 take in a set, which must read no others.
func (p *program) points(set model.Set, indices []int) [][]Number {
	for _, i := range indices {
		p.point[i] = unknown
	}
	p.forget()
	e := enumeration{program: p, indices: indices}
	e.solve([]goal{e.goal(set)}, nil)
	return e.points
}

func (e *enumeration) goal(set model.Set) goal { return goal{set, e.set(set, 0)} }

// solve records every point that meets the goals and has the values so far. The opened terms have been split on.
func (e *enumeration) solve(goals []goal, opened []poly.Var) {
	goals, possible := e.remaining(nil, goals)
	if !e.Spend(algebraWork) || !possible {
		return
	}
	free := slices.IndexFunc(e.indices, func(i int) bool { return e.point[i] == unknown })
	if free < 0 {
		e.record(goals)
		return
	}
	constraints := e.residuals(goals)
	terms := e.openTerms(constraints)
	if v, values, found := e.solveEquations(constraints); found {
		e.assign(v, values, goals, opened)
		return
	}
	union := e.narrowestUnion(goals)
	if union >= 0 && e.isTable(goals[union].node) {
		e.split(goals, union, opened)
		return
	}
	box, possible := e.bound(slices.Concat(constraints, e.floorLaws(terms)))
	if !possible {
		return
	}
	for _, i := range e.indices {
		if v := e.system.Var(model.Coordinate{Index: i}); box[v].isPoint() {
			e.assign(v, []*big.Rat{box[v].low}, goals, opened)
			return
		}
	}
	for _, t := range terms {
		if !slices.Contains(opened, t) && e.open(t, box[t], goals, append(slices.Clip(opened), t)) {
			return
		}
	}
	if union < 0 {
		e.Fail(fmt.Errorf("the values of %s are %w", e.system.Name(e.system.Var(model.Coordinate{Index: e.indices[free]})), ErrNotFinite))
		return
	}
	e.split(goals, union, opened)
}

// remaining appends the conjuncts of the goals that the values so far leave open, and reports whether none is false.
func (e *enumeration) remaining(open, goals []goal) (_ []goal, possible bool) {
	for _, g := range goals {
		switch value := e.evaluate(g.node); {
		case value == zero:
			return nil, false
		case value == one:
		case g.set.Kind() == model.Intersection:
			open, _ = e.remaining(open, g.parts())
		default:
			open = append(open, g)
		}
	}
	return open, true
}

func (g goal) parts() []goal {
	parts := make([]goal, len(g.node.operands))
	for k, set := range g.set.Parts() {
		parts[k] = goal{set, g.node.operands[k]}
	}
	return parts
}

func (e *enumeration) record(undecided []goal) {
	if len(undecided) > 0 {
		e.Fail(fmt.Errorf("%.200s is %w", undecided[0].set.Format(e.system.Name), ErrInexact))
	}
	var point []Number
	var name []byte
	for _, i := range e.indices {
		point = append(point, e.point[i])
		name = e.write(name, e.point[i])
	}
	if _, isNew := e.seen.intern(e.Meter, name); isNew && e.Store(numberBytes*len(point)) {
		e.points = append(e.points, point)
	}
}

func (e *enumeration) assign(v poly.Var, values []*big.Rat, goals []goal, opened []poly.Var) {
	i := e.system.Coordinate(v).Index
	for _, value := range values {
		e.point[i] = exactly(value)
		e.forget()
		e.solve(goals, opened)
	}
	e.point[i] = unknown
	e.forget()
}

func (e *enumeration) split(goals []goal, union int, opened []poly.Var) {
	for _, part := range goals[union].parts() {
		narrowed := slices.Clone(goals)
		narrowed[union] = part
		e.solve(narrowed, opened)
	}
}

// open splits on the whole values of a bounded floor, or on the pieces of a shared term. It reports whether it could.
func (e *enumeration) open(t poly.Var, within span, goals []goal, opened []poly.Var) bool {
	term, _ := e.system.Term(t)
	// The new goal takes the term for a variable. It is evaluated as the term itself, and so holds in the end.
	assume := func(f model.Piecewise) { e.solve(append(slices.Clip(goals), e.goal(f.Defines(t))), opened) }
	switch {
	case term.Kind == model.Shared:
		assume(term.Value)
	case term.Function == interval.Floor && within.low != nil && within.high != nil:
		for k := floor(within.low); k.Cmp(within.high) <= 0 && e.err == nil; k = new(big.Rat).Add(k, big.NewRat(1, 1)) {
			assume(model.Smooth(poly.Constant(k)))
		}
	default:
		return false
	}
	return true
}

func floor(c *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(c.Num(), c.Denom())) }

// narrowestUnion picks the union to split: a table before any other, and then the one with the fewest parts. It is -1 if there is none.
func (e *enumeration) narrowestUnion(goals []goal) int {
	best, bestIsTable := -1, false
	for k, g := range goals {
		if g.set.Kind() != model.Union {
			continue
		}
		isTable := e.isTable(g.node)
		if best < 0 || isTable && !bestIsTable || isTable == bestIsTable && len(g.set.Parts()) < len(goals[best].set.Parts()) {
			best, bestIsTable = k, isTable
		}
	}
	return best
}

// isTable reports whether a union lists the values of one variable, so that its cases do not overlap.
func (e *enumeration) isTable(union *node) bool {
	e.Spend(len(union.operands))
	first := union.operands[0]
	return !slices.ContainsFunc(union.operands, func(part *node) bool {
		return part.op != opCompare || part.signs != model.Zero || part.operands[0] != first.operands[0]
	})
}

// residual is a constraint with the values so far put in.
type residual struct {
	poly  poly.Poly
	signs model.Signs
}

func (e *enumeration) residuals(goals []goal) (constraints []residual) {
	for _, g := range goals {
		if c := g.set.Constraint(); g.set.Kind() == model.Basic {
			constraints = append(constraints, residual{e.withValues(c.Poly()), c.Signs()})
		}
	}
	return constraints
}

func (e *enumeration) withValues(p poly.Poly) poly.Poly {
	if !e.Spend(algebraWork * p.Len()) {
		return p
	}
	for _, v := range p.Vars() {
		if value := e.evaluate(e.variable(v, 0)); value.isExact() {
			p = e.substituted(p, v, poly.Constant(value.Rat()))
		}
	}
	return p
}

// substituted keeps to the limit on numbers, which a chain of powers would pass in a few steps.
func (e *enumeration) substituted(p poly.Poly, v poly.Var, value poly.Poly) poly.Poly {
	if !e.admitBits(p.Bits() + p.DegreeIn(v)*value.Bits()) {
		return p
	}
	return p.Substitute(v, value)
}

// openTerms lists the terms that the constraints read and that have no value yet.
func (e *enumeration) openTerms(constraints []residual) []poly.Var {
	var vars []poly.Var
	for _, c := range constraints {
		vars = append(vars, c.poly.Vars()...)
	}
	terms := e.system.TermsIn(vars)
	e.Spend(algebraWork * len(terms))
	return slices.DeleteFunc(terms, func(t poly.Var) bool { return e.evaluate(e.variable(t, 0)).isExact() })
}

// floorLaws says that a - 1 <= floor(a) <= a.
func (e *enumeration) floorLaws(terms []poly.Var) (laws []residual) {
	for _, t := range terms {
		if term, _ := e.system.Term(t); term.Function == interval.Floor {
			excess := e.withValues(term.Arguments[0]).Sub(poly.Variable(t))
			laws = append(laws, residual{excess, model.NonNegative}, residual{excess.Sub(poly.Int(1)), model.NonPositive})
		}
	}
	return laws
}
