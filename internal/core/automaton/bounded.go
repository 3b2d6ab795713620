package automaton

import "math"

// Window is the steps from First to Last, counted from now, with both included.
type Window struct{ First, Last int }

// Endless is the Last of a window that has no end.
const Endless = math.MaxInt32

// BoundedUntil says that goal holds at a step of the window, and hold from now until the step before.
func BoundedUntil(hold, goal *Formula, window Window) *Formula {
	return &Formula{Op: OpBoundedUntil, Left: hold, Right: goal, Window: window}
}

// deadline says that a node is hold U[0,steps] goal, or the negation of such a formula.
type deadline struct {
	family
	steps int
}

// family has the nodes of the two operands, with the negation pushed inside them.
type family struct {
	hold, goal int
	negated    bool
}

// unroll writes a bounded operator with X, from the window's end backwards:
//
//	a U[0,0] b = b,   a U[0,k+1] b = b || a && X (a U[0,k] b),   a U[j+1,k+1] b = a && X (a U[j,k] b).
func (c *closure) unroll(f *Formula, negated bool) int {
	const costOfStep = 64
	own := family{c.add(f.Left, negated), c.add(f.Right, negated), negated}
	and, or, until := OpAnd, OpOr, OpUntil
	if negated {
		and, or, until = dual[and], dual[or], dual[until]
	}
	earlier := func(rest int) int { return c.join(and, own.hold, c.intern(node{op: OpNext, left: rest})) }
	rest := own.goal
	if f.Window.Last == Endless {
		rest = c.join(until, own.hold, own.goal)
	} else {
		for steps := 0; steps <= f.Window.Last-f.Window.First && c.work.spend(costOfStep); steps++ {
			if steps > 0 {
				rest = c.join(or, own.goal, earlier(rest))
			}
			c.deadlines[rest] = append(c.deadlines[rest], deadline{own, steps})
		}
	}
	for step := 0; step < f.Window.First && c.work.spend(costOfStep); step++ {
		rest = earlier(rest)
	}
	return rest
}

// tightens reports whether g implies f by being the same claim with a tighter deadline. Keeping only the tightest gives
// G (a -> F[0,k] b) about k states, and not 2^k.
func (c *closure) tightens(g, f int) bool {
	if g == f {
		return false
	}
	for _, tight := range c.deadlines[g] {
		for _, loose := range c.deadlines[f] {
			if c.work.spend(1) && tight.family == loose.family && tight.steps != loose.steps && (tight.steps < loose.steps) != tight.negated {
				return true
			}
		}
	}
	return false
}
