// Package covers reads a checked cover for people and other tools: its leaves, its tubes and its table of inputs.
package covers

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Layout is a cover with its trees read.
type Layout struct {
	*proof.Cover
	setting *cover.Setting
	// Pieces has the tree of each start. Grid has no leaf if there are no cells.
	Pieces []Tree
	Grid   Tree
}

// Tree has the leaves that runs may enter.
type Tree struct {
	// Coordinates has what each side of a leaf bounds.
	Coordinates []poly.Poly
	Leaves      []Leaf
}

// Leaf is a box with its plan.
type Leaf struct {
	Box  []interval.Float
	Plan *cover.Plan
}

// Read takes an argument that has a cover.
func Read(problem *model.Problem, argument *proof.Argument) (*Layout, error) {
	c := argument.Cover
	l := &Layout{Cover: c, setting: argument.Product(problem).Setting(), Pieces: make([]Tree, len(c.Starts))}
	for k, start := range c.Starts {
		for _, axis := range start.Chart.Axes {
			l.Pieces[k].Coordinates = append(l.Pieces[k].Coordinates, axis.Form)
		}
		if err := l.Pieces[k].read(start.Tree, start.Chart.Box(), c.Plans); err != nil {
			return nil, err
		}
	}
	if len(c.Cells) == 0 {
		return l, nil
	}
	for _, v := range c.States {
		l.Grid.Coordinates = append(l.Grid.Coordinates, poly.Variable(v))
	}
	return l, l.Grid.read(c.Cells, c.Box, c.Plans)
}

func (t *Tree) read(tree cover.Tree, box []interval.Float, plans []cover.Plan) error {
	partition, leaves, err := tree.Read(box, plans)
	for _, leaf := range leaves {
		if leaf.Plan != nil {
			t.Leaves = append(t.Leaves, Leaf{partition.Box(leaf.Cell), leaf.Plan})
		}
	}
	return err
}

// Hull is the least box round the leaves, or nil if there are none.
func (t Tree) Hull() (hull []interval.Float) {
	for _, leaf := range t.Leaves {
		if hull == nil {
			hull = slices.Clone(leaf.Box)
		}
		for k, side := range leaf.Box {
			hull[k] = hull[k].Hull(side)
		}
	}
	return hull
}

// Tubes counts the leaves of the starts.
func (l *Layout) Tubes() (count int) {
	for _, tree := range l.Pieces {
		count += len(tree.Leaves)
	}
	return count
}

// LongestPlan counts the steps of that plan, with one round of its period.
func (l *Layout) LongestPlan() (steps int) {
	for _, plan := range l.Plans {
		steps = max(steps, plan.Steps+plan.Period)
	}
	return steps
}

// Tabled lists the inputs that the controls give.
func (l *Layout) Tabled() []poly.Var { return l.setting.Tabled }

// Replay visits the box of the tracked states after each step of each tube. It reports whether some work was enough for all.
func (l *Layout) Replay(ctx context.Context, work int64, visit func(step int, box []interval.Float)) (whole bool, err error) {
	machine, err := cover.NewMachine(ctx, l.setting, &l.Cover.Cover)
	if err != nil {
		return false, err
	}
	stepper := machine.Stepper()
	for start, tree := range l.Pieces {
		for _, leaf := range tree.Leaves {
			fronts, err := stepper.Begin(start, leaf.Box, leaf.Plan.Control(0))
			for step := 1; err == nil && len(fronts) > 0; step++ {
				for _, front := range fronts {
					visit(step, front.Box)
				}
				if machine.Work() > work {
					return false, nil
				}
				if step == leaf.Plan.Steps+leaf.Plan.Period {
					break
				}
				fronts, err = stepper.Step(fronts, leaf.Plan.Control(step))
			}
			if err != nil {
				return false, err
			}
		}
	}
	return true, nil
}
