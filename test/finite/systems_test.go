package finite

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

type dice struct{ *rand.Rand }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// subset has one member for certain, and each other with the given percentage.
func (d dice) subset(size, percent int) []bool {
	members := tabulate(size, func(int) bool { return d.IntN(100) < percent })
	members[d.IntN(size)] = true
	return members
}

func tabulate[T any](size int, entry func(int) T) []T {
	table := make([]T, size)
	for k := range table {
		table[k] = entry(k)
	}
	return table
}

func number(twelfths int) string {
	return big.NewRat(int64(twelfths), unit).RatString()
}

// written is a system with its text. Each has a number x, an output o, and numbers ina and inb that are 1 where the predicates hold.
type written struct {
	system
	text v1alpha1.System
	// finiteness is what the set of starts needs, to be finite, beyond a list of values of x.
	finiteness string
}

// laws fill in the table of a system, and write its dynamics.
var laws = []func(*written, dice){(*written).table, (*written).table, (*written).program, (*written).digits, (*written).congruence, (*written).register, (*written).walk}

func randomSystem(d dice, states, inputs int) *written {
	w := &written{}
	w.values = tabulate(states, func(x int) int { return unit * x })
	w.inputs = tabulate(inputs, func(u int) int { return unit * u })
	w.restrict = d.oneIn(2)
	w.initial = d.subset(states, pick(d, 0, 5, 10, 30))
	w.domain = d.subset(states, pick(d, 100, 95, 85, 75))
	w.domain[slices.Index(w.initial, true)] = true
	pick(d, laws...)(w, d)
	w.observe(d)
	w.text.Inputs = oneOf(d, "u", w.inputs)
	w.text.Initial = "(" + w.set(d, w.initial) + ")" + w.finiteness
	if w.restrict {
		w.text.DomainPolicy = v1alpha1.DomainRestrict
	}
	if w.restrict || slices.Contains(w.domain, false) {
		w.text.Domain = w.set(d, w.domain)
	}
	return w
}

func (w *written) fill(next func(x, u int) int) {
	w.next = tabulate(len(w.values), func(x int) []int {
		return tabulate(len(w.inputs), func(u int) int { return next(x, u) })
	})
}

// observe draws the output and the predicates.
func (w *written) observe(d dice) {
	states := len(w.values)
	w.a = d.subset(states, 50)
	w.b = d.subset(states, pick(d, 10, 30, 50))
	outputs := pick(d, 2, 2, 3)
	w.output = tabulate(states, func(int) int { return d.IntN(outputs) })
	w.text.Definitions = append(w.text.Definitions,
		"ina = if "+w.set(d, w.a)+" then 1 else 0",
		"inb = if "+w.set(d, w.b)+" then 1 else 0",
		"o = "+cases("x", w.values, func(x int) string { return fmt.Sprint(w.output[x]) }))
}

func (w *written) set(d dice, members []bool) string {
	var values []int
	for x, member := range members {
		if member {
			values = append(values, w.values[x])
		}
	}
	return oneOf(d, "x", values)
}

// oneOf writes that a name has one of some rising values.
func oneOf(d dice, name string, values []int) string {
	texts := tabulate(len(values), func(k int) string { return number(values[k]) })
	isRange := values[0]%unit == 0 && slices.Equal(values, tabulate(len(values), func(k int) int { return values[0] + k*unit }))
	switch {
	case isRange && d.oneIn(2):
		return fmt.Sprintf("%s in %s..%s", name, texts[0], texts[len(texts)-1])
	case d.oneIn(2):
		return fmt.Sprintf("%s in {%s}", name, strings.Join(texts, ", "))
	}
	return name + " == " + strings.Join(texts, " || "+name+" == ")
}

// cases writes a chain of ifs over the values of a name.
func cases(name string, values []int, branch func(int) string) string {
	var text strings.Builder
	last := len(values) - 1
	for k, value := range values[:last] {
		fmt.Fprintf(&text, "if %s == %s then %s else ", name, number(value), branch(k))
	}
	return "(" + text.String() + branch(last) + ")"
}

