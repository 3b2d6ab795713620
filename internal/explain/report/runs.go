package report

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	shownRuns, triedRuns = 6, 60
	shownSteps           = 60
	maxPanels            = 9
	maxPoints            = 1500
)

// runs is the pictures of runs over time.
type runs struct {
	Legend  []key
	Figures []figure
	// Omitted counts the variables that have no picture.
	Omitted int
}

// run is the scaled points of all traces, at rising steps.
type run struct {
	steps  []int
	points []numeric.Point
}

// panel is one quantity: a state or input on each trace, or a form that relates traces.
type panel struct {
	caption string
	lines   []poly.Poly
	levels  []level
}

// level is where an atom of the formula changes.
type level struct {
	value float64
	// lasts is false if only the first step reads the atom.
	lasts bool
}

// sample prefers runs that meet the formula's premises, and then long ones.
func (s scene) sample(ctx context.Context) (samples [][]numeric.Point, err error) {
	machine, err := simulate.New(ctx, s.problem, s.scaling)
	if err != nil {
		return nil, err
	}
	machine, random := machine.Guided(s.argument.Witnesses, s.argument.Automaton), numeric.Seeded()
	var conditions []model.Set
	for _, premise := range s.problem.Premises {
		conditions = append(conditions, premise.Set)
	}
	for range triedRuns {
		points, err := machine.Sample(ctx, random, shownSteps, model.And(conditions...))
		if err != nil {
			return nil, err
		}
		samples = append(samples, points)
	}
	premises := s.scaling.Set(model.And(conditions...))
	relevant := slices.DeleteFunc(slices.Clone(samples), func(points []numeric.Point) bool { return !premises.Contains(points[0]) })
	if len(relevant) > 0 {
		samples = relevant
	}
	slices.SortStableFunc(samples, func(a, b []numeric.Point) int { return cmp.Compare(len(b), len(a)) })
	return samples[:min(len(samples), shownRuns)], nil
}

func (s scene) simulated(samples [][]numeric.Point) (*runs, error) {
	var all []run
	for _, points := range samples {
		r := run{points: points}
		for step := range points {
			r.steps = append(r.steps, step)
		}
		all = append(all, r)
	}
	return s.overTime(all, -1)
}

// counterexample shows a few more rounds of a cycle or a tail, where the replay allows it.
func (s scene) counterexample(ctx context.Context, c *proof.Counterexample, failing int) (*runs, error) {
	const enough = 12
	longer := &proof.Counterexample{Starts: c.Starts, Bits: c.Bits}
	for _, step := range c.Steps {
		longer.Steps = append(longer.Steps, slices.Repeat([]proof.Step{{Inputs: step.Inputs}}, max(step.Repeat, 1))...)
	}
	round := slices.Clone(longer.Steps[len(longer.Steps)-c.Cycle:])
	for _, phase := range c.Tail {
		round = append(round, proof.Step{Inputs: phase.Inputs})
	}
	for added := 0; len(round) > 0 && added < enough; added += len(round) {
		longer.Steps = append(longer.Steps, round...)
	}
	var r run
	replay := func(c *proof.Counterexample) error {
		r = run{}
		_, _, err := c.Replay(ctx, s.problem, func(step int, box proof.Box) {
			if step%(1+c.Length()/maxPoints) != 0 && step != failing {
				return
			}
			at := s.scaling.Origin()
			for v, x := range box {
				if x.Low != nil {
					at[v] = numeric.Float(s.scaling.Scaled(poly.Var(v), poly.Constant(x.Low)).Coefficient(poly.One))
				}
			}
			r.steps, r.points = append(r.steps, step), append(r.points, at)
		})
		return err
	}
	if replay(longer) != nil {
		if err := replay(c); err != nil {
			return nil, err
		}
	}
	return s.overTime([]run{r}, failing)
}

// panels lists first what the formula reads.
func (s scene) panels() (panels []*panel) {
	problem := s.problem
	find := func(caption string, lines ...poly.Poly) *panel {
		k := slices.IndexFunc(panels, func(p *panel) bool { return p.caption == caption })
		if k < 0 {
			k, panels = len(panels), append(panels, &panel{caption: caption, lines: lines})
		}
		return panels[k]
	}
	variable := func(v poly.Var) *panel {
		var lines []poly.Poly
		for trace := range problem.Prefix {
			lines = append(lines, poly.Variable(problem.OnTrace(trace)(v%poly.Var(problem.Width()))))
		}
		return find(problem.System.Name(v), lines...)
	}
	later := make([]bool, len(problem.Atoms))
	for _, edge := range s.argument.Automaton.Edges {
		for _, literal := range slices.Concat(edge.Guard...) {
			later[literal.Atom] = later[literal.Atom] || edge.From != automaton.Start
		}
	}
	for k, atom := range problem.Atoms {
		for c := range atom.Set.Constraints() {
			p := c.Poly().Scale(c.ReadableScale())
			constant := p.Coefficient(poly.One)
			form, bound := p.Sub(poly.Constant(constant)), level{-numeric.Float(constant), later[k]}
			if vars := form.Vars(); form.Len() == 1 && form.Degree() == 1 {
				variable(vars[0]).levels = append(variable(vars[0]).levels, bound)
			} else {
				own := find(shortened(form.Format(problem.Name), 90), form)
				own.levels = append(own.levels, bound)
			}
		}
	}
	for _, v := range slices.Concat(problem.StateVars(0), problem.InputVars(0)) {
		variable(v)
	}
	return panels
}

