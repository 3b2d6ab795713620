package automaton

// Op is the outermost operator of a formula.
type Op uint8

// The operators of LTL. Unary ones use Left alone.
const (
	OpTrue Op = iota
	OpFalse
	OpAtom
	OpNot
	OpAnd
	OpOr
	OpImplies
	OpIff
	OpXor
	OpNext
	OpFinally
	OpGlobally
	OpUntil
	OpWeakUntil
	OpRelease
	OpStrongRelease
	OpBoundedUntil
)

// Formula is an LTL formula over numbered atoms. It is never changed once built, so formulas may
// share subformulas.
type Formula struct {
	Op          Op
	Atom        int
	Left, Right *Formula
	// Window is that of OpBoundedUntil.
	Window Window `json:",omitzero"`
}

// Constant returns true or false.
func Constant(value bool) *Formula {
	if value {
		return &Formula{Op: OpTrue}
	}
	return &Formula{Op: OpFalse}
}

// Atom returns the atomic proposition with the given number.
func Atom(index int) *Formula { return &Formula{Op: OpAtom, Atom: index} }

// Not returns the negation of f.
func Not(f *Formula) *Formula { return Unary(OpNot, f) }

// Unary applies OpNot, OpNext, OpFinally or OpGlobally.
func Unary(op Op, f *Formula) *Formula { return &Formula{Op: op, Left: f} }

// Binary applies an operator with two operands.
func Binary(op Op, left, right *Formula) *Formula {
	return &Formula{Op: op, Left: left, Right: right}
}
