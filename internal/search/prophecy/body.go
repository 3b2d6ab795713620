package prophecy

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// occurrence is a subformula, with when the body reads it.
type occurrence struct {
	*automaton.Formula
	// delay counts the operators X above it, and recurs says that another temporal operator is above it.
	delay  int
	recurs bool
}

func (o occurrence) isLater() bool { return o.delay > 0 || o.recurs }

// maxOccurrences bounds a walk, since subformulas may be shared.
const maxOccurrences = 1 << 10

// walk visits the subformulas that a witness can do something about, from the top, and goes on beneath those for which
// visit returns true.
func walk(p *model.Problem, visit func(occurrence) bool) {
	queue := []occurrence{{Formula: demand(p, p.Body)}}
	for k := 0; k < min(len(queue), maxOccurrences); k++ { //nolint:intrange // The loop adds to the queue.
		o := queue[k]
		if !visit(o) {
			continue
		}
		if o.Op == automaton.OpNext {
			o.delay++
		} else if isTemporal(o.Op) {
			o.recurs = true
		}
		for _, operand := range operands(o.Formula) {
			o.Formula = operand
			queue = append(queue, o)
		}
	}
}

// demand strips the outermost operands that speak of universal traces alone. A witness may act as if such a premise
// held, and can do nothing for such a claim, so it need not know either.
func demand(p *model.Problem, f *automaton.Formula) *automaton.Formula {
	switch {
	case f.Op == automaton.OpNot:
		return automaton.Not(demand(p, f.Left))
	case f.Op != automaton.OpAnd && f.Op != automaton.OpOr && f.Op != automaton.OpImplies:
		return f
	case !readsWitness(p, varsOf(p, f.Left)):
		return demand(p, f.Right)
	case !readsWitness(p, varsOf(p, f.Right)):
		return demand(p, f.Left)
	}
	return f
}

func isTemporal(op automaton.Op) bool { return op >= automaton.OpNext }

func operands(f *automaton.Formula) []*automaton.Formula {
	return slices.DeleteFunc([]*automaton.Formula{f.Left, f.Right}, func(operand *automaton.Formula) bool { return operand == nil })
}

// subformulas lists each once.
func subformulas(f *automaton.Formula) []*automaton.Formula {
	all := []*automaton.Formula{f}
	seen := map[*automaton.Formula]bool{f: true}
	for k := 0; k < len(all); k++ {
		for _, operand := range operands(all[k]) {
			if !seen[operand] {
				seen[operand] = true
				all = append(all, operand)
			}
		}
	}
	return all
}

func varsOf(p *model.Problem, f *automaton.Formula) (vars []poly.Var) {
	for _, part := range subformulas(f) {
		if part.Op == automaton.OpAtom {
			vars = append(vars, p.Atoms[part.Atom].Set.Vars()...)
		}
	}
	return vars
}

// tracesOf lists those that some variables read, in rising order.
func tracesOf(p *model.Problem, vars []poly.Var) (traces []int) {
	for _, leaf := range p.Leaves(vars) {
		traces = append(traces, p.TraceOf(leaf))
	}
	return slices.Compact(traces)
}

func readsWitness(p *model.Problem, vars []poly.Var) bool {
	return slices.ContainsFunc(tracesOf(p, vars), func(trace int) bool { return p.Prefix[trace].Exists })
}

// foreteller returns the trace that can carry a prophecy about some variables, if a witness could read it.
func foreteller(p *model.Problem, vars []poly.Var) (trace int, found bool) {
	traces := tracesOf(p, vars)
	if len(traces) == 0 || readsWitness(p, vars) {
		return 0, false
	}
	last := traces[len(traces)-1]
	return last, slices.Contains(foreseeable(p), last)
}

// laterAtoms lists the atoms that are read after the first step.
func laterAtoms(p *model.Problem) (atoms []model.Set) {
	walk(p, func(o occurrence) bool {
		if o.Op == automaton.OpAtom && o.isLater() && !slices.ContainsFunc(atoms, p.Atoms[o.Atom].Set.Equal) {
			atoms = append(atoms, p.Atoms[o.Atom].Set)
		}
		return true
	})
	return atoms
}

// ties lists polynomials that a witness might hold at 0: what the later atoms compare between it and a universal trace,
// and the equalities that they ask outright. Inequalities come last, and have lost their constant, which is a tolerance.
func ties(p *model.Problem) (all []poly.Poly) {
	var equalities, gaps []poly.Poly
	for _, atom := range laterAtoms(p) {
		for c := range model.Or(atom, atom.Not()).Constraints() {
			isUniversal := func(trace int) bool { return !p.Prefix[trace].Exists }
			isAsked := c.IsEquality() && slices.ContainsFunc(atom.Conjuncts(), c.Set().Equal)
			if vars := c.Poly().Vars(); !readsWitness(p, vars) || !isAsked && !slices.ContainsFunc(tracesOf(p, vars), isUniversal) {
				continue
			}
			if c.IsEquality() {
				equalities = append(equalities, c.Poly())
			} else {
				gaps = append(gaps, c.Poly())
			}
		}
	}
	variablePart := func(tie poly.Poly) poly.Poly {
		part, _ := tie.Sub(poly.Constant(tie.Coefficient(poly.One))).Primitive()
		return part
	}
	for k, tie := range slices.Concat(equalities, gaps) {
		if k >= len(equalities) {
			tie = variablePart(tie)
		}
		if !slices.ContainsFunc(all, func(known poly.Poly) bool { return variablePart(known).Equal(variablePart(tie)) }) {
			all = append(all, tie)
		}
	}
	return all
}

// conditions lists what the later atoms say of universal traces alone. Of a union that also speaks of a witness, it is
// where the other parts fail, since only there is something asked of the witness.
func conditions(p *model.Problem) (all []model.Set) {
	var gather func(set model.Set)
	gather = func(set model.Set) {
		var own []model.Set
		for _, part := range set.Parts() {
			if readsWitness(p, part.Vars()) {
				gather(part)
			} else {
				own = append(own, part)
			}
		}
		condition := model.And(own...)
		switch {
		case !readsWitness(p, set.Vars()):
			condition = set
		case set.Kind() == model.Union:
			condition = merged(model.Or(own...).Not())
		}
		if _, found := foreteller(p, condition.Vars()); found && !slices.ContainsFunc(all, condition.Equal) {
			all = append(all, condition)
		}
	}
	for _, atom := range laterAtoms(p) {
		gather(atom)
	}
	return all
}

// merged joins the conjuncts that bound one polynomial, so that the complement of x != 1 is x == 1 again.
func merged(set model.Set) model.Set {
	var parts []model.Set
	for _, part := range set.Conjuncts() {
		c := part.Constraint()
		k := slices.IndexFunc(parts, func(known model.Set) bool { return known.Constraint().Key() == c.Key() })
		if k < 0 || part.Kind() != model.Basic {
			parts = append(parts, part)
			continue
		}
		parts[k] = c.WithSigns(c.Signs() & parts[k].Constraint().Signs()).Set()
	}
	return model.And(parts...)
}