func shortened(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// overTime draws the first run in full colour, and marks the failing step unless that is negative.
func (s scene) overTime(all []run, failing int) (*runs, error) {
	panels, shown := s.panels(), &runs{}
	shown.Omitted = max(0, len(panels)-maxPanels)
	width := vg.Length(270)
	if len(panels) <= 2 {
		width = 340
	}
	for _, own := range panels[:len(panels)-shown.Omitted] {
		p := newPlot("step", "")
		p.X.Tick.Marker = roundTicks{least: 1}
		for k, r := range slices.Backward(all) {
			for trace, line := range own.lines {
				style := draw.LineStyle{Color: traceColours[trace%len(traceColours)], Width: 1.8}
				if len(own.lines) < len(s.problem.Prefix) {
					style.Color = grey
				} else if s.isWitness(trace) {
					style.Dashes = []vg.Length{5, 2.5}
				}
				r.addTo(p, s.scaling.Poly(line), style, k > 0)
			}
		}
		mark(p, own.levels, failing)
		f, err := drawn(p, own.caption, width, 175)
		if err != nil {
			return nil, err
		}
		shown.Figures = append(shown.Figures, f)
	}
	for trace, bound := range s.problem.Prefix {
		entry := key{"line", "trace " + bound.Name, traceColours[trace%len(traceColours)]}
		if s.isWitness(trace) {
			entry.Style, entry.Text = "dashed", fmt.Sprintf("trace %s, the witness", bound.Name)
		}
		shown.Legend = append(shown.Legend, entry)
	}
	if shown.Legend = append(shown.Legend, key{"dotted", "a bound in the formula; short if only for the first step", grey}); failing >= 0 {
		shown.Legend = append(shown.Legend, key{"line", fmt.Sprintf("step %d, where it fails", failing), red})
	}
	return shown, nil
}

func (s scene) isWitness(trace int) bool {
	return len(s.argument.Witnesses) > 0 && s.problem.Prefix[trace].Exists
}

func (r run) addTo(p *plot.Plot, value numeric.Poly, style draw.LineStyle, faint bool) {
	const fewPoints, far = 25, 1e100
	var points plotter.XYs
	for k, at := range r.points {
		if y := value.At(at); math.Abs(y) < far {
			points = append(points, plotter.XY{X: float64(r.steps[k]), Y: y})
		}
	}
	if faint {
		style.Color, style.Width = faded(style.Color.(color.NRGBA), 60), 1
	}
	if p.Add(&plotter.Line{XYs: points, LineStyle: style}); len(points) <= fewPoints && !faint {
		p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: 2, Shape: draw.CircleGlyph{}}})
	}
}

// mark adds the levels that are not far from the runs, and the failing step.
func mark(p *plot.Plot, levels []level, failing int) {
	if p.Y.Min > p.Y.Max {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 0, 0, 0
	}
	p.X.Max = max(p.X.Max, float64(failing), 1)
	low, high := p.Y.Min, p.Y.Max
	for _, l := range levels {
		line := &plotter.Line{XYs: plotter.XYs{{Y: l.value}, {X: p.X.Max, Y: l.value}}, LineStyle: draw.LineStyle{Color: grey, Width: 1, Dashes: []vg.Length{1.5, 2.5}}}
		if !l.lasts {
			line.XYs[1].X /= 12
		}
		if reach := 10 * max(high-low, 0.1*math.Abs(high)); len(levels) <= 2 || low-reach <= l.value && l.value <= high+reach {
			p.Add(line)
		}
	}
	// Rounding error is not worth magnifying.
	margin := 0.07 * (p.Y.Max - p.Y.Min)
	if margin < 1e-11*max(1, math.Abs(p.Y.Max)) {
		margin = max(1, 0.1*math.Abs(p.Y.Max))
	}
	if p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin; failing >= 0 {
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: float64(failing), Y: p.Y.Min}, {X: float64(failing), Y: p.Y.Max}}, LineStyle: draw.LineStyle{Color: red, Width: 1.5}})
	}
}
