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
	"gonum.org/v1/plot/vg/draw"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/undefined"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// Most of the tried runs may miss the formula's premises.
	shownRuns, triedRuns = 6, 60
	shownSteps           = 60
	// maxPanels fill three rows of the page.
	maxPanels = 9
	// maxPoints is a few for each pixel of a panel's width.
	maxPoints = 1500
)

// runs is the pictures of runs over time.
type runs struct {
	Legend  []key
	Figures []figure
	// Omitted counts the variables that have no picture.
	Omitted int
	// HasGaps says that some value is unknown, and so is not drawn.
	HasGaps bool
}

// run is the scaled points of all traces, at rising steps. A state that is unknown is NaN.
type run struct {
	steps  []int
	points []numeric.Point
}

// sample prefers runs that meet the formula's premises, and then long ones.
func (s scene) sample(ctx context.Context) (samples [][]numeric.Point, err error) {
	machine, err := simulate.New(ctx, s.problem, s.scaling)
	if err != nil {
		return nil, err
	}
	machine = machine.Guided(s.argument.Witnesses, s.argument.Switching())
	random := numeric.Seeded()
	var conditions []model.Set
	for _, premise := range s.problem.Premises {
		conditions = append(conditions, premise.Set)
	}
	for range triedRuns {
		points, err := machine.Sample(ctx, random, s.steps(), model.And(conditions...))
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
	if s.argument.IsTabled() {
		samples = samples[:min(len(samples), shownRuns)]
		for k, points := range samples {
			samples[k] = s.cover.Steer(s.scaling, points, s.steps())
		}
	}
	slices.SortStableFunc(samples, func(a, b []numeric.Point) int { return cmp.Compare(len(b), len(a)) })
	return samples[:min(len(samples), shownRuns)], nil
}

// undefinedIn has a note for the first of the runs that leaves the domain of a function.
func (s scene) undefinedIn(samples [][]numeric.Point) (notes []string) {
	watch := undefined.NewRuns(s.problem, s.scaling)
	for _, points := range samples {
		if note, found := watch.Note("A simulated run", points); found {
			return []string{note}
		}
	}
	return nil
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
	const enough = 12 // steps, to show that they repeat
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
				at[v] = math.NaN()
				if !x.IsUnknown() {
					at[v] = numeric.Float(s.scaling.Scaled(poly.Var(v), poly.Constant(x.Low)).Coefficient(poly.One))
				}
			}
			r.steps = append(r.steps, step)
			r.points = append(r.points, at)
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

func shortened(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// overTime draws the first run in full colour, and marks the failing step unless that is negative.
func (s scene) overTime(all []run, failing int) (*runs, error) {
	panels := s.panels()
	shown := &runs{}
	shown.Omitted = max(0, len(panels)-maxPanels)
	width := narrowPanel
	if len(panels) <= 2 {
		width = widePanel
	}
	for _, own := range panels[:len(panels)-shown.Omitted] {
		p := newPlot("step", "")
		p.X.Tick.Marker = roundTicks{least: 1}
		var values []func(numeric.Point) float64
		for _, line := range own.lines {
			values = append(values, s.whereKnown(line.Output))
		}
		for k, r := range slices.Backward(all) {
			for i, value := range values {
				shown.HasGaps = r.addTo(p, value, s.styleOf(own.lines[i].trace), k > 0) || shown.HasGaps
			}
		}
		mark(p, own.levels, failing)
		f, err := drawn(p, own.caption, width, panelHeight)
		if err != nil {
			return nil, err
		}
		shown.Figures = append(shown.Figures, f)
	}
	for trace, bound := range s.problem.Prefix {
		entry := key{"line", "trace " + bound.Name, traceColours[trace%len(traceColours)]}
		if bound.Plant != "" {
			entry.Text += " in " + bound.Plant
		}
		if s.isWitness(trace) {
			entry.Style = "dashed"
			entry.Text += ", the witness"
		}
		shown.Legend = append(shown.Legend, entry)
	}
	shown.Legend = append(shown.Legend, key{"dotted", "a bound in the formula; short if only for the first step", grey})
	if failing >= 0 {
		shown.Legend = append(shown.Legend, key{"line", fmt.Sprintf("step %d, where it fails", failing), red})
	}
	return shown, nil
}

func (s scene) styleOf(trace int) draw.LineStyle {
	if trace == severalTraces {
		return draw.LineStyle{Color: grey, Width: runLine}
	}
	style := draw.LineStyle{Color: traceColours[trace%len(traceColours)], Width: runLine}
	if s.isWitness(trace) {
		style.Dashes = dashed
	}
	return style
}

func (s scene) isWitness(trace int) bool {
	return len(s.argument.Witnesses) > 0 && s.problem.Prefix[trace].Exists
}

// whereKnown evaluates a line, and gives NaN where it reads an unknown state or leaves the domain of a function.
func (s scene) whereKnown(line model.Output) func(numeric.Point) float64 {
	value := s.scaling.Output(line)
	leaves := s.problem.Leaves(line.Value.Vars())
	watch := undefined.NewWatch(s.scaling, line.Value)
	return func(at numeric.Point) float64 {
		_, isOutside := watch.Outside(at)
		if isOutside || slices.ContainsFunc(leaves, func(v poly.Var) bool { return math.IsNaN(at[v]) }) {
			return math.NaN()
		}
		return value(at)
	}
}

// stretches splits the graph of a value at the steps that cannot be drawn.
func (r run) stretches(value func(numeric.Point) float64) (all []plotter.XYs, hasUnknown bool) {
	const far = 1e100 // the arithmetic of the axes must not overflow
	joined := false
	for k, at := range r.points {
		y := value(at)
		hasUnknown = hasUnknown || math.IsNaN(y)
		isDrawn := math.Abs(y) < far
		if isDrawn && !joined {
			all = append(all, nil)
		}
		if isDrawn {
			all[len(all)-1] = append(all[len(all)-1], plotter.XY{X: float64(r.steps[k]), Y: y})
		}
		joined = isDrawn
	}
	return all, hasUnknown
}

func (r run) addTo(p *plot.Plot, value func(numeric.Point) float64, style draw.LineStyle, faint bool) (hasUnknown bool) {
	const fewPoints = 25 // so few get a dot each
	if faint {
		style.Color = faded(style.Color.(color.NRGBA), faintAlpha)
		style.Width = thinLine
	}
	stretches, hasUnknown := r.stretches(value)
	for _, points := range stretches {
		p.Add(&plotter.Line{XYs: points, LineStyle: style})
		if (len(r.points) <= fewPoints || len(points) == 1) && !faint {
			p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: dotRadius, Shape: draw.CircleGlyph{}}})
		}
	}
	return hasUnknown
}

