package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const maxSlices = 4

// slice is the picture of one barrier or invariant, in the plane of two states.
type slice struct {
	figure
	Legend []key
	// Fixed gives the values of the other variables that the sets read.
	Fixed string
}

// separation is a set that holds the runs which begin in start, and keeps them from bad.
type separation struct {
	name             string
	held, start, bad model.Set
}

func (s scene) separations() (all []separation) {
	a, product := s.argument.Automaton, s.argument.Product(s.problem)
	guards := func(edges []int) model.Set {
		var sets []model.Set
		for _, i := range edges {
			sets = append(sets, s.problem.Guard(a.Edges[i].Guard))
		}
		return model.Or(sets...)
	}
	// The runs that matter are those that go on to the given state.
	start := func(state int) model.Set {
		path, _ := s.argument.Live().PathTo(state)
		if len(path) == 0 {
			return product.Start
		}
		return model.And(product.Start, s.problem.Guard(s.argument.Live().Edges[path[0]].Guard))
	}
	always := func(state int) model.Set {
		sets := []model.Set{proof.At(s.argument.Invariants, state), s.problem.OnTraces(0, len(s.problem.Prefix), s.argument.Reach)}
		if s.problem.Restrict {
			sets = append(sets, s.problem.OnTraces(0, len(s.problem.Prefix), s.problem.Domain))
		}
		for _, w := range s.argument.Witnesses {
			sets = append(sets, w.Modes[state%len(w.Modes)].Keeps)
		}
		return model.And(sets...)
	}
	for k, b := range s.argument.Barriers {
		if len(b.From) > 0 && len(b.Avoid) > 0 {
			state := a.Edges[b.Avoid[0]].From
			all = append(all, separation{fmt.Sprint("Barrier ", k+1), model.And(b.Set, always(state)), start(state), guards(b.Avoid)})
		}
	}
	for state := range s.argument.Invariants {
		if _, reached := s.argument.Live().PathTo(state); reached && state != automaton.Start {
			dead := slices.DeleteFunc(slices.Clone(s.argument.Dead), func(i int) bool { return a.Edges[i].From != state })
			all = append(all, separation{fmt.Sprint("The invariant of state ", state), always(state), start(state), guards(dead)})
		}
	}
	return slices.DeleteFunc(all, func(own separation) bool { return len(own.held.Vars()) == 0 })
}

// slices cuts each separation through the second point of the first run, in a window that holds all the runs.
func (s scene) slices(samples [][]numeric.Point) (shown []slice, err error) {
	all := s.separations()
	for _, own := range all[:min(len(all), maxSlices)] {
		cut, err := s.slice(own, samples)
		if err != nil {
			return nil, err
		}
		shown = append(shown, cut)
	}
	return shown, nil
}

// axes prefers the states of the bad set, and among them those that one constraint relates.
func (s scene) axes(own separation) (axes []poly.Var) {
	var candidates []poly.Var
	for c := range own.bad.Constraints() {
		if vars := c.Poly().Vars(); len(vars) == 2 {
			candidates = append(candidates, vars...)
		}
	}
	for _, v := range slices.Concat(candidates, own.bad.Vars(), own.held.Vars(), s.problem.AllStates(len(s.problem.Prefix))) {
		if s.problem.IsState(v) && !slices.Contains(axes, v) && len(axes) < 2 {
			axes = append(axes, v)
		}
	}
	return axes
}

func (s scene) slice(own separation, samples [][]numeric.Point) (slice, error) {
	const widest = 30
	axes, through, reach := s.axes(own), samples[0][min(1, len(samples[0])-1)], [2]float64{1.25, 1.25}
	for _, at := range slices.Concat(samples...) {
		for k, v := range []poly.Var{axes[0], axes[len(axes)-1]} {
			reach[k] = max(reach[k], min(1.5*math.Abs(at[v]), widest))
		}
	}
	p := newPlot(s.problem.Name(axes[0]), s.problem.Name(axes[len(axes)-1]))
	p.X.Min, p.X.Max = s.scaling.Value(axes[0], -reach[0]), s.scaling.Value(axes[0], reach[0])
	p.Y.Min, p.Y.Max = s.scaling.Value(axes[len(axes)-1], -reach[1]), s.scaling.Value(axes[len(axes)-1], reach[1])
	p.X.Padding, p.Y.Padding = 0, 0
	var cut slice
	for _, layer := range []struct {
		set    model.Set
		text   string
		colour color.NRGBA
	}{
		{own.bad, "the bad set", red},
		{own.held, "where runs stay after their first step", blue},
		{own.start.Relaxed(func(v poly.Var) bool { return slices.Contains(axes, v) }), "where they may start", green},
	} {
		r, inside, at := &region{colour: layer.colour}, depth(s.scaling, layer.set, 1.5*max(reach[0], reach[1])/cells), slices.Clone(through)
		for i := range r.values {
			for j := range r.values[i] {
				at[axes[len(axes)-1]] = reach[1] * (2*float64(j)/cells - 1)
				at[axes[0]] = reach[0] * (2*float64(i)/cells - 1)
				if r.values[i][j] = inside(at); math.IsNaN(r.values[i][j]) {
					r.values[i][j] = -1
				}
			}
		}
		if !r.isEmpty() && !layer.set.IsEverything() {
			p.Add(r)
			cut.Legend = append(cut.Legend, key{"area", layer.text, layer.colour})
		}
	}
	var fixed []string
	for _, v := range model.And(own.held, own.bad).Vars() {
		if !slices.Contains(axes, v) {
			fixed = append(fixed, fmt.Sprintf("%s = %.4g", s.problem.Name(v), s.scaling.Value(v, through[v])))
		}
	}
	cut.Fixed = shortened(strings.Join(fixed, ", "), 200)
	height := vg.Length(290)
	if len(axes) == 1 {
		p.HideY()
		p.Y.Label.Text, height = "", 90
	}
	var err error
	cut.figure, err = drawn(p, own.name, 320, height)
	return cut, err
}
