package finite

import (
	"fmt"
	"slices"
)

// The ways in which a bystander may be tied to the rest of its system.
const (
	untied = iota
	tiedByLaw
	tiedByInputs
	tiedByStarts
	tiedByDomain
	ties
)

// addBystander adds a state y with an input v, which no formula reads. Under Restrict its dead ends are the system's too.
func (w *written) addBystander(d dice, size int) {
	old, tie := w.system, d.IntN(ties)
	places := tabulate(size, func(y int) int { return unit * y })
	next := tabulate(size, func(int) [2]int { return [2]int{d.IntN(size), d.IntN(size)} })
	// The bystander starts at 0 or 1, and may not be at its last place. A tie forbids it 1 at the tied state.
	tiedState := d.IntN(len(old.next))
	unless := fmt.Sprintf(" && (x != %s || y != 1)", number(old.values[tiedState]))

	type pair struct{ u, v int }
	var inputs []pair
	for u := range old.inputs {
		for v := range 2 {
			if tie != tiedByInputs || v == min(u, 1) {
				inputs = append(inputs, pair{u, v})
			}
		}
	}
	w.inputs = tabulate(len(inputs), func(k int) int { return old.inputs[inputs[k].u] })
	w.values, w.output = stretch(old.values, size), stretch(old.output, size)
	w.a, w.b = stretch(old.a, size), stretch(old.b, size)
	w.initial = tabulate(len(w.values), func(k int) bool {
		return old.initial[k/size] && k%size < 2 && (tie != tiedByStarts || k != size*tiedState+1)
	})
	w.domain = tabulate(len(w.values), func(k int) bool {
		return old.domain[k/size] && k%size < size-1 && (tie != tiedByDomain || k != size*tiedState+1)
	})
	w.fill(func(k, input int) int {
		x, choice := old.next[k/size][inputs[input].u], inputs[input].v
		if tie == tiedByLaw && inputs[input].u == 0 {
			choice = 0
		}
		if x == nowhere {
			return nowhere
		}
		return size*x + next[k%size][choice]
	})

	first := "u == " + number(old.inputs[0])
	condition := "v == 0"
	w.text.Inputs = "(" + w.text.Inputs + ") && v in 0..1"
	w.text.Initial += " && y in 0..1"
	if w.text.Domain != "" {
		w.text.Domain = "(" + w.text.Domain + ") && "
	}
	w.text.Domain += fmt.Sprint("y < ", size-1)
	switch tie {
	case tiedByLaw:
		condition += " || " + first
	case tiedByInputs:
		w.text.Inputs += " && (v == 0 <-> " + first + ")"
	case tiedByStarts:
		w.text.Initial += unless
	case tiedByDomain:
		w.text.Domain += unless
	}
	w.text.Dynamics = append(w.text.Dynamics, "y' = "+cases("y", places, func(y int) string {
		return fmt.Sprintf("(if %s then %d else %d)", condition, next[y][0], next[y][1])
	}))
}

// stretch repeats each entry.
func stretch[T any](entries []T, times int) (stretched []T) {
	for _, entry := range entries {
		stretched = append(stretched, slices.Repeat([]T{entry}, times)...)
	}
	return stretched
}
