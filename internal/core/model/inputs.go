package model

import (
	"cmp"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// declareInputs takes for an input each name that the input set uses as a number, if it is not yet known.
// But pi is the number where it only bounds other inputs.
func (r *reader) declareInputs(text Text) (err error) {
	s := r.namespace
	root := s.sets[text.Field]
	if root == nil {
		return nil
	}
	conditions, count := map[*lang.Node]bool{root: true}, 0
	root.Walk(func(n *lang.Node) {
		if n.Is(connectives...) {
			for _, operand := range n.Operands {
				conditions[operand] = true
			}
		}
		switch d := s.names[n.Text]; {
		case n.Kind != lang.Name || n.Local || conditions[n] || err != nil:
		case d == nil:
			s.names[n.Text] = &declaration{role: inputRole, text: text, at: n, index: count}
			count++
		case d.role == definitionRole:
			err = lang.Errorf(n.Start, "%q is defined in %s, so it cannot be an input too; rename one, or move a bound to the constants", n.Text, d.text.Field)
		}
	})
	for _, d := range s.declared(inputRole) {
		if spellsPi(d.at.Text) && r.onlyBoundsOthers(root, d.at.Text) {
			delete(s.names, d.at.Text)
		}
	}
	return text.locate(err)
}

// reviewInputs refuses an input set in which a name is not what its author took it for.
func (r *reader) reviewInputs(root *lang.Node) error {
	for _, conjunct := range conjuncts(nil, root) {
		names := conjunct.Names()
		if len(names) > 0 && !slices.ContainsFunc(names, func(n *lang.Node) bool { return !r.has(n, constantRole) }) {
			name := likeliestInput(conjunct, names)
			return lang.Errorf(name.Start, "%q is a constant, from %s, so %s bounds no input; remove or rename the constant, or remove this condition",
				name.Text, r.names[name.Text].text.Field, r.text.quote(conjunct))
		}
	}
	var hidden *lang.Node
	root.Walk(func(n *lang.Node) {
		r.warnOfConstantInNorm(n)
		hidden = cmp.Or(hidden, r.constantAmongInputs(n))
	})
	if hidden != nil {
		return lang.Errorf(hidden.Start, "%q is a constant, from %s, and stands in a list of inputs; remove or rename it", hidden.Text, r.names[hidden.Text].text.Field)
	}
	for _, d := range r.declared(inputRole) {
		if spellsPi(d.at.Text) {
			r.warn(d.at, "%q is an input here, and not the number, which may only bound other inputs; name the number in the constants", d.at.Text)
		}
	}
	return nil
}

// constantAmongInputs finds the d of [u, d], if it is a constant.
func (r *reader) constantAmongInputs(list *lang.Node) *lang.Node {
	first := func(as role) int {
		return slices.IndexFunc(list.Operands, func(n *lang.Node) bool { return n.Kind == lang.Name && r.has(n, as) })
	}
	if list.Kind != lang.Vector || first(inputRole) < 0 || first(constantRole) < 0 {
		return nil
	}
	return list.Operands[first(constantRole)]
}

// warnOfConstantInNorm warns of u^2 + w^2 <= 1 or abs(u) + abs(w) <= 1 where w is a constant. It is written as an input is.
func (r *reader) warnOfConstantInNorm(sum *lang.Node) {
	if !sum.Is("+") {
		return
	}
	for side, term := range sum.Operands {
		name, other := normed(term), sum.Operands[1-side]
		if other.Is("+") {
			other = other.Operands[1]
		}
		if input := normed(other); name != nil && input != nil && r.has(name, constantRole) && r.has(input, inputRole) {
			r.warn(name, "%q is a constant here, from %s, and not an input", name.Text, r.names[name.Text].text.Field)
		}
	}
}

// normed returns the name in a term such as 4*u^2 or abs(u), or nil.
func normed(term *lang.Node) *lang.Node {
	if term.Is("*") {
		term = term.Operands[1]
	}
	isNorm := term.Is("^") || term.Kind == lang.Call && term.Text == "abs"
	if isNorm && term.Operands[0].Kind == lang.Name {
		return term.Operands[0]
	}
	return nil
}

// conjuncts appends the operands of "&&" as they are written, so a chain is one. It looks inside all(...).
func conjuncts(found []*lang.Node, n *lang.Node) []*lang.Node {
	if n.Kind == lang.Loop || isQuantified(n) && n.Text == "all" {
		return conjuncts(found, n.Operands[0])
	}
	if !n.Is("&&") || n.Chain != nil {
		return append(found, n)
	}
	return conjuncts(conjuncts(found, n.Operands[0]), n.Operands[1])
}

// likeliestInput picks the name that a condition is about: d, in both -a <= d <= a and abs(d) <= a.
func likeliestInput(condition *lang.Node, names []*lang.Node) *lang.Node {
	if condition.Chain != nil {
		if inner := condition.Chain[0].Operands[1].Names(); len(inner) > 0 {
			return inner[0]
		}
	}
	return names[0]
}

// onlyBoundsOthers reports whether a name only stands across a comparison from other inputs, as pi does in -pi <= u <= pi/2.
func (r *reader) onlyBoundsOthers(root *lang.Node, name string) bool {
	isNamed := func(n *lang.Node) bool { return n.Text == name }
	isOther := func(n *lang.Node) bool { return !spellsPi(n.Text) && r.has(n, inputRole) }
	only := true
	root.Walk(func(n *lang.Node) {
		if !n.IsComparison() && !n.Is("in") {
			return
		}
		for side, operand := range n.Operands {
			here, across := operand.Names(), n.Operands[1-side].Names()
			if slices.ContainsFunc(here, isNamed) {
				only = only && !slices.ContainsFunc(here, isOther) && slices.ContainsFunc(across, isOther)
			}
		}
	})
	return only
}

// declaresFreeInput reports whether a comparison is w == w in the input set, which is how to name an input with no bound.
func (r *reader) declaresFreeInput(comparison *lang.Node) bool {
	left, right := comparison.Operands[0], comparison.Operands[1]
	return r.text.Field == r.path+inputsField && comparison.Is("==") && left.IsBareName() && right.IsBareName() && left.Text == right.Text
}
