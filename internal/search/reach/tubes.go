package reach

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

const (
	// A tube is looked at each time that it is twice as long, up to lastKnot steps. Its drift is how far it has moved
	// in the last driftSteps, in the sizes of the states.
	lastKnot, driftSteps = 1 << 12, 8
	// It is tied if at that rate it would move less than settled in as many steps again.
	settled = 0.5
	// One that drifts by more than restless after patientSteps is on a cycle, or worse.
	restless, patientSteps = 0.1, 256
	// maxTubeFronts bounds the branches of a tube, which discrete inputs multiply at each step.
	maxTubeFronts = 64
	// A tube is lost once its errors are so many times the size of a state.
	lostError = 2
	// maxTubeDepth bounds the halvings of a start.
	maxTubeDepth = 40
)

// knotMargins are shares of the size of a state. A wide one is soon back within itself, and a narrow one fits a
// tight bound.
var knotMargins = []float64{1e-2, 1e-4}

var (
	errLost     = errors.New("a tube grows too wide")
	errBranches = errors.New("a tube branches too often")
	errNoKnot   = errors.New("a tube does not settle")
)

// tubing is one search for tubes.
type tubing struct {
	*Search
	stepper *cover.Stepper
	budget  Budget
	plans   Plans
}

func shortTubes(ctx context.Context, s *Search, budget Budget) (*proof.Cover, error) {
	const share = 64
	return s.tubes(ctx, Budget{budget.Work / share})
}

func longTubes(ctx context.Context, s *Search, budget Budget) (*proof.Cover, error) {
	return s.tubes(ctx, Budget{budget.Work / 2})
}

// tubes follows each start until no run of the automaton is left, or the tube comes back to itself. It halves a start
// whose tube fails, unless that of its middle fails too.
func (s *Search) tubes(ctx context.Context, budget Budget) (*proof.Cover, error) {
	found := s.charted
	machine, err := cover.NewMachine(ctx, s.setting, &found)
	if err != nil {
		return nil, err
	}
	t := &tubing{Search: s, stepper: machine.Stepper(), budget: budget}
	found.Starts = slices.Clone(found.Starts)
	for k := range found.Starts {
		start := &found.Starts[k]
		if start.Tree, err = t.grow(ctx, nil, k, start.Chart.Box(), 0); err != nil {
			return nil, err
		}
	}
	found.Plans = t.plans.List
	return &proof.Cover{Cover: found}, nil
}

// grow appends the tree of one box of a start.
func (t *tubing) grow(ctx context.Context, tree cover.Tree, start int, box []interval.Float, depth int) (cover.Tree, error) {
	plan, shares, failure := t.follow(ctx, start, box)
	if failure == nil {
		return append(tree, t.plans.Entry(plan)), nil
	}
	if errors.Is(failure, ErrSpent) || depth == maxTubeDepth || len(box) == 0 || ctx.Err() != nil {
		return nil, failure
	}
	// The middle is tried at every few depths, which costs little beside the halves.
	const depthsPerProbe = 4
	if depth%depthsPerProbe == 0 {
		if _, _, err := t.follow(ctx, start, middleOf(box)); err != nil {
			return nil, err
		}
	}
	side := sideToHalve(t.charted.Starts[start].Chart, box, shares)
	lower, upper := cover.Halves(box, side)
	tree, err := t.grow(ctx, append(tree, int32(side)), start, lower, depth+1)
	if err != nil {
		return nil, err
	}
	return t.grow(ctx, tree, start, upper, depth+1)
}

func middleOf(box []interval.Float) (point []interval.Float) {
	for _, side := range box {
		point = append(point, interval.Point(expr.Middle(side)))
	}
	return point
}

// sideToHalve picks the axis that has spread the tube most. With no tube to go by, it picks the least halved.
func sideToHalve(chart cover.Chart, box []interval.Float, shares []float64) int {
	if len(shares) == 0 || slices.Max(shares) == 0 {
		const rounding = 1e-12
		shares = make([]float64, len(box))
		for k, whole := range chart.Box() {
			if width(whole) > rounding*max(whole.High, -whole.Low) {
				shares[k] = width(box[k]) / width(whole)
			}
		}
	}
	return slices.Index(shares, slices.Max(shares))
}

// follow returns the plan of one tube. If that fails, it says how far each axis has spread it, summed over the steps.
func (t *tubing) follow(ctx context.Context, start int, box []interval.Float) (plan cover.Plan, shares []float64, err error) {
	fronts, err := t.stepper.Begin(start, box, cover.NoControl)
	shares = make([]float64, len(box))
	var earlier []interval.Float
	endless := t.horizon() > cover.MaxSteps
	for plan.Steps = 1; err == nil && len(fronts) > 0; plan.Steps++ {
		for k, share := range fronts[0].Shares(t.survey.weights) {
			shares[k] += share
		}
		drift := 0.0
		if endless && plan.Steps >= 2*driftSteps && plan.Steps&(plan.Steps-1) == 0 {
			drift = t.survey.shift(earlier, fronts[0].Box)
			if drift*float64(plan.Steps) < settled*driftSteps && t.tie(ctx, fronts, &plan) {
				return plan, nil, nil
			}
		}
		if plan.Steps%driftSteps == 0 {
			earlier = fronts[0].Box
		}
		switch {
		case t.stepper.Work() > t.budget.Work || ctx.Err() != nil:
			err = ErrSpent
		case len(fronts) > maxTubeFronts:
			err = errBranches
		case t.survey.largest(fronts[0].Errors()) > lostError:
			err = errLost
		case endless && plan.Steps == lastKnot, plan.Steps >= patientSteps && drift > restless:
			err = errNoKnot
		default:
			fronts, err = t.stepper.Step(fronts, cover.NoControl)
		}
	}
	return plan, shares, err
}

// tie gives a plan a period and a margin with which its fronts come back, if it finds them.
func (t *tubing) tie(ctx context.Context, fronts []cover.Front, plan *cover.Plan) bool {
	for _, share := range knotMargins {
		trial := cover.Plan{Steps: plan.Steps, Period: plan.Steps}
		for k, excess := range fronts[0].Errors() {
			margin := share/t.survey.weights[k] + excess
			// A state that never moves would not come back from a margin.
			if width(t.survey.hull[k]) == 0 && width(fronts[0].Box[k]) == 0 {
				margin = 0
			}
			trial.Margin = append(trial.Margin, margin)
		}
		var err error
		for _, front := range fronts {
			if err = t.stepper.Tie(ctx, front, &trial); err != nil {
				break
			}
		}
		if err == nil {
			*plan = trial
			return true
		}
		// A narrower margin is harder still to come back to.
		if errors.Is(err, cover.ErrOpen) {
			break
		}
	}
	return false
}
