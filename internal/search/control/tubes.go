package control

import (
	"context"
	"errors"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxDepth bounds the halvings of a start.
	maxDepth = 24
	// maxFronts bounds the branches of a tube, which the discrete inputs of a universal trace multiply at each step.
	maxFronts = 32
	// recalled is how many of the latest plans a piece tries before it is given a run of its own.
	recalled = 4
	// In planar many states a game is cheap, so tubes get no more work than about two seconds.
	planar, planarWork = 2, 1 << 30
	// knotMargin is the room that a knot leaves, in scaled units.
	knotMargin = 1e-2
)

var (
	errWide   = errors.New("a tube is too wide for the margin of its run")
	errNoKnot = errors.New("a tube with no feedback does not come back to itself")
)

// steering is one search for tubes.
type steering struct {
	*Search
	// limit is the work at which it gives up.
	limit int64
	// latest has the controls of the pieces that were last won, the newest first.
	latest [][]int
}

// byTubes gives each piece of the start a run of its own, and halves a piece whose tube fails.
func byTubes(ctx context.Context, s *Search, budget reach.Budget) (*cover.Cover, error) {
	if len(s.charted.States) <= planar {
		budget.Work = min(budget.Work, planarWork)
	}
	t := &steering{Search: s, limit: s.Work() + budget.Work}
	starts := s.wholeStarts()
	for k, whole := range starts {
		if len(s.axes(whole)) > 0 && !s.scouts[k].endless {
			s.scouts[k] = s.sketch.widen(ctx, s.scouts[k])
		}
		if err := t.win(ctx, whole, s.scouts[k].controls, 0); err != nil {
			return nil, err
		}
	}
	return &s.newTable(starts).Cover, nil
}

// win gives plans to a piece or to its parts. It starts from the controls of a larger one.
func (t *steering) win(ctx context.Context, p *piece, controls []int, depth int) error {
	if t.Work() > t.limit || ctx.Err() != nil {
		return reach.ErrSpent
	}
	for _, known := range append([][]int{controls}, t.latest...) {
		if t.follow(ctx, p, known) {
			return nil
		}
	}
	middle, axes := t.middle(p), t.axes(p)
	starts := []numeric.Point{middle}
	for _, a := range axes {
		starts = append(starts, a.low, a.high)
	}
	run := t.sketch.polish(ctx, controls, starts)
	if run.violation() < 0 && t.follow(ctx, p, run.controls) {
		t.latest = slices.Insert(t.latest[:min(len(t.latest), recalled-1)], 0, run.controls)
		return nil
	}
	if t.hasTrace(p) {
		var err error
		if run, err = t.serveMiddle(ctx, p, run); err != nil {
			return err
		}
	}
	if len(axes) == 0 || depth == maxDepth {
		return errWide
	}
	p.halve(t.mostSpreading(axes, run.controls))
	for _, half := range p.halves {
		if err := t.win(ctx, half, run.controls, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// serveMiddle returns a run whose tube wins from the middle of a piece. Without one, no halving can help.
func (t *steering) serveMiddle(ctx context.Context, p *piece, run scout) (scout, error) {
	point := &piece{start: p.start, box: boxAround(middleOf(p.box))}
	if t.follow(ctx, point, run.controls) {
		return run, nil
	}
	run = t.sketch.polish(ctx, run.controls, []numeric.Point{run.from})
	if run.violation() >= 0 {
		run = t.sketch.explore(ctx, run.from)
	}
	switch {
	case run.violation() >= 0:
		return run, ErrNoRun
	case t.follow(ctx, point, run.controls):
		return run, nil
	case run.endless:
		return run, errNoKnot
	}
	return run, errWide
}

// mostSpreading returns the side whose two faces are furthest apart, summed over the steps.
func (t *steering) mostSpreading(axes []axis, controls []int) int {
	spreads := make([]float64, len(axes))
	var low, high course
	for k, a := range axes {
		low.begin(a.low)
		high.begin(a.high)
		for _, control := range controls {
			t.sketch.step(&low, control, false)
			t.sketch.step(&high, control, false)
			for _, v := range t.charted.States {
				spreads[k] += math.Abs(high.at[v] - low.at[v])
			}
		}
	}
	return axes[slices.Index(spreads, slices.Max(spreads))].side
}

// follow gives a piece a plan with some controls, if its tube then leaves no run of the automaton, or can be tied.
func (t *steering) follow(ctx context.Context, p *piece, controls []int) bool {
	stepper := t.steppers[0]
	plan := cover.Plan{Steps: 1, Controls: controls}
	fronts, err := stepper.Begin(p.start, p.box, controls[0])
	for ; err == nil && 0 < len(fronts) && len(fronts) <= maxFronts && plan.Steps < len(controls); plan.Steps++ {
		fronts, err = stepper.Step(fronts, controls[plan.Steps])
	}
	if err != nil || len(fronts) > maxFronts || len(fronts) > 0 && !t.tie(ctx, p, fronts, &plan) {
		return false
	}
	p.plan = plan
	return true
}

// tie ends a plan by holding one control, under which a stable plant settles or a vehicle stops. It tries those of the
// run's end and the basic ones, first in floating point.
func (t *steering) tie(ctx context.Context, p *piece, fronts []cover.Front, plan *cover.Plan) bool {
	for k, excess := range fronts[0].Errors() {
		_, radius := t.sketch.scaling.Extent(t.charted.States[k])
		plan.Margin = append(plan.Margin, knotMargin*numeric.Float(radius)+excess)
	}
	run := plan.Controls
	holds := []int{run[len(run)-1], t.menu.usual(tailOf(run))}
	for control := range t.menu.basic {
		holds = append(holds, control)
	}
	middle := []numeric.Point{t.middle(p)}
	for _, held := range holds {
		longer := slices.Concat(run, slices.Repeat([]int{held}, len(run)))
		if t.sketch.worst(&course{}, longer, middle, math.Inf(1)).violation() >= 0 {
			continue
		}
		plan.Controls = append(slices.Clip(run), held)
		// The first round lets the tube settle.
		plan.Steps = 2 * len(run)
		plan.Period = len(run)
		if _, err := t.steppers[0].Complete(ctx, fronts, plan, len(run)); err == nil {
			return true
		}
	}
	return false
}
