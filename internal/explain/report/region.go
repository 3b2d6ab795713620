package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// cells along each side of the grid are about two points wide.
const cells = 140

// depth returns a function that is positive inside a set. An equality becomes a band of the given half-width, so that it shows.
func depth(scaling *numeric.Scaling, set model.Set, band float64) func(numeric.Point) float64 {
	if c := set.Constraint(); set.Kind() == model.Basic {
		g := scaling.Normalised(c.Oriented())
		switch {
		case c.IsEquality():
			return func(at numeric.Point) float64 { return band - math.Abs(g.At(at)) }
		case c.IsStrict():
			return func(at numeric.Point) float64 { return g.At(at) - numeric.Tolerance }
		}
		return func(at numeric.Point) float64 { return g.At(at) + numeric.Tolerance }
	}
	var parts []func(numeric.Point) float64
	for _, part := range set.Parts() {
		parts = append(parts, depth(scaling, part, band))
	}
	join, neutral := math.Min, numeric.Far
	if set.Kind() == model.Union {
		join = math.Max
		neutral = -numeric.Far
	}
	return func(at numeric.Point) float64 {
		value := neutral
		for _, part := range parts {
			value = join(value, part(at))
		}
		return value
	}
}

// region is a plotter for the set on which some values, on a grid over the whole plot, are positive.
type region struct {
	values [cells + 1][cells + 1]float64
	colour color.NRGBA
}

func (r *region) isEmpty() bool {
	return !slices.ContainsFunc(r.values[:], func(row [cells + 1]float64) bool { return slices.Max(row[:]) > 0 })
}

// corner is a point of the grid, and may lie one cell beyond it.
type corner struct{ i, j int }

// crossing is a side of a cell, from the corner inside the set to the one outside.
type crossing struct{ in, out corner }

func (r *region) inside(c corner) bool {
	return min(c.i, c.j) >= 0 && max(c.i, c.j) <= cells && r.values[c.i][c.j] > 0
}

// outlines follows the edge of the set from cell to cell (marching squares), and returns closed curves in grid units.
func (r *region) outlines() (curves [][]vg.Point) {
	next := map[crossing]crossing{}
	order := []crossing(nil)
	for i := -1; i <= cells; i++ {
		for j := -1; j <= cells; j++ {
			round := [4]corner{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}
			for k := range round {
				if !r.inside(round[k]) || r.inside(round[(k+1)%4]) {
					continue
				}
				back := k + 2
				for !r.inside(round[back%4]) {
					back++
				}
				leaves := crossing{round[k], round[(k+1)%4]}
				next[leaves] = crossing{round[back%4], round[(back-1)%4]}
				order = append(order, leaves)
			}
		}
	}
	for _, at := range order {
		var curve []vg.Point
		for following, open := next[at]; open; following, open = next[at] {
			delete(next, at)
			curve = append(curve, r.zero(at))
			at = following
		}
		if len(curve) > 0 {
			curves = append(curves, curve)
		}
	}
	return curves
}

func (r *region) zero(c crossing) vg.Point {
	share := 0.0
	if min(c.out.i, c.out.j) >= 0 && max(c.out.i, c.out.j) <= cells {
		in := r.values[c.in.i][c.in.j]
		share = in / (in - r.values[c.out.i][c.out.j])
	}
	return vg.Point{X: vg.Length(float64(c.in.i) + share*float64(c.out.i-c.in.i)), Y: vg.Length(float64(c.in.j) + share*float64(c.out.j-c.in.j))}
}

// Plot fills the set, and strokes its edge where that is not the plot's.
func (r *region) Plot(canvas draw.Canvas, _ *plot.Plot) {
	var area, edge vg.Path
	onBorder := func(p vg.Point) bool { return min(p.X, p.Y) <= 0 || max(p.X, p.Y) >= cells }
	place := func(p vg.Point) vg.Point {
		return vg.Point{X: canvas.X(float64(p.X) / cells), Y: canvas.Y(float64(p.Y) / cells)}
	}
	for _, curve := range r.outlines() {
		last := curve[len(curve)-1]
		area.Move(place(last))
		edge.Move(place(last))
		for _, p := range curve {
			area.Line(place(p))
			if onBorder(p) && onBorder(last) {
				edge.Move(place(p))
			} else {
				edge.Line(place(p))
			}
			last = p
		}
		area.Close()
	}
	canvas.SetColor(faded(r.colour, areaAlpha))
	canvas.Fill(area)
	canvas.SetLineStyle(draw.LineStyle{Color: r.colour, Width: edgeLine})
	canvas.Stroke(edge)
}
