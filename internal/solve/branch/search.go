package branch

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

const (
	// maxFreeVars is the most variables in which boxes are split. Halving each of them once makes 65,536 boxes.
	maxFreeVars = 16
	// maxCuts is the most cuts of one side. A box that is open at 2^-48 of the root's width has no margin.
	maxCuts = 48
	// maxOutwardCuts is the most cuts of an unbounded side. Each doubles the distance from 0.
	maxOutwardCuts = 24
)

// A search is depth first, so it soon reaches a solution or a place with no margin.
// Its constraints go by their place in kept.
type search struct {
	ctx   context.Context
	kept  []int
	space *proof.Space

	box  []interval.Float
	cuts []int
	// enclosed counts the boxes so far, up to maxBoxes.
	enclosed, maxBoxes int

	boxes proof.Boxes
	// closes marks the constraints that took part in a leaf.
	closes []bool
	// numbers has the place of each stored combination, by its text.
	numbers map[string]int
}

// search tries to close all boxes with some of the constraints. It returns the search also if that fails.
func (c *conjunction) search(ctx context.Context, kept []int, maxBoxes int) (s *search, err error) {
	s = &search{ctx: ctx, kept: kept, closes: make([]bool, len(kept)), numbers: map[string]int{}}
	constraints := c.pick(kept)
	// Later variables mostly read earlier ones, so in this order one pass puts in all the definitions.
	for _, v := range slices.Backward(c.varsIn(kept)) {
		if !c.isDefined(v) {
			continue
		}
		if k, found := slices.BinarySearch(kept, c.definitions[v].of); found {
			s.boxes.Definitions = append(s.boxes.Definitions, proof.Elimination{Of: k, Var: v})
		}
	}
	s.boxes.Sums = c.cancellingSums(constraints, s.boxes.Definitions)
	if s.space, err = s.boxes.Space(ctx, c.system, constraints); err != nil || s.space.IsEmpty {
		return s, err
	}
	s.box = slices.Clone(s.space.Root)
	s.cuts = make([]int, len(s.box))
	s.maxBoxes = min(maxBoxes, s.space.MaxNodes)
	return s, s.close()
}

// close appends a tree that closes the box.
func (s *search) close() error {
	if s.enclosed >= s.maxBoxes {
		return fmt.Errorf("%w after %d boxes", ErrUndecided, s.enclosed)
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.enclosed++
	s.space.Enclose(s.box)
	if i, found := s.space.Failing(); found {
		s.credit(i)
		s.boxes.Tree = append(s.boxes.Tree, proof.Excluded)
		return nil
	}
	if s.middleIsSolution() {
		return s.middle()
	}
	forms := s.forms()
	best := bestCombination(forms)
	if best != nil && best.mayClose() && s.closeBy(best) || s.closeAtCorner(forms) {
		return nil
	}
	side, err := s.sideToCut(best)
	if err != nil {
		return err
	}
	return s.split(side)
}

func (s *search) split(side int) error {
	whole := s.box[side]
	halves := proof.Halves(whole)
	// The unbounded half goes first, as no work on the other can save it.
	upperFirst := halves[0].IsBounded() && !halves[1].IsBounded()
	if upperFirst {
		slices.Reverse(halves[:])
	}
	s.boxes.Tree = append(s.boxes.Tree, side)
	s.cuts[side]++
	var starts [2]int
	for k, half := range halves {
		starts[k] = len(s.boxes.Tree)
		s.box[side] = half
		if err := s.close(); err != nil {
			return err
		}
	}
	s.cuts[side]--
	s.box[side] = whole
	if tree := s.boxes.Tree; upperFirst {
		copy(tree[starts[0]:], slices.Concat(tree[starts[1]:], tree[starts[0]:starts[1]]))
	}
	return nil
}

func (s *search) middleIsSolution() bool {
	for i, c := range s.space.Constraints[:len(s.kept)] {
		if expr.Signs(s.space.AtMiddle(s.space.Nodes[i]))&^c.Signs() != 0 {
			return false
		}
	}
	return true
}

func (s *search) middle() *SolutionError {
	point := map[poly.Var]float64{}
	for side, v := range s.space.Vars {
		point[v] = expr.Middle(s.box[side])
	}
	return &SolutionError{point}
}

// sideToCut takes the side with the greatest smear in the form. Where there is no form to trust, it takes
// the side that has had the fewest cuts, of those that an open constraint reads.
func (s *search) sideToCut(best *form) (int, error) {
	if len(s.box) > maxFreeVars {
		return 0, fmt.Errorf("%w: there are %d free variables, and it splits at most %d", ErrUndecided, len(s.box), maxFreeVars)
	}
	side := s.leastCutSide()
	if best != nil {
		side = best.widestSmear()
	}
	switch {
	case side >= 0 && !s.box[side].IsBounded() && s.cuts[side] >= maxOutwardCuts:
		return 0, fmt.Errorf("%w: v%d has no bound", ErrUndecided, s.space.Vars[side])
	case side < 0 || s.cuts[side] >= maxCuts:
		return 0, fmt.Errorf("%w: a tiny box stays open, so there may be no margin", ErrUndecided)
	}
	return side, nil
}

// leastCutSide looks at the constraints that may fail at the middle, since the others cannot close a box around it.
func (s *search) leastCutSide() int {
	least := -1
	for i, c := range s.space.Constraints {
		if expr.Signs(s.space.AtMiddle(s.space.Nodes[i]))&^c.Signs() == 0 {
			continue
		}
		gradient, _ := s.space.Gradient(s.space.Nodes[i])
		for side, partial := range gradient {
			if partial != (interval.Float{}) && s.box[side].Low < s.box[side].High && (least < 0 || s.cuts[side] < s.cuts[least]) {
				least = side
			}
		}
	}
	return least
}

// closeBy appends a leaf if the form's combination fails on the box. Short weights recur, and so are tried first.
func (s *search) closeBy(f *form) bool {
	for _, bits := range []int{4, 12, 30} {
		combination := f.rounded(bits)
		if fails, _ := s.space.Fails(combination); fails {
			s.boxes.Tree = append(s.boxes.Tree, proof.CombinedLeaf(s.number(combination)))
			return true
		}
		if len(combination) == 1 {
			break
		}
	}
	return false
}

// closeAtCorner tries each constraint that is monotone along some side, which the checker then takes at its end.
func (s *search) closeAtCorner(forms []*form) bool {
	return slices.ContainsFunc(forms, func(f *form) bool { return f.mayClose() && s.closeBy(f) })
}

// credit marks a constraint as taking part in a leaf, or the parts of a sum.
func (s *search) credit(i int) {
	if i < len(s.kept) {
		s.closes[i] = true
		return
	}
	for _, weight := range s.boxes.Sums[i-len(s.kept)] {
		s.closes[weight.Of] = true
	}
}

// number returns the place of a combination, and stores it if it is new.
func (s *search) number(combination proof.Combination) int {
	key := fmt.Sprint(combination)
	if _, found := s.numbers[key]; !found {
		s.numbers[key] = len(s.boxes.Combinations)
		s.boxes.Combinations = append(s.boxes.Combinations, combination)
		for _, weight := range combination {
			s.credit(weight.Of)
		}
	}
	return s.numbers[key]
}
