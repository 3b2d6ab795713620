package control

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// piece is a box in the chart of one start. It has a plan, or two halves.
type piece struct {
	start  int
	box    []interval.Float
	plan   cover.Plan
	side   int
	halves []*piece
}

func (s *Search) wholeStarts() (pieces []*piece) {
	for k, start := range s.charted.Starts {
		pieces = append(pieces, &piece{start: k, box: start.Chart.Box()})
	}
	return pieces
}

func (p *piece) halve(side int) {
	lower, upper := cover.Halves(p.box, side)
	p.side = side
	p.halves = []*piece{{start: p.start, box: lower}, {start: p.start, box: upper}}
}

func width(x interval.Float) float64 { return x.High - x.Low }

func middleOf(box []interval.Float) (point []float64) {
	for _, side := range box {
		point = append(point, expr.Middle(side))
	}
	return point
}

func boxAround(point []float64) (box []interval.Float) {
	for _, x := range point {
		box = append(box, interval.Point(x))
	}
	return box
}

// axis is a side of a piece that is more than a point, with the middles of its two faces.
type axis struct {
	side      int
	low, high numeric.Point
}

func (s *Search) middle(p *piece) numeric.Point {
	return s.locators[p.start].at(middleOf(p.box))
}

func (s *Search) axes(p *piece) (axes []axis) {
	const rounding = 1e-9
	for side, x := range p.box {
		if width(x) > rounding*max(x.High, -x.Low) {
			low, high := middleOf(p.box), middleOf(p.box)
			low[side] = x.Low
			high[side] = x.High
			axes = append(axes, axis{side, s.locators[p.start].at(low), s.locators[p.start].at(high)})
		}
	}
	return axes
}

// hasTrace reports whether the middle of a piece may start a trace. A chart is only a box round the starts.
func (s *Search) hasTrace(p *piece) bool {
	fronts, err := s.steppers[0].Begin(p.start, boxAround(middleOf(p.box)), 0)
	return err != nil || len(fronts) > 0
}

// table writes a cover that has only the plans and controls that it uses.
type table struct {
	cover.Cover
	menu     *Menu
	plans    reach.Plans
	controls map[int]int
}

// newTable writes the trees of the starts.
func (s *Search) newTable(starts []*piece) *table {
	t := &table{Cover: s.charted, menu: s.menu, controls: map[int]int{}}
	t.Controls = nil
	t.Starts = slices.Clone(t.Starts)
	for k, whole := range starts {
		t.Starts[k].Tree = t.write(nil, whole)
	}
	return t
}

func (t *table) write(tree cover.Tree, p *piece) cover.Tree {
	if p.halves == nil {
		return append(tree, t.entry(p.plan))
	}
	return t.write(t.write(append(tree, int32(p.side)), p.halves[0]), p.halves[1])
}

// entry returns that of a leaf with a plan, whose controls are numbered as in the menu.
func (t *table) entry(plan cover.Plan) int32 {
	controls := slices.Clone(plan.Controls[:min(len(plan.Controls), plan.Steps+plan.Period)])
	for len(controls) > 1 && controls[len(controls)-1] == controls[len(controls)-2] {
		controls = controls[:len(controls)-1]
	}
	for k, control := range controls {
		if _, known := t.controls[control]; !known {
			t.controls[control] = len(t.Controls)
			t.Controls = append(t.Controls, t.menu.exact[control])
		}
		controls[k] = t.controls[control]
	}
	plan.Controls = controls
	entry := t.plans.Entry(plan)
	t.Plans = t.plans.List
	return entry
}
