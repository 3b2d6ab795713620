package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Boxes shows by branch and bound that some constraints have no common solution. It stores no box: the checker
// derives the root from the constraints, and halves it as the tree says.
type Boxes struct {
	Definitions []Elimination `json:"definitions,omitempty"`
	// Sums are multiplied out, with the definitions put in one after another, and become further constraints.
	// What cancels in one does so exactly, as most of V(x) - V(x') does over a short step.
	Sums []Combination `json:"sums,omitempty"`
	// Tree lists the nodes in preorder. An entry k >= 0 cuts the side of the k-th free variable at its expr.Middle, and the
	// lower half comes first. Excluded is a leaf on which one constraint fails, and CombinedLeaf(j) one on which Combinations[j] does.
	Tree         []int         `json:"tree"`
	Combinations []Combination `json:"combinations,omitempty"`
}

// Elimination solves the equality Of for Var, which then is not free.
type Elimination struct {
	Of  int      `json:"of"`
	Var poly.Var `json:"var"`
}

// Combination is a sum of multiples of constraints, each of which is at least 0 at a solution.
type Combination []Weight

// Weight is By times the polynomial of constraint Of, once that is expr.Normalised.
type Weight struct {
	Of int     `json:"of"`
	By float64 `json:"by"`
}

// signs returns those that the combination may have at a solution.
func (c Combination) signs(constraints []model.Constraint) (model.Signs, error) {
	if len(c) > len(constraints) {
		return 0, fmt.Errorf("%w: a combination has more parts than there are constraints", ErrMalformed)
	}
	total := model.NonNegative
	for _, weight := range c {
		if weight.Of < 0 || weight.Of >= len(constraints) || !interval.Point(weight.By).IsBounded() {
			return 0, fmt.Errorf("%w: there is no constraint %d, or its weight is no number", ErrMalformed, weight.Of)
		}
		signs := constraints[weight.Of].Signs()
		if weight.By < 0 {
			signs = signs.Mirror()
		}
		if weight.By == 0 || signs&model.Negative != 0 {
			return 0, fmt.Errorf("%w: the weight of constraint %d is 0, or of the wrong sign", ErrSign, weight.Of)
		}
		if signs == model.Positive {
			total = model.Positive
		}
	}
	return total, nil
}

// Excluded is the entry of a leaf that one constraint closes.
const Excluded = -1

// CombinedLeaf returns the entry of a leaf that combination j closes. It is its own inverse.
func CombinedLeaf(j int) int { return Excluded - 1 - j }

// ErrOpenBox rejects a leaf that is not shown to hold no solution.
var ErrOpenBox = errors.New("a box may hold a solution")

// Limits on one tree.
const (
	maxTreeNodes = 1 << 21
	maxTreeDepth = 1 << 11
	// maxTreeWork counts interval operations, as if every node were enclosed, and comes to some seconds.
	maxTreeWork = 1 << 31
)

// Check returns nil only if the constraints have no common solution.
func (b *Boxes) Check(ctx context.Context, system *model.System, constraints []model.Constraint) error {
	space, err := b.Space(ctx, system, constraints)
	if err != nil || space.IsEmpty {
		return err
	}
	if len(b.Tree) > space.MaxNodes {
		return fmt.Errorf("%w: a tree over these constraints may have %d boxes", ErrTooLarge, space.MaxNodes)
	}
	w := treeWalk{ctx: ctx, boxes: b, space: space, box: slices.Clone(space.Root)}
	if err := w.subtree(0); err != nil {
		return err
	}
	if w.next < len(b.Tree) {
		return fmt.Errorf("%w: the tree goes on after its last leaf", ErrMalformed)
	}
	return nil
}

// treeWalk holds the box of the entry that comes next.
type treeWalk struct {
	ctx   context.Context
	boxes *Boxes
	space *Space
	box   []interval.Float
	next  int
}

func (w *treeWalk) subtree(depth int) error {
	if w.next >= len(w.boxes.Tree) {
		return fmt.Errorf("%w: the tree ends before all its boxes are closed", ErrMalformed)
	}
	entry := w.boxes.Tree[w.next]
	w.next++
	switch {
	case entry < 0:
		return w.leaf(entry)
	case entry >= len(w.box):
		return fmt.Errorf("%w: there is no free variable %d to split", ErrMalformed, entry)
	case depth >= maxTreeDepth:
		return fmt.Errorf("%w: a tree deeper than %d", ErrTooLarge, maxTreeDepth)
	}
	side := w.box[entry]
	for _, half := range Halves(side) {
		w.box[entry] = half
		if err := w.subtree(depth + 1); err != nil {
			return err
		}
	}
	w.box[entry] = side
	return nil
}

// Halves cuts a side at its middle.
func Halves(side interval.Float) [2]interval.Float {
	middle := expr.Middle(side)
	return [2]interval.Float{{Low: side.Low, High: middle}, {Low: middle, High: side.High}}
}

func (w *treeWalk) leaf(entry int) error {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	w.space.Enclose(w.box)
	switch j := CombinedLeaf(entry); {
	case entry == Excluded:
		if _, found := w.space.Failing(); found {
			return nil
		}
	case j >= len(w.boxes.Combinations):
		return fmt.Errorf("%w: there is no combination %d", ErrMalformed, j)
	default:
		if fails, err := w.space.Fails(w.boxes.Combinations[j]); fails || err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: node %d of the tree", ErrOpenBox, w.next-1)
}
