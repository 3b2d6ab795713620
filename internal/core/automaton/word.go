package automaton

import (
	"context"
	"slices"
)

// Node is a formula in negation normal form. Its operator is OpTrue, OpFalse, OpAtom, OpAnd, OpOr,
// OpNext, OpUntil or OpRelease, and its operands are earlier nodes of the same list.
type Node struct {
	Op          Op
	Literal     Literal
	Left, Right int
}

// Normal lists the parts of f in negation normal form. The last is f itself.
func Normal(ctx context.Context, f *Formula) ([]Node, error) {
	work := &budget{ctx: ctx}
	c := newClosure(work)
	root := c.add(f, false)
	nodes := make([]Node, root+1)
	for k, n := range c.nodes[:root+1] {
		nodes[k] = Node{n.op, n.literal, n.left, n.right}
	}
	return nodes, work.err
}

// Word stands for all the infinite words whose letters satisfy these cubes. After the last cube comes
// the one at Loop.
type Word struct {
	Letters []Cube
	Loop    int
}

// Satisfies returns true only if every such word satisfies the formula. A literal that a cube does not
// hold counts as false, which can only lower the value of a formula in negation normal form.
func (w Word) Satisfies(formula []Node) bool {
	last := len(w.Letters) - 1
	holds := make([][]bool, len(formula))
	for k, n := range formula {
		// U is the least solution of its recurrence, and R the greatest. The first pass gets the value at Loop right, and the second all.
		own := slices.Repeat([]bool{n.Op == OpRelease}, last+1)
		holds[k] = own
		left, right := holds[n.Left], holds[n.Right]
		for _, lowest := range []int{w.Loop, 0} {
			for t, next := last, w.Loop; t >= lowest; t, next = t-1, t {
				switch n.Op {
				case OpAtom:
					own[t] = slices.Contains(w.Letters[t], n.Literal)
				case OpAnd:
					own[t] = left[t] && right[t]
				case OpOr:
					own[t] = left[t] || right[t]
				case OpNext:
					own[t] = left[next]
				case OpUntil:
					own[t] = right[t] || left[t] && own[next]
				case OpRelease:
					own[t] = right[t] && (left[t] || own[next])
				default:
					own[t] = n.Op == OpTrue
				}
			}
		}
	}
	return holds[len(formula)-1][0]
}
