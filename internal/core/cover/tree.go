package cover

import (
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// Limits on a tree.
const (
	MaxCells = 1 << 21
	MaxDepth = 1 << 8
)

// Tree cuts a box into leaves, in preorder. An entry k >= 0 halves side k, and the lower half comes first. Any other
// is a leaf: Unvisited, or LeafOf a plan.
type Tree []int32

// Unvisited is a leaf that no run may enter.
const Unvisited = -1

// LeafOf returns the entry of a leaf that has a plan.
func LeafOf(plan int) int32 { return int32(-2 - plan) }

// Halves cuts a bounded box in two.
func Halves(box []interval.Float, side int) (lower, upper []interval.Float) {
	lower, upper = slices.Clone(box), slices.Clone(box)
	lower[side].High = expr.Middle(box[side])
	upper[side].Low = lower[side].High
	return lower, upper
}

// Partition is a box that is cut into cells. Cell 0 is the whole.
type Partition struct {
	box   []interval.Float
	cells []cell
	// met and listed are room for Meeting.
	met    []int32
	listed []bool
}

type cell struct {
	// A cell that is cut has the halves lower and lower + 1. A leaf has 0.
	parent, lower int32
	side          int32
	cut           float64
}

// NewPartition returns a box that is one leaf.
func NewPartition(box []interval.Float) *Partition {
	return &Partition{box: box, cells: make([]cell, 1)}
}

// Len counts the cells, cut ones too.
func (p *Partition) Len() int { return len(p.cells) }

// Split halves a leaf, whose box is given, and returns the lower half. The upper one follows it.
func (p *Partition) Split(leaf int, box []interval.Float, side int) int {
	lower := len(p.cells)
	p.cells[leaf] = cell{p.cells[leaf].parent, int32(lower), int32(side), expr.Middle(box[side])}
	p.cells = append(p.cells, cell{parent: int32(leaf)}, cell{parent: int32(leaf)})
	return lower
}

// Box returns that of a cell.
func (p *Partition) Box(of int) []interval.Float {
	box := slices.Clone(p.box)
	for k := int32(of); k != 0; k = p.cells[k].parent {
		parent := p.cells[p.cells[k].parent]
		if side := &box[parent.side]; k == parent.lower {
			side.High = min(side.High, parent.cut)
		} else {
			side.Low = max(side.Low, parent.cut)
		}
	}
	return box
}

// Leaves appends those that have a point of a box, and reports whether they have all. A point on a cut belongs to
// the upper half.
func (p *Partition) Leaves(leaves []int32, box []interval.Float) (_ []int32, covered bool) {
	for k, side := range box {
		if side.Low < p.box[k].Low || side.High > p.box[k].High {
			return leaves, false
		}
	}
	return p.descend(leaves, 0, box), true
}

func (p *Partition) descend(leaves []int32, k int32, box []interval.Float) []int32 {
	c := &p.cells[k]
	if c.lower == 0 {
		return append(leaves, k)
	}
	if box[c.side].Low < c.cut {
		leaves = p.descend(leaves, c.lower, box)
	}
	if box[c.side].High >= c.cut {
		leaves = p.descend(leaves, c.lower+1, box)
	}
	return leaves
}

// Tree writes the partition. A cell in which no run enters any leaf becomes one leaf.
func (p *Partition) Tree(entry func(leaf int) int32) Tree { return p.write(nil, 0, entry) }

func (p *Partition) write(tree Tree, k int32, entry func(leaf int) int32) Tree {
	c := p.cells[k]
	if c.lower == 0 {
		return append(tree, entry(int(k)))
	}
	start := len(tree)
	tree = p.write(p.write(append(tree, c.side), c.lower, entry), c.lower+1, entry)
	if slices.Equal(tree[start+1:], Tree{Unvisited, Unvisited}) {
		return append(tree[:start], Unvisited)
	}
	return tree
}

// Leaf is a cell with its plan.
type Leaf struct {
	Cell int
	// Plan is nil if the leaf is Unvisited.
	Plan *Plan
}

// Read cuts up a box, and lists the leaves.
func (t Tree) Read(box []interval.Float, plans []Plan) (*Partition, []Leaf, error) {
	if len(t) > 2*MaxCells {
		return nil, nil, fmt.Errorf("%w: a tree has more than %d leaves", ErrTooLarge, MaxCells)
	}
	p := NewPartition(box)
	var leaves []Leaf
	type pending struct{ cell, depth int }
	stack := []pending{{}}
	for _, entry := range t {
		plan := -2 - int(entry)
		if len(stack) == 0 || int(entry) >= len(box) || plan >= len(plans) || stack[len(stack)-1].depth > MaxDepth {
			return nil, nil, fmt.Errorf("%w: a tree goes on past its end or the depth %d, or names no side and no plan", ErrMalformed, MaxDepth)
		}
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case entry >= 0:
			lower := p.Split(at.cell, p.Box(at.cell), int(entry))
			stack = append(stack, pending{lower + 1, at.depth + 1}, pending{lower, at.depth + 1})
		case entry == Unvisited:
			leaves = append(leaves, Leaf{Cell: at.cell})
		default:
			leaves = append(leaves, Leaf{at.cell, &plans[plan]})
		}
	}
	if len(stack) > 0 {
		return nil, nil, fmt.Errorf("%w: a tree lacks a half", ErrMalformed)
	}
	return p, leaves, nil
}