// lookup writes a function of the next state, by cases of the state and the input. The first state reads the input
// even where that makes no difference, since a manifest may not leave it unused.
func (w *written) lookup(of func(next int) int) string {
	return cases("x", w.values, func(x int) string {
		if x > 0 && slices.Min(w.next[x]) == slices.Max(w.next[x]) {
			return number(of(w.next[x][0]))
		}
		last := len(w.inputs) - 1
		inputs := tabulate(max(last+1, 2), func(u int) int { return w.inputs[min(u, last)] })
		return cases("u", inputs, func(u int) string { return number(of(w.next[x][min(u, last)])) })
	})
}

// spread returns evenly spaced values, which may be negative or fractions.
func spread(d dice, count int) []int {
	first := pick(d, 0, 0, -unit, -5*unit/2, unit/3)
	step := pick(d, unit, unit, unit/2, unit/3, unit/4, 7*unit)
	return tabulate(count, func(k int) int { return first + k*step })
}

// table is a random graph.
func (w *written) table(d dice) {
	w.values, w.inputs = spread(d, len(w.values)), spread(d, len(w.inputs))
	w.fill(func(int, int) int { return d.IntN(len(w.values)) })
	w.text.Dynamics = []string{"x' = " + w.lookup(func(y int) int { return w.values[y] })}
}

// program mostly goes on to the next line, and at some lines branches nearby. So it has long paths, and parts that are never entered again.
func (w *written) program(d dice) {
	lines := len(w.values)
	branches := d.subset(lines, 40)
	last := pick(d, 0, lines/2, lines-1)
	w.fill(func(x, u int) int {
		switch {
		case branches[x] && u > 0:
			return min(max(x-3+d.IntN(9), 0), lines-1)
		case x == lines-1:
			return last
		}
		return x + 1
	})
	w.text.Dynamics = []string{"x' = " + w.lookup(func(y int) int { return w.values[y] })}
}

// digits is a random graph whose state is a vector of two digits.
func (w *written) digits(d dice) {
	base := 2 + d.IntN(6)
	w.fill(func(int, int) int { return d.IntN(len(w.values)) })
	w.text.Definitions = []string{fmt.Sprintf("x = %d*z[1] + z[2]", base)}
	w.text.Dynamics = []string{
		"z[1]' = " + w.lookup(func(y int) int { return unit * (y / base) }),
		"z[2]' = " + w.lookup(func(y int) int { return unit * (y % base) }),
	}
	w.finiteness = fmt.Sprintf(" && z[1] in 0..%d && z[2] in 0..%d", len(w.values)/base, base-1)
}

// congruence is a polynomial modulo the number of states, with an argument that may be negative.
func (w *written) congruence(d dice) {
	n := len(w.values)
	square, factor, gain, offset := d.IntN(2), 1+d.IntN(n), 1+d.IntN(n-1), d.IntN(n)
	w.fill(func(x, u int) int { return ((square*x*x+factor*x-gain*u-offset)%n + n) % n })
	w.text.Dynamics = []string{fmt.Sprintf("x' = mod(%d*x^2 + %d*x - %d*u - %d, %d)", square, factor, gain, offset, n)}
}

// register shifts its input in from above.
func (w *written) register(dice) {
	n, base := len(w.values), max(len(w.inputs), 2)
	w.fill(func(x, u int) int { return (x + n*u) / base })
	w.text.Dynamics = []string{fmt.Sprintf("x' = floor((x + %d*u)/%d)", n, base)}
}

// walk adds its input. It stops at the ends, or else only the restricted domain keeps it finite.
func (w *written) walk(d dice) {
	last, step := len(w.values)-1, pick(d, unit, unit/4)
	moves := [][]int{{1}, {-1, 1}, {-1, 0, 2}}[len(w.inputs)-1]
	w.values = tabulate(last+1, func(x int) int { return step * x })
	w.inputs = tabulate(len(moves), func(u int) int { return step * moves[u] })
	if w.restrict && len(moves) > 1 {
		w.fill(func(x, u int) int {
			if y := x + moves[u]; 0 <= y && y <= last {
				return y
			}
			return nowhere
		})
		w.text.Dynamics = []string{"x' = x + u"}
		return
	}
	w.fill(func(x, u int) int { return min(max(x+moves[u], 0), last) })
	w.text.Dynamics = []string{fmt.Sprintf("x' = min(max(x + u, 0), %s)", number(w.values[last]))}
}
