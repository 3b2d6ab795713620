// Package oracle tests verdicts against brute force, which shares no code with the product.
package oracle

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

const (
	// A run of at most four states is periodic from step 3, with a period that divides 12.
	stem, period = 3, 12
	// lookAhead is the most X that a body nests if its system has an input.
	lookAhead = 2
)

// claim is a finite system with a formula.
type claim struct {
	// next is by state and input. With one column there is no input.
	next             [][]int
	initial, domain  []int
	restrict, smooth bool
	exists           []bool
	body             *body
	// systems, if there are any, gives each trace its own in place of the claim's. They have as many columns as it has.
	systems []claim
}

// body is an operator, or a comparison of two terms.
type body struct {
	op          string
	left, right *body
	a, b        term
	// window has the first and last step of G, F or U, if it is bounded.
	window []int
}

// term is the state or the input of a trace, or a constant if the trace is negative.
type term struct {
	trace, constant int
	input           bool
}

type letter struct{ state, input int }

func subset(d property.Dice, n int) (members []int) {
	for bits := 1 + d.IntN(1<<n-1); n > 0; n-- {
		if bits>>(n-1)&1 == 1 {
			members = slices.Insert(members, 0, n-1)
		}
	}
	return members
}

// randomSystem returns a claim with no formula yet.
func randomSystem(d property.Dice, states, inputs int) claim {
	c := claim{initial: subset(d, states), restrict: d.IntN(2) == 0, smooth: d.IntN(2) == 0}
	for x := range states {
		if c.next = append(c.next, []int{d.IntN(states), d.IntN(states)}[:inputs]); x == c.initial[0] || d.IntN(5) > 0 {
			c.domain = append(c.domain, x)
		}
	}
	return c
}

func randomClaim(d property.Dice) claim {
	c := randomSystem(d, 2+d.IntN(3), 1+d.IntN(2))
	for _, quantifier := range property.Pick(d, "A", "AA", "AAA", "E", "EE", "EEE", "AE", "AE", "AAE", "AEE", "EA", "EA", "EAA", "EEA", "AEA", "AEA", "EAE", "EAE") {
		c.exists = append(c.exists, quantifier == 'E')
	}
	c.body = c.randomBody(d, 1+d.IntN(3), lookAhead)
	return c
}

func (c claim) hasInput() bool { return len(c.next[0]) > 1 }

func (c claim) randomBody(d property.Dice, depth, ahead int) *body {
	if depth == 0 {
		a := term{trace: d.IntN(len(c.exists)), input: c.hasInput() && d.IntN(4) == 0}
		b := term{trace: -1, constant: d.IntN(len(c.next))}
		if other := d.IntN(len(c.exists)); other != a.trace {
			b = term{trace: other, input: a.input}
		} else if a.input {
			b.constant %= 2
		}
		return &body{op: property.Pick(d, "==", "!=", "<", "<=", ">"), a: a, b: b}
	}
	operators := []string{"&&", "||", "->", "<->", "!", "X", "X", "G", "G", "F", "F", "U", "R", "W"}
	switch {
	case c.hasInput() && ahead == 0:
		operators = operators[:5]
	case c.hasInput():
		operators = operators[:7]
	}
	b := &body{op: property.Pick(d, operators...)}
	if b.op == "X" {
		ahead--
	}
	if slices.Contains([]string{"G", "F", "U"}, b.op) && d.IntN(3) == 0 {
		first := d.IntN(3)
		b.window = []int{first, first + d.IntN(3)}
	}
	if b.left = c.randomBody(d, depth-1, ahead); !slices.Contains([]string{"!", "X", "G", "F"}, b.op) {
		b.right = c.randomBody(d, d.IntN(depth), ahead)
	}
	return b
}

// traces lists each trace as far as a body can see it.
func (c claim) traces() (all [][]letter) {
	// Under Restrict, a state is alive if some run from it stays in the domain for ever.
	alive := make([]bool, len(c.next))
	for x := range alive {
		alive[x] = !c.restrict || slices.Contains(c.domain, x)
	}
	for range alive {
		for x := range alive {
			alive[x] = alive[x] && slices.ContainsFunc(c.next[x], func(y int) bool { return alive[y] })
		}
	}
	length := stem + period
	if c.hasInput() {
		length = lookAhead + 1
	}
	var extend func(run []letter, x int)
	extend = func(run []letter, x int) {
		switch {
		case !alive[x]:
		case len(run) == length:
			all = append(all, run)
		default:
			for w, y := range c.next[x] {
				extend(append(slices.Clip(run), letter{x, w}), y)
			}
		}
	}
	for _, x := range c.initial {
		if slices.Contains(c.domain, x) {
			extend(nil, x)
		}
	}
	return all
}

