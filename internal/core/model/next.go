package model

import (
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// nextValue reads x'[p] as the law of x on trace p. That is a function of the current states and inputs, so an atom
// still reads one letter.
func (r *reader) nextValue(n *lang.Node, owner *namespace, at subscripts) (array, error) {
	d := owner.names[n.Text]
	switch {
	case d.role == constantRole && d.value.count() > 1:
		return array{}, lang.Errorf(n.Start, "a prime means the next step; write transpose(%s)", n.Text)
	case r.noNext != "":
		return array{}, lang.Errorf(n.Start, "%s' is a next value, and %s", n.Text, r.noNext)
	case n.Primes > 1:
		return array{}, lang.Errorf(n.Start, "a name takes one prime, for the next step; give a later value a state of its own, or put X before a condition on %s'", n.Text)
	case d.role == inputRole:
		return array{}, lang.Errorf(n.Start, "an input has no next value yet; to compare it across steps, keep it in a state, as in last' = %s", n.Text)
	case d.role != stateRole:
		return array{}, lang.Errorf(n.Start, "the %s %q takes no prime; only a state has a next value", d.role, n.Text)
	}
	of, states, err := r.variables(n, d, at)
	if err != nil {
		return array{}, err
	}
	system, next := &r.scope.System, array{shape: of}
	isInput := func(v poly.Var) bool { return !system.IsState(v) }
	for _, state := range states {
		index := system.Coordinate(state).Index
		if r.noInputs != "" && slices.ContainsFunc(system.Leaves(system.Plants[owner.plant].Dynamics[index].Vars()), isInput) {
			return array{}, lang.Errorf(n.Start, "%s' depends on an input, and %s", n.Text, r.noInputs)
		}
		law := owner.laws[index]
		if err := r.spend(n, law.size().terms); err != nil {
			return array{}, err
		}
		next.entries = append(next.entries, law.renamed(system.OnTrace(at.trace)))
	}
	return next, nil
}

// next reviews an X that stands before a comparison with no brackets. It applies to the whole comparison, and its
// author may have meant it for the first term.
func (v *review) next(x *lang.Node) error {
	comparison := x.Operands[0]
	if comparison.Bracketed || comparison.Links() == nil {
		return nil
	}
	left := comparison.Links()[0].Operands[0]
	if len(v.variables(left)) == 0 {
		return nil
	}
	operand := v.firstVarying(left, "+", "-", "*", ".*", "/", "^")
	if len(v.variables(operand)) == len(v.variables(comparison)) {
		return nil // both readings say the same
	}
	const message = `"X" applies to the whole comparison, so this reads as X (%s). If that is meant, write those brackets. %s`
	advice := v.primedAdvice(comparison, operand)
	if v.isCall(x, operand) || v.comesAgain(comparison) || v.cancels(comparison) {
		return lang.Errorf(x.Start, message, v.text.quote(comparison), advice)
	}
	v.warn(x, message, v.text.quote(comparison), advice)
	return nil
}

// firstVarying descends through the given operators, outside brackets, to the first operand that is not constant.
func (v *review) firstVarying(n *lang.Node, operators ...string) *lang.Node {
	for !n.Bracketed && n.Is(operators...) {
		n = n.Operands[slices.IndexFunc(n.Operands, v.varies)]
	}
	return n
}

// variables lists each mention of a state, input or predicate.
func (v *review) variables(n *lang.Node) []*lang.Node {
	return slices.DeleteFunc(n.Names(), func(name *lang.Node) bool { return name.Local || !v.varies(name) })
}

// firstTerm is the first term of a comparison's left side that is not constant.
func (v *review) firstTerm(comparison *lang.Node) *lang.Node {
	return v.firstVarying(comparison.Links()[0].Operands[0], "+", "-")
}

// isCall reports whether X is written as a function: with no space before its bracket, or with brackets that have
// no other use.
func (v *review) isCall(x, operand *lang.Node) bool {
	comparison := x.Operands[0]
	opens := v.text.Value[comparison.Start] == '('
	return opens && (!x.Spacing.After || operand == v.firstTerm(comparison))
}

// comesAgain reports whether a variable of the left side stands across the comparison too, by its name or inside a
// definition.
func (v *review) comesAgain(comparison *lang.Node) bool {
	left := v.spellingsOf(v.variables(comparison.Links()[0].Operands[0]))
	isLeft := func(n *lang.Node) bool { return left[v.spellingOf(n).number] > 0 }
	read := v.varsOf(comparison.Links()[0].Operands[0])
	isRead := func(x poly.Var) bool { return slices.Contains(read, x) }
	return slices.ContainsFunc(comparison.Links(), func(link *lang.Node) bool {
		return slices.ContainsFunc(v.variables(link.Operands[1]), isLeft) || slices.ContainsFunc(v.varsOf(link.Operands[1]), isRead)
	})
}

// cancels reports whether the first term merges with a later one, as in x - 0.5*x, or loses a variable to the others.
func (v *review) cancels(comparison *lang.Node) bool {
	link, first := comparison.Links()[0], v.firstTerm(comparison)
	own, all := v.spellingsOf(v.terms(nil, first)), v.spellingsOf(v.terms(nil, link.Operands[0]))
	for term, count := range own {
		if all[term] > count {
			return true
		}
	}
	kept := v.varsOf(link.Operands[0])
	return slices.ContainsFunc(v.varsOf(first), func(x poly.Var) bool { return !slices.Contains(kept, x) })
}

// varsOf lists the variables that are left once an expression is expanded. Inside a loop it lists none.
func (v *review) varsOf(n *lang.Node) (vars []poly.Var) {
	if hasLocals(n) {
		return nil
	}
	expanded, _ := v.expression(n)
	for _, entry := range expanded.entries {
		if entry != nil {
			vars = append(vars, v.scope.System.Leaves(entry.piecewise().Vars())...)
		}
	}
	return vars
}

func hasLocals(n *lang.Node) (has bool) {
	n.WalkAll(func(part *lang.Node) { has = has || part.Local })
	return has
}

// primedAdvice says how to write the comparison with its first operand at the next step.
func (v *review) primedAdvice(comparison, operand *lang.Node) string {
	var primed strings.Builder
	from := comparison.Start
	for _, name := range v.variables(operand) {
		if !v.has(name, stateRole) || name.Primes > 0 || name.IsBareName() {
			return "To compare " + name.Text + " across steps, keep its value in a state"
		}
		index := name.Start + strings.IndexByte(v.text.Value[name.Start:], '[')
		primed.WriteString(v.text.Value[from:index] + "'")
		from = index
	}
	primed.WriteString(v.text.Value[from:comparison.End])
	return "For the next value, write " + shortened(primed.String())
}
