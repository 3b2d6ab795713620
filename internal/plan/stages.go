package plan

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const (
	// quickDegree is where the first round of stages stops, so that no method waits for another's whole ladder.
	quickDegree = 2
	// cuts is how many cuts get a search for a common barrier.
	cuts = 3
)

// stage is one method at one degree.
type stage func(ctx context.Context, domain Task, results Results) (progress, error)

// progress is how far a stage has come.
type progress struct {
	tasks []Task
	ended bool
	// proof is what the stage has put together, if anything, and rejection why the checker refused it.
	proof     *proof.Proof
	method    v1alpha1.Method
	rejection error
	// lasso names the one that pair barriers left open.
	lasso string
}

// climb wants a task at each degree in turn, while the one before has failed in a way that a higher
// degree could mend. It returns the last.
func (at *progress) climb(degrees []int, results Results, taskAt func(degree int) (Task, error)) (t Task, err error) {
	for _, degree := range degrees {
		t, err = taskAt(degree)
		if at.tasks = append(at.tasks, t); err != nil || !results.failed(t) || results[t.Key].Cause != "" {
			break
		}
	}
	return t, err
}

// direction is the formula, or its negation, as something to prove.
type direction struct {
	*Plan
	problem    *model.Problem
	violations *automaton.Automaton
	negated    bool
	methods    []v1alpha1.Method
}

func (d *direction) allows(method v1alpha1.Method) bool {
	return task.Allows(v1alpha1.SearchOptions{Methods: d.methods}, method)
}

// layOut lists the stages of both lanes.
func (p *Plan) layOut(ctx context.Context, low, high int) (lanes [2][]stage) {
	degrees := slices.Compact([]int{min(max(low, quickDegree), high), high})
	proving := &direction{p, p.problem, p.violations, false, p.spec.Search.Methods}
	lanes[0] = proving.stages(degrees)
	refuting := &direction{Plan: p, problem: p.problem.Negated(), negated: true}
	if p.problem.IsUniversal() && proving.allows(v1alpha1.MethodCounterexample) {
		lanes[1] = []stage{refuting.whole(v1alpha1.TaskRefutation, degrees[:1])}
	}
	// A negation whose automaton is past a limit only closes this lane.
	satisfying, err := automaton.Translate(ctx, p.problem.Body)
	if err != nil || !proving.allows(v1alpha1.MethodNegation) {
		return lanes
	}
	refuting.violations = satisfying.WithFreshStart()
	refuting.methods = slices.DeleteFunc(slices.Clone(proving.methods), func(m v1alpha1.Method) bool {
		return m == v1alpha1.MethodNegation || m == v1alpha1.MethodCounterexample
	})
	if len(refuting.methods) == 0 {
		// These two can do all that the others can.
		refuting.methods = []v1alpha1.Method{v1alpha1.MethodInvariants, v1alpha1.MethodRanks}
	}
	lanes[1] = append(lanes[1], refuting.stages(degrees)...)
	return lanes
}

// stages lists the paper's methods and then the fallbacks, first at the lower degree.
func (d *direction) stages(degrees []int) (stages []stage) {
	separate := d.problem.IsUniversal() && d.allows(v1alpha1.MethodPairBarriers)
	common := !separate && d.allows(v1alpha1.MethodCommonBarrier)
	for k := range degrees {
		ladder := degrees[:k+1]
		if separate {
			stages = append(stages, d.pairBarriers(ladder))
		}
		if common {
			stages = append(stages, d.commonBarrier(0, ladder))
		}
		// Strategies only avoid edges, so where the formula has something to reach they come last.
		strategies := !separate && d.problem.IsForallExists() && (d.allows(v1alpha1.MethodStrategies) || d.allows(v1alpha1.MethodRabin))
		if strategies && d.violations.IsFinitary() {
			stages = append(stages, d.whole(v1alpha1.TaskStrategies, ladder))
		}
		// Without an accepting loop to leave, a rank can only show that runs leave a restricted domain.
		switch ranks := d.allows(v1alpha1.MethodRanks); {
		case ranks && (!d.violations.IsFinitary() || d.problem.Restrict):
			stages = append(stages, d.whole(v1alpha1.TaskRank, ladder))
		case ranks || d.allows(v1alpha1.MethodInvariants):
			stages = append(stages, d.whole(v1alpha1.TaskInvariant, ladder))
		}
		if strategies && !d.violations.IsFinitary() {
			stages = append(stages, d.whole(v1alpha1.TaskStrategies, ladder))
		}
		// Invariants along the automaton can do what a barrier for another cut can.
		for choice := 1; common && choice < cuts && !d.allows(v1alpha1.MethodInvariants); choice++ {
			stages = append(stages, d.commonBarrier(choice, ladder))
		}
	}
	return stages
}

// whole is the stage of one task that decides the formula by itself.
func (d *direction) whole(kind v1alpha1.TaskKind, degrees []int) stage {
	return func(_ context.Context, _ Task, results Results) (progress, error) {
		var at progress
		t, err := at.climb(degrees, results, func(degree int) (Task, error) { return d.goalTask(kind, degree) })
		at.ended = results.ended(t)
		if results.found(t) {
			at.proof = results[t.Key].Piece.Whole
		}
		switch whole := at.proof; {
		case whole == nil:
		case whole.Counterexample != nil:
			at.method = v1alpha1.MethodCounterexample
		case whole.Holds == nil || whole.Holds.Automaton == nil:
		case kind == v1alpha1.TaskStrategies:
			at.method = evidence.StrategyMethod(whole.Holds.Automaton)
		case len(whole.Holds.Ranks) > 0:
			at.method = v1alpha1.MethodRanks
		default:
			at.method = v1alpha1.MethodInvariants
		}
		return at, err
	}
}
