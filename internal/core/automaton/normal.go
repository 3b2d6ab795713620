package automaton

// node is a formula in negation normal form, over true, false, literals, &&, ||, X, U and R.
// Its operands are numbers in a closure.
type node struct {
	op          Op
	literal     Literal
	left, right int
}

// The numbers of the two constants in every closure.
const (
	trueNode = iota
	falseNode
)

// closure numbers formulas in negation normal form, so that equal ones have the same number.
type closure struct {
	work   *budget
	nodes  []node
	number map[node]int
	normal map[signed]int
	moves  map[int][]move
	// letter gives the value of each atom, if the moves are those of one letter.
	letter func(atom int) bool
	// atoms is above the number of every atom.
	atoms int
	// deadlines says which nodes stand for a bounded operator.
	deadlines map[int][]deadline
}

type signed struct {
	formula *Formula
	negated bool
}

func newClosure(work *budget) *closure {
	c := &closure{work: work, number: map[node]int{}, normal: map[signed]int{}, moves: map[int][]move{}, deadlines: map[int][]deadline{}}
	c.intern(node{op: OpTrue})
	c.intern(node{op: OpFalse})
	return c
}

func (c *closure) intern(n node) int {
	if _, known := c.number[n]; !known {
		c.number[n] = len(c.nodes)
		c.nodes = append(c.nodes, n)
	}
	return c.number[n]
}

var dual = map[Op]Op{OpAnd: OpOr, OpOr: OpAnd, OpUntil: OpRelease, OpRelease: OpUntil}

// add returns the number of f, or of its negation.
func (c *closure) add(f *Formula, negated bool) int {
	key := signed{f, negated}
	if _, known := c.normal[key]; !known {
		c.normal[key] = c.normalise(f, negated)
	}
	return c.normal[key]
}

func (c *closure) normalise(f *Formula, negated bool) int {
	switch f.Op {
	case OpTrue, OpFalse:
		if (f.Op == OpTrue) == negated {
			return falseNode
		}
		return trueNode
	case OpAtom:
		c.atoms = max(c.atoms, f.Atom+1)
		return c.intern(node{op: OpAtom, literal: Literal{f.Atom, negated}})
	case OpNot:
		return c.add(f.Left, !negated)
	case OpNext:
		return c.intern(node{op: OpNext, left: c.add(f.Left, negated)})
	case OpAnd, OpOr, OpUntil, OpRelease:
		op := f.Op
		if negated {
			op = dual[op]
		}
		return c.join(op, c.add(f.Left, negated), c.add(f.Right, negated))
	case OpBoundedUntil:
		return c.unroll(f, negated)
	default:
		return c.add(definition(f), negated)
	}
}

// definition writes a derived operator in terms of the basic ones.
func definition(f *Formula) *Formula {
	a, b := f.Left, f.Right
	switch f.Op {
	case OpImplies:
		return Binary(OpOr, Not(a), b)
	case OpIff:
		return Binary(OpOr, Binary(OpAnd, a, b), Binary(OpAnd, Not(a), Not(b)))
	case OpXor:
		return Not(Binary(OpIff, a, b))
	case OpFinally:
		return Binary(OpUntil, Constant(true), a)
	case OpGlobally:
		return Binary(OpRelease, Constant(false), a)
	case OpWeakUntil:
		return Binary(OpRelease, b, Binary(OpOr, a, b))
	default: // OpStrongRelease
		return Binary(OpUntil, b, Binary(OpAnd, a, b))
	}
}

// join builds a binary node. It folds constants, and shares an operator between a U b || a U c, and
// between a R b && a R c, so that a long list of G conditions needs one state.
func (c *closure) join(op Op, left, right int) int {
	if op == OpUntil || op == OpRelease {
		if r := c.nodes[right]; right <= falseNode || left == right || r.op == op && r.left == left {
			return right
		}
		return c.intern(node{op: op, left: left, right: right})
	}
	neutral, shared := trueNode, OpRelease
	if op == OpOr {
		neutral, shared = falseNode, OpUntil
	}
	left, right = min(left, right), max(left, right)
	l, r := c.nodes[left], c.nodes[right]
	switch {
	case left == neutral || left == right:
		return right
	case left <= falseNode: // the other constant, which decides the result
		return left
	case l.op == shared && r.op == shared && l.left == r.left:
		return c.join(shared, l.left, c.join(op, l.right, r.right))
	}
	return c.intern(node{op: op, left: left, right: right})
}
