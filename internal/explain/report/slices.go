package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// maxSlices fill two rows of the page.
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
	a := s.argument.Automaton
	product := s.argument.Product(s.problem)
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
		sets := []model.Set{proof.At(s.argument.Invariants, state), s.argument.Reach.Visited(&s.problem.System, 0, len(s.problem.Prefix))}
		for _, w := range s.argument.Witnesses {
			sets = append(sets, w.Modes[product.Mode(state)%len(w.Modes)].Keeps)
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
	return slices.DeleteFunc(all, func(own separation) bool { return !slices.ContainsFunc(s.variablesOf(own.held), s.problem.IsState) })
}

// variablesOf lists the states and inputs that a set reads, inside terms too, but for those that only other systems have.
func (s scene) variablesOf(set model.Set) []poly.Var {
	return slices.DeleteFunc(s.problem.Leaves(set.Vars()), s.problem.Lacks)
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
		if vars := s.problem.Leaves(c.Poly().Vars()); len(vars) == 2 {
			candidates = append(candidates, vars...)
		}
	}
	for _, v := range slices.Concat(candidates, s.variablesOf(own.bad), s.variablesOf(own.held), s.problem.AllStates(len(s.problem.Prefix))) {
		if s.problem.IsState(v) && !s.problem.Lacks(v) && !slices.Contains(axes, v) && len(axes) < 2 {
			axes = append(axes, v)
		}
	}
	return axes
}

// window returns how far a slice reaches from the origin along a variable, in scaled units.
func window(v poly.Var, samples [][]numeric.Point) float64 {
	const (
		narrowest = 1.25 // a little more than the scaled sets, which reach to about 1
		widest    = 30   // so that a run which escapes does not shrink them to a dot
		margin    = 1.5
	)
	reach := narrowest
	for _, at := range slices.Concat(samples...) {
		reach = max(reach, min(margin*math.Abs(at[v]), widest))
	}
	return reach
}

func (s scene) slice(own separation, samples [][]numeric.Point) (slice, error) {
	axes := s.axes(own)
	across, up := axes[0], axes[len(axes)-1]
	reachAcross, reachUp := window(across, samples), window(up, samples)
	through := samples[0][min(1, len(samples[0])-1)]
	p := newPlot(s.problem.Name(across), s.problem.Name(up))
	p.X.Min, p.X.Max = s.scaling.Value(across, -reachAcross), s.scaling.Value(across, reachAcross)
	p.Y.Min, p.Y.Max = s.scaling.Value(up, -reachUp), s.scaling.Value(up, reachUp)
	p.X.Padding, p.Y.Padding = 0, 0
	isInPlane := func(v poly.Var) bool {
		return !slices.ContainsFunc(s.problem.Leaves([]poly.Var{v}), func(leaf poly.Var) bool { return !slices.Contains(axes, leaf) })
	}
	var cut slice
	for _, layer := range []struct {
		set    model.Set
		text   string
		colour color.NRGBA
	}{
		{own.bad, "the bad set", red},
		{own.held, "where runs stay after their first step", blue},
		{own.start.Relaxed(isInPlane), "where they may start", green},
	} {
		const bandCells = 1.5 // the width of an equality, which must not fall between the points of the grid
		r := &region{colour: layer.colour}
		inside := depth(s.scaling, layer.set, bandCells*max(reachAcross, reachUp)/cells)
		at := slices.Clone(through)
		for i := range r.values {
			for j := range r.values[i] {
				at[up] = reachUp * (2*float64(j)/cells - 1)
				at[across] = reachAcross * (2*float64(i)/cells - 1)
				r.values[i][j] = inside(at)
				if math.IsNaN(r.values[i][j]) {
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
	for _, v := range s.variablesOf(model.And(own.held, own.bad)) {
		if !slices.Contains(axes, v) {
			fixed = append(fixed, fmt.Sprintf("%s = %.4g", s.problem.Name(v), s.scaling.Value(v, through[v])))
		}
	}
	cut.Fixed = shortened(strings.Join(fixed, ", "), longestNote)
	height := sliceHeight
	if len(axes) == 1 {
		p.HideY()
		p.Y.Label.Text = ""
		height = stripHeight
	}
	var err error
	cut.figure, err = drawn(p, own.name, sliceWidth, height)
	return cut, err
}