// mark adds the levels that are not far from the runs, and the failing step.
func mark(p *plot.Plot, levels []level, failing int) {
	const (
		firstStepShare = 12    // a level of the first step alone spans a twelfth of the plot
		fewLevels      = 2     // the ends of one interval are shown however far they are
		farSpans       = 10    // of the runs; a level beyond that would flatten them
		flatSpan       = 0.1   // of its value, taken as the span of a run that hardly changes
		marginShare    = 0.07  // of the span, above and below
		roundingError  = 1e-11 // relative; it is not worth magnifying
	)
	if p.Y.Min > p.Y.Max {
		p.X.Min, p.X.Max = 0, 0
		p.Y.Min, p.Y.Max = 0, 0
	}
	p.X.Max = max(p.X.Max, float64(failing), 1)
	low, high := p.Y.Min, p.Y.Max
	reach := farSpans * max(high-low, flatSpan*math.Abs(high))
	for _, l := range levels {
		line := &plotter.Line{XYs: plotter.XYs{{Y: l.value}, {X: p.X.Max, Y: l.value}}, LineStyle: draw.LineStyle{Color: grey, Width: thinLine, Dashes: dotted}}
		if !l.lasts {
			line.XYs[1].X /= firstStepShare
		}
		if len(levels) <= fewLevels || low-reach <= l.value && l.value <= high+reach {
			p.Add(line)
		}
	}
	margin := marginShare * (p.Y.Max - p.Y.Min)
	if margin < roundingError*max(1, math.Abs(p.Y.Max)) {
		margin = max(1, flatSpan*math.Abs(p.Y.Max))
	}
	p.Y.Min -= margin
	p.Y.Max += margin
	if failing >= 0 {
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: float64(failing), Y: p.Y.Min}, {X: float64(failing), Y: p.Y.Max}}, LineStyle: draw.LineStyle{Color: red, Width: markLine}})
	}
}
