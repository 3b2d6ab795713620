package expr

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// Evaluator encloses the nodes of a tape over one box at a time, and allocates nothing. It serves one goroutine.
type Evaluator struct {
	tape *Tape
	// These have an entry for each node: on the box, at its middle, and at the last corner.
	values, atMiddle, atCorner []interval.Float
	// partials has a gradient for each node.
	partials []interval.Float
	// These have an entry for each variable.
	box, middle, offsets, corner, combined []interval.Float
}

// Evaluator returns a new evaluator.
func (t *Tape) Evaluator() *Evaluator {
	nodes, sides := len(t.instructions), len(t.vars)
	row := func(length int) []interval.Float { return make([]interval.Float, length) }
	return &Evaluator{
		tape: t, values: row(nodes), atMiddle: row(nodes), atCorner: row(nodes), partials: row(nodes * sides),
		box: row(sides), middle: row(sides), offsets: row(sides), corner: row(sides), combined: row(sides),
	}
}

// Middle returns a member of x. If x is unbounded that is 0, or else 1 more than twice as far out as its end.
func Middle(x interval.Float) float64 {
	switch {
	case x.IsBounded():
		return max(x.Low, min(float64(x.Low/2)+float64(x.High/2), x.High))
	case x.Low >= 0:
		return min(float64(2*x.Low)+1, math.MaxFloat64)
	case x.High <= 0:
		return -Middle(x.Neg())
	}
	return 0
}

// Natural encloses each node from the enclosures of its operands. Only Value and Sides may follow.
func (e *Evaluator) Natural(box []interval.Float) { e.tape.run(box, e.values) }

// Enclose finds each node's gradient too, and meets its natural enclosure with the mean-value form
// f(middle) + gradient * (box - middle), whose excess falls with the square of the box's width.
func (e *Evaluator) Enclose(box []interval.Float) {
	copy(e.box, box)
	for i, side := range e.box {
		e.middle[i] = interval.Point(Middle(side))
		e.offsets[i] = side.Minus(e.middle[i])
	}
	e.tape.run(e.middle, e.atMiddle)
	for n := range Node(len(e.values)) {
		in := &e.tape.instructions[n]
		e.values[n] = in.natural(box, e.values)
		e.differentiate(n, in)
		// Only an operation that reads a variable twice overestimates.
		if len(in.operands) > 1 && in.operation != intersection && in.operation != union {
			e.values[n], _ = e.values[n].Meet(e.atMiddle[n].Plus(dot(e.gradient(n), e.offsets)))
		}
	}
}

// Value holds the node's values on the box.
func (e *Evaluator) Value(n Node) interval.Float { return e.values[n] }

// AtMiddle holds the node's value at the Middle of each side.
func (e *Evaluator) AtMiddle(n Node) interval.Float { return e.atMiddle[n] }

// Sides says whether the box lies wholly inside a set, and whether wholly outside. It may be neither.
func (e *Evaluator) Sides(set Node) (inside, outside bool) {
	return e.values[set] == yes, e.values[set] == no
}

// Gradient returns G such that, for any a and b in the box, f(a) - f(b) = g * (a - b) for some g in G. Where f may jump
// or leave a domain, G is Entire for each variable that can cause that, and so is not bounded. The next box overwrites G.
func (e *Evaluator) Gradient(n Node) (gradient []interval.Float, bounded bool) {
	gradient = e.gradient(n)
	return gradient, !slices.ContainsFunc(gradient, func(partial interval.Float) bool { return !partial.IsBounded() })
}

func (e *Evaluator) gradient(n Node) []interval.Float {
	sides := len(e.box)
	return e.partials[int(n)*sides:][:sides]
}

// differentiate applies the chain rule. The slope of a jump is Entire: whatever the change of the value, it is some
// multiple of the change of the argument, since equal arguments give equal values.
func (e *Evaluator) differentiate(n Node, in *instruction) {
	gradient := e.gradient(n)
	clear(gradient)
	operand := func(k int) interval.Float { return e.values[in.operands[k]] }
	chain := func(k int, slope interval.Float) { addMultiple(gradient, slope, e.gradient(in.operands[k])) }
	switch in.operation {
	case variable:
		gradient[in.index] = interval.Point(1)
	case sum:
		for k, coefficient := range in.coefficients {
			chain(k, coefficient)
		}
	case product:
		chain(0, operand(1))
		chain(1, operand(0))
	case power:
		chain(0, operand(0).Pow(in.index-1).Times(interval.Point(float64(in.index))))
	case quotient:
		chain(0, interval.Point(1).Over(operand(1)))
		chain(1, e.values[n].Over(operand(1)).Neg())
	case call:
		slope, smooth := in.function.Slope(operand(0), e.values[n])
		if !smooth {
			slope = interval.Entire()
		}
		chain(0, slope)
	case test, intersection, union:
		if e.values[n] == maybe {
			for k := range in.operands {
				chain(k, interval.Entire())
			}
		}
	case choice:
		e.differentiateChoice(gradient, in)
	}
}

// Between a point on each side of a seam lies one on it, at which the branches agree, if the tested function is
// continuous on the way. It is so along the variables in which its own gradient is bounded.
func (e *Evaluator) differentiateChoice(gradient []interval.Float, in *instruction) {
	condition, inside, outside := in.operands[0], e.gradient(in.operands[1]), e.gradient(in.operands[2])
	switch e.values[condition] {
	case yes:
		copy(gradient, inside)
	case no:
		copy(gradient, outside)
	default:
		if in.seamless {
			condition = e.tape.instructions[condition].operands[0]
		}
		for i, partial := range e.gradient(condition) {
			gradient[i] = interval.Entire()
			if partial.IsBounded() {
				gradient[i] = inside[i].Hull(outside[i])
			}
		}
	}
}

// Weighted is a multiple of a node.
type Weighted struct {
	Node   Node
	Weight float64
}

// Greatest bounds a sum from above, on the box of the last Enclose. It takes the mean-value form about the higher
// end of each side along which the sum is monotone, and so finds that sin(x) - x <= 0 from 0 to 1.
func (e *Evaluator) Greatest(parts []Weighted) float64 {
	clear(e.combined)
	for _, part := range parts {
		addMultiple(e.combined, interval.Point(part.Weight), e.gradient(part.Node))
	}
	for i, side := range e.box {
		switch slope := e.combined[i]; {
		case slope.Low >= 0 && !math.IsInf(side.High, 0):
			e.corner[i] = interval.Point(side.High)
		case slope.High <= 0 && !math.IsInf(side.Low, 0):
			e.corner[i] = interval.Point(side.Low)
		default:
			e.corner[i] = e.middle[i]
		}
		e.offsets[i] = side.Minus(e.corner[i])
	}
	e.tape.run(e.corner, e.atCorner)
	total := dot(e.combined, e.offsets)
	for _, part := range parts {
		total = total.Plus(interval.Point(part.Weight).Times(e.atCorner[part.Node]))
	}
	return total.High
}

func addMultiple(total []interval.Float, factor interval.Float, row []interval.Float) {
	for i, entry := range row {
		if entry != (interval.Float{}) {
			total[i] = total[i].Plus(factor.Times(entry))
		}
	}
}

func dot(row, column []interval.Float) (total interval.Float) {
	for i, entry := range row {
		if entry != (interval.Float{}) {
			total = total.Plus(entry.Times(column[i]))
		}
	}
	return total
}
