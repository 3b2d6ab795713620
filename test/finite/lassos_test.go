package finite

import (
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/property"
)

// lasso is a trace that returns to the letter at loop after its last.
type lasso struct {
	letters []letter
	loop    int
}

func (l lasso) at(step int) letter {
	if step >= l.loop {
		step = l.loop + (step-l.loop)%(len(l.letters)-l.loop)
	}
	return l.letters[step]
}

// lassos lists the traces of up to so many letters, from the table itself.
func (s *system) lassos(longest int) (all []lasso) {
	var extend func(run []letter, x int)
	extend = func(run []letter, x int) {
		if x == nowhere || s.restrict && !s.domain[x] {
			return
		}
		for loop, l := range run {
			if l.state == x {
				all = append(all, lasso{run, loop})
			}
		}
		for u := 0; u < len(s.inputs) && len(run) < longest; u++ {
			extend(append(slices.Clip(run), letter{s, x, u}), s.next[x][u])
		}
	}
	for x := range s.next {
		if s.initial[x] && s.domain[x] {
			extend(nil, x)
		}
	}
	slices.SortStableFunc(all, func(k, l lasso) int { return len(k.letters) - len(l.letters) })
	return all
}

// word is some lassos side by side.
type word struct {
	letters [][]letter
	loop    int
}

func zip(lassos []lasso) (w word) {
	period := 1
	for _, l := range lassos {
		w.loop = max(w.loop, l.loop)
		for step := period; period%(len(l.letters)-l.loop) != 0; {
			period += step
		}
	}
	w.letters = tabulate(w.loop+period, func(step int) []letter {
		return tabulate(len(lassos), func(trace int) letter { return lassos[trace].at(step) })
	})
	return w
}

// truth evaluates a formula at each step, by the definitions of its operators.
func (w word) truth(f *formula) []bool {
	steps := len(w.letters)
	if f.left == nil {
		return tabulate(steps, func(step int) bool { return f.atom.holds(w.letters[step]) })
	}
	left, right := w.truth(f.left), make([]bool, steps)
	if f.right != nil {
		right = w.truth(f.right)
	}
	// Two passes backwards reach the fixed point, which is the greatest for G, R and W.
	truth := slices.Repeat([]bool{f.op == "G" || f.op == "R" || f.op == "W"}, steps)
	for range 2 {
		after := w.loop
		for step := steps - 1; step >= 0; step-- {
			truth[step] = unfold(f.op, left[step], right[step], left[after], truth[after])
			after = step
		}
	}
	return truth
}

// unfold gives an operator's truth from that of its operands, and that of the first operand and itself at the next step.
func unfold(op string, left, right, leftNext, next bool) bool {
	switch op {
	case "!":
		return !left
	case "&&":
		return left && right
	case "||":
		return left || right
	case "->":
		return !left || right
	case "<->":
		return left == right
	case "X":
		return leftNext
	case "G":
		return left && next
	case "F":
		return left || next
	case "R":
		return right && (left || next)
	}
	return right || left && next
}

// holdsOnLassos lets the first block of quantifiers range over lassos of one length, and the second over those of another.
func (c claim) holdsOnLassos(outer, inner int) bool {
	ranges := tabulate(len(c.prefix), func(k int) []lasso {
		if c.prefix[k].exists == c.prefix[0].exists {
			return c.prefix[k].system.lassos(outer)
		}
		return c.prefix[k].system.lassos(inner)
	})
	var quantify func(chosen []lasso) bool
	quantify = func(chosen []lasso) bool {
		if len(chosen) == len(c.prefix) {
			return zip(chosen).truth(c.body)[0]
		}
		exists := c.prefix[len(chosen)].exists
		return exists == slices.ContainsFunc(ranges[len(chosen)], func(l lasso) bool { return quantify(append(chosen, l)) == exists })
	}
	return quantify(nil)
}

// Short lassos are not all the traces, so a disagreement counts only if it stays with longer ones.
func TestTheOracleAgreesWithLassos(t *testing.T) {
	count := 100
	if property.Soaking() {
		count = 2000
	}
	tiny := size{states: map[int]int{2: 4, 3: 2}, inputs: []int{1, 2, 2, 2}}
	// The lengths of outer and inner lassos, by the number of traces.
	lengths := map[int][][2]int{2: {{4, 6}, {3, 12}, {6, 8}}, 3: {{2, 5}, {3, 6}, {4, 8}}}
	for seed := range count {
		i := randomInstance(seed, tiny)
		j := judge(i.claim)
		if !j.decided || !slices.ContainsFunc(lengths[len(i.prefix)], func(l [2]int) bool { return i.holdsOnLassos(l[0], l[1]) == j.holds }) {
			t.Errorf("seed %d: lassos contradict %+v on %+v", seed, j, i.spec)
		}
	}
}
