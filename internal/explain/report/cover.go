package report

import (
	"context"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// replayWork is about a second of following tubes.
	replayWork = 1 << 28
	// coveredSteps is the most steps of a run under a cover. One that a table of cells steers is shown for half as many.
	coveredSteps = 400
	// maxPlanes fill one row of the page.
	maxPlanes = 2
	// runAlpha lets the cover show through the runs.
	runAlpha = 130
)

// CoverLines words the cover, if the proof has one.
func (s section) CoverLines() []string {
	if s.Status.Cover == nil {
		return nil
	}
	return evidence.CoverLines(s.Status.Cover)
}

// steps is how long the simulated runs are.
func (s scene) steps() int {
	switch {
	case s.cover == nil:
		return shownSteps
	case len(s.cover.Grid.Leaves) > 0 && s.argument.IsTabled():
		return coveredSteps / 2
	}
	return min(max(s.cover.LongestPlan()+1, shownSteps), coveredSteps)
}

// shadows is some boxes, each with a side for each tracked state and then one for the step.
type shadows struct {
	boxes  [][]interval.Float
	text   string
	colour color.NRGBA
}

// planes draws the cells and tubes under the runs, two states at a time. A lone state is drawn over time.
func (s scene) planes(ctx context.Context, samples [][]numeric.Point) (shown []slice, err error) {
	n := len(s.cover.States)
	grid, tubes := shadows{text: "the cells", colour: blue}, shadows{text: "the tubes from the starts", colour: green}
	for _, leaf := range s.cover.Grid.Leaves {
		grid.boxes = append(grid.boxes, append(slices.Clip(leaf.Box), interval.Float{High: float64(s.steps() - 1)}))
	}
	whole, err := s.cover.Replay(ctx, replayWork, func(step int, box []interval.Float) {
		const half = 0.5
		tubes.boxes = append(tubes.boxes, append(slices.Clip(box), interval.Float{Low: float64(step) - half, High: float64(step) + half}))
	})
	if err != nil || len(grid.boxes)+len(tubes.boxes) == 0 {
		return nil, err
	}
	if !whole {
		tubes.text = "the first of the tubes from the starts"
	}
	for first := 0; first < n && len(shown) < maxPlanes; first += 2 {
		across, up := min(first, n-2), min(first+1, n-1)
		if n == 1 {
			across = n
		}
		plane, err := s.plane(across, up, []shadows{grid, tubes}, samples)
		if err != nil {
			return nil, err
		}
		shown = append(shown, plane)
	}
	return shown, nil
}

func (s scene) plane(across, up int, layers []shadows, samples [][]numeric.Point) (plane slice, err error) {
	states := s.cover.States
	name := func(side int) string {
		if side == len(states) {
			return "step"
		}
		return s.problem.Name(states[side])
	}
	p := newPlot(name(across), name(up))
	p.X.Min, p.X.Max = extent(layers, across)
	p.Y.Min, p.Y.Max = extent(layers, up)
	p.X.Padding, p.Y.Padding = 0, 0
	for _, layer := range layers {
		if len(layer.boxes) > 0 {
			p.Add(layer.onto(p, across, up))
			plane.Legend = append(plane.Legend, key{"area", layer.text, layer.colour})
		}
	}
	// A run that goes on beyond the cover must not widen the window.
	x, y := p.X, p.Y
	for _, points := range samples {
		line := &plotter.Line{LineStyle: draw.LineStyle{Color: faded(grey, runAlpha), Width: thinLine}}
		for step, at := range points {
			values := make([]float64, len(states), len(states)+1)
			for k, v := range states {
				values[k] = s.scaling.Value(v, at[v])
			}
			values = append(values, float64(step))
			line.XYs = append(line.XYs, plotter.XY{X: values[across], Y: values[up]})
		}
		p.Add(line)
	}
	p.X, p.Y = x, y
	plane.Legend = append(plane.Legend, key{"line", "simulated runs", grey})
	plane.figure, err = drawn(p, "The cover", sliceWidth, sliceHeight)
	return plane, err
}

// extent is the range of one side of all boxes, with some room round it.
func extent(layers []shadows, side int) (low, high float64) {
	const room = 0.08
	low, high = math.Inf(1), math.Inf(-1)
	for _, layer := range layers {
		for _, box := range layer.boxes {
			low, high = min(low, box[side].Low), max(high, box[side].High)
		}
	}
	margin := room * (high - low)
	if margin <= numeric.Tolerance*math.Abs(high) {
		margin = max(room*math.Abs(high), 1)
	}
	return low - margin, high + margin
}

// onto marks the points of a plot's grid that are nearest to a box. So the picture's size does not grow with the cover's.
func (own shadows) onto(p *plot.Plot, across, up int) *region {
	r := &region{colour: own.colour}
	for i := range r.values {
		for j := range r.values[i] {
			r.values[i][j] = -1
		}
	}
	nearest := func(axis *plot.Axis, value float64) int { return int(math.Round(cells * axis.Norm(value))) }
	for _, box := range own.boxes {
		for i := nearest(&p.X, box[across].Low); i <= nearest(&p.X, box[across].High); i++ {
			for j := nearest(&p.Y, box[up].Low); j <= nearest(&p.Y, box[up].High); j++ {
				r.values[i][j] = 1
			}
		}
	}
	return r
}