func (c claim) holds() bool {
	traces := slices.Repeat([][][]letter{c.traces()}, len(c.exists))
	for k, own := range c.systems {
		traces[k] = own.traces()
	}
	var quantify func(chosen [][]letter) bool
	quantify = func(chosen [][]letter) bool {
		if len(chosen) == len(c.exists) {
			return c.body.at(chosen, 0)
		}
		exists := c.exists[len(chosen)]
		return exists == slices.ContainsFunc(traces[len(chosen)], func(t []letter) bool { return quantify(append(chosen, t)) == exists })
	}
	return quantify(nil)
}

func after(step int) int {
	if step+1 == stem+period {
		return stem
	}
	return step + 1
}

func (t term) at(runs [][]letter, step int) int {
	switch {
	case t.trace < 0:
		return t.constant
	case t.input:
		return runs[t.trace][step].input
	}
	return runs[t.trace][step].state
}

func (b *body) at(runs [][]letter, step int) bool {
	if b.left == nil {
		x, y := b.a.at(runs, step), b.b.at(runs, step)
		return map[string]bool{"==": x == y, "!=": x != y, "<": x < y, "<=": x <= y, ">": x > y}[b.op]
	}
	if b.op == "X" {
		return b.left.at(runs, after(step))
	}
	if b.window != nil {
		return b.withinWindow(runs, step)
	}
	for range stem + period {
		left, right := b.left.at(runs, step), b.right != nil && b.right.at(runs, step)
		switch {
		case !slices.Contains([]string{"G", "F", "U", "R", "W"}, b.op):
			return map[string]bool{"!": !left, "&&": left && right, "||": left || right, "->": !left || right, "<->": left == right}[b.op]
		case b.op == "G" && !left, b.op == "F" && left:
			return left
		case (b.op == "U" || b.op == "W") && (right || !left), b.op == "R" && (!right || left):
			return right
		}
		step = after(step)
	}
	return b.op != "F" && b.op != "U"
}

func (b *body) withinWindow(runs [][]letter, step int) bool {
	for k := 0; k <= b.window[1]; k, step = k+1, after(step) {
		left, inside := b.left.at(runs, step), k >= b.window[0]
		switch {
		case inside && (b.op == "G" && !left || b.op == "F" && left):
			return left
		case inside && b.op == "U" && b.right.at(runs, step):
			return true
		case b.op == "U" && !left:
			return false
		}
	}
	return b.op == "G"
}

func (b *body) text() string {
	op := b.op
	if b.window != nil {
		op += fmt.Sprintf("[%d,%d]", b.window[0], b.window[1])
	}
	switch {
	case b.left == nil:
		return b.a.text() + " " + b.op + " " + b.b.text()
	case b.right == nil:
		return op + " (" + b.left.text() + ")"
	}
	return "(" + b.left.text() + ") " + op + " (" + b.right.text() + ")"
}

func (t term) text() string {
	switch {
	case t.trace < 0:
		return fmt.Sprint(t.constant)
	case t.input:
		return fmt.Sprintf("w[%c]", 'p'+t.trace)
	}
	return fmt.Sprintf("x[%c]", 'p'+t.trace)
}

// column writes the next state under one input: as the polynomial through its values, or case by case.
func (c claim) column(w int) string {
	text := fmt.Sprint(c.next[len(c.next)-1][w])
	if !c.smooth {
		for x := len(c.next) - 2; x >= 0; x-- {
			text = fmt.Sprintf("if x == %d then %d else %s", x, c.next[x][w], text)
		}
		return text
	}
	var terms []string
	for x := range c.next {
		weight, factors := big.NewRat(int64(c.next[x][w]), 1), ""
		for y := range c.next {
			if y != x {
				weight, factors = weight.Quo(weight, big.NewRat(int64(x-y), 1)), fmt.Sprintf("%s*(x - %d)", factors, y)
			}
		}
		terms = append(terms, weight.RatString()+factors)
	}
	return strings.Join(terms, " + ")
}

func oneOf(values []int) string {
	var alternatives []string
	for _, x := range values {
		alternatives = append(alternatives, fmt.Sprint("x == ", x))
	}
	return strings.Join(alternatives, " || ")
}

func (c claim) spec() *v1alpha1.HyperVerificationSpec {
	spec := &v1alpha1.HyperVerificationSpec{}
	spec.System = v1alpha1.System{Dynamics: []string{"x' = " + c.column(0)}, Initial: oneOf(c.initial), Domain: oneOf(c.domain)}
	if c.hasInput() {
		spec.System.Inputs, spec.System.Dynamics[0] = "w == 0 || w == 1", fmt.Sprintf("x' = (1 - w)*(%s) + w*(%s)", c.column(0), c.column(1))
	}
	if c.restrict {
		spec.System.DomainPolicy = v1alpha1.DomainRestrict
	}
	for trace, exists := range c.exists {
		spec.Formula += fmt.Sprintf("%s %c. ", map[bool]string{true: "exists", false: "forall"}[exists], 'p'+trace)
	}
	spec.Formula += c.body.text()
	return spec
}
