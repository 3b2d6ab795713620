package model

import (
	"cmp"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// review looks in one text for the slips that leave it valid, with a meaning that its author did not have. It refuses
// the forms that are almost never meant, and warns of the rest. It never changes a meaning.
type review struct {
	*reader
	// spellings numbers the nodes, so that two have the same number if they are written alike.
	spellings map[*lang.Node]spelling
	numbers   map[form]int
}

type spelling struct {
	number int
	// varies says that the node reads a state or an input.
	varies bool
}

// form is a node, given the spellings of its operands. It takes them one by one, as a list is built.
type form struct {
	kind          lang.Kind
	text          string
	primes        int
	earlier, last int
}

// review checks a text that the reader has read without fault.
func (r *reader) review(root *lang.Node) (err error) {
	v := &review{r, map[*lang.Node]spelling{}, map[form]int{}}
	root.Walk(func(n *lang.Node) {
		if err == nil {
			err = v.node(n)
		}
	})
	return err
}

func (v *review) node(n *lang.Node) error {
	switch {
	case n.Chain != nil:
		return v.chain(n)
	case n.Is("X"):
		return v.next(n)
	case n.IsComparison():
		v.sameSides(n)
		v.equalsInterval(n)
	case n.Is("-", "&&", "||", "->", "<->", "xor", "U", "W", "R", "M") && len(n.Operands) == 2:
		v.repeatedOperand(n)
	case n.Is("/"):
		v.root(n)
	case n.Kind == lang.Call:
		v.decimalComma(n)
	case n.Kind == lang.Number:
		v.nameAsExponent(n)
	}
	return nil
}

func (v *review) spellingOf(n *lang.Node) spelling {
	s, known := v.spellings[n]
	if known {
		return s
	}
	s.varies = n.Kind == lang.Name && !v.isConstantName(n) || n.Kind == lang.Call && v.has(n, functionRole)
	s.number = v.numbered(form{kind: n.Kind, text: n.Text, primes: n.Primes})
	// The trace may stand before the indices or after them.
	subscripts := slices.Clone(n.Subscripts)
	slices.SortStableFunc(subscripts, func(a, b []*lang.Node) int { return cmp.Compare(v.traceIn(a), v.traceIn(b)) })
	for _, detail := range append(slices.Concat(subscripts...), n.Bounds...) {
		s.number = v.numbered(form{earlier: s.number, last: v.spellingOf(detail).number})
	}
	for _, operand := range n.Operands {
		part := v.spellingOf(operand)
		s.number = v.numbered(form{earlier: s.number, last: part.number})
		s.varies = s.varies || part.varies
	}
	v.spellings[n] = s
	return s
}

func (v *review) isConstantName(n *lang.Node) bool {
	return n.Index || v.isPi(n) || v.has(n, constantRole) || v.truth(n) != "" || v.has(n, definitionRole) && v.names[n.Text].value.isConstant()
}

func (v *review) numbered(f form) int {
	if v.numbers[f] == 0 {
		v.numbers[f] = len(v.numbers) + 1
	}
	return v.numbers[f]
}

func (v *review) varies(n *lang.Node) bool { return v.spellingOf(n).varies }

func (v *review) alike(a, b *lang.Node) bool { return v.spellingOf(a).number == v.spellingOf(b).number }

// shapesOf counts the spellings of some nodes.
func (v *review) spellingsOf(nodes []*lang.Node) map[int]int {
	counts := map[int]int{}
	for _, n := range nodes {
		counts[v.spellingOf(n).number]++
	}
	return counts
}

// terms appends what a sum adds up, less its constant terms and factors: x and y^2, for 1 + 2*(x - y^2).
func (v *review) terms(found []*lang.Node, n *lang.Node) []*lang.Node {
	if !v.varies(n) {
		return found
	}
	scaled := n.Is("*", "/") && (!v.varies(n.Operands[0]) || !v.varies(n.Operands[1]))
	if !scaled && !n.Is("+", "-") {
		return append(found, n)
	}
	for _, operand := range n.Operands {
		found = v.terms(found, operand)
	}
	return found
}

// sameSides warns of x[p] <= 0.5*x[p] and of x[p] + y[p] == x[p] + y[q], which have lost a prime or name the wrong trace.
func (v *review) sameSides(comparison *lang.Node) {
	if v.declaresFreeInput(comparison) {
		return
	}
	left, right := comparison.Operands[0], comparison.Operands[1]
	if terms := v.terms(nil, left); len(terms) > 0 && slices.EqualFunc(terms, v.terms(nil, right), v.alike) {
		v.warn(comparison, "both sides of %s read the same values at the same step; %s", v.text.quote(comparison), likelySlips)
	}
	added := v.spellingsOf(summands(left))
	for _, summand := range summands(right) {
		if v.varies(summand) && added[v.spellingOf(summand).number] > 0 {
			v.warn(summand, "%s stands on both sides of %q, and cancels; %s", v.text.quote(summand), comparison.Text, likelySlips)
		}
	}
}

const likelySlips = "a name, a trace or a prime may be wrong"

// summands lists what a sum adds, and not what it subtracts.
func summands(sum *lang.Node) (added []*lang.Node) {
	for ; sum.Is("+", "-") && len(sum.Operands) == 2; sum = sum.Operands[0] {
		if sum.Is("+") {
			added = append(added, sum.Operands[1])
		}
	}
	return append(added, sum)
}

// repeatedOperand warns of x - x and of a && a, in which one name was meant to be another.
func (v *review) repeatedOperand(n *lang.Node) {
	left, right := n.Operands[0], n.Operands[1]
	// In y + x - x and in b && a && a, the neighbour is the last operand of the run.
	inRun := n.Is("-") && left.Is("+") || n.Is("&&", "||") && left.Is(n.Text) && left.Chain == nil
	if inRun && !v.alike(left, right) {
		left = left.Operands[1]
	}
	if v.varies(right) && v.alike(left, right) {
		v.warn(right, "%s stands on both sides of %q; %s", v.text.quote(right), n.Text, likelySlips)
	}
}

// equalsInterval warns of a set x = [0, 1].
func (v *review) equalsInterval(comparison *lang.Node) {
	name, list := comparison.Operands[0], comparison.Operands[1]
	written := v.text.Value[comparison.Operator:]
	isSet := v.sets[v.text.Field] != nil
	if isSet && comparison.Is("==") && !strings.HasPrefix(written, "==") && list.Kind == lang.Vector && len(list.Operands) == 2 {
		v.warn(comparison, `this makes %s one vector of 2; write "in" for an interval, or "==" for the vector`, v.text.quote(name))
	}
}

// root warns of x^1/2.
func (v *review) root(quotient *lang.Node) {
	power := quotient.Operands[0]
	if power.Is("*") && !power.Bracketed {
		power = power.Operands[1]
	}
	if power.Is("^") && !power.Bracketed && power.Operands[1].Text == "1" {
		v.warn(quotient, "%s reads as %s, which is no root", v.text.quote(quotient), reading{quotient})
	}
}

// nameAsExponent warns of 0.5e1 where e1 is a name, so that a "*" may be lost.
func (v *review) nameAsExponent(number *lang.Node) {
	k := strings.IndexAny(number.Text, "eE")
	if k < 0 {
		return
	}
	factor, name := number.Text[:k], number.Text[k:]
	if _, isDeclared := v.names[name]; isDeclared {
		v.warn(number, "%s is one number, though %q is a name; write %s*%[2]s for the product, or %[3]s*10^%s for the number", number.Text, name, factor, name[1:])
	}
}

// decimalComma warns of min(x, 0,5).
func (v *review) decimalComma(call *lang.Node) {
	isDigit := func(offset int) bool { return '0' <= v.text.Value[offset] && v.text.Value[offset] <= '9' }
	tight, spaced := false, false
	for k := 1; k < len(call.Operands); k++ {
		before, after := call.Operands[k-1], call.Operands[k]
		if after.Start == before.End+1 {
			tight = tight || isDigit(before.End-1) && isDigit(after.Start)
		} else {
			spaced = true
		}
	}
	if tight && spaced {
		v.warn(call, "%s reads as %s; write decimals with a point", v.text.quote(call), reading{call})
	}
}
