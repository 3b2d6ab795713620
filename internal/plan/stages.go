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

// cuts is how many cuts get a search for a common barrier.
const cuts = 3

// stage is one method at one degree.
type stage func(ctx context.Context, now situation) (progress, error)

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
	// tooManyPairs says that barriers gave up at the limit of a proof.
	tooManyPairs bool
}

// hasApplied reports whether the stage's method was of any use to the formula.
func (at progress) hasApplied() bool { return !at.tooManyPairs || len(at.tasks) > 0 }

// escalate wants a task at each degree in turn, while the one before has failed in a way that a higher
// degree could mend. It returns the last.
func (p *Plan) escalate(at *progress, degrees []int, now situation, taskAt func(degree int) (Task, error)) (Task, error) {
	var last Task
	for _, degree := range degrees {
		t, err := taskAt(degree)
		if err != nil {
			return t, err
		}
		if !now.results.ended(t) {
			if informed, ready := p.inherit(t, last, now); ready {
				at.tasks = append(at.tasks, informed)
			}
			return t, nil
		}
		at.tasks = append(at.tasks, t)
		last = t
		if now.results.found(t) || now.results[t.Key].Cause != "" {
			break
		}
	}
	return last, nil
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

// layOut lists the stages of the lanes that follow an automaton.
func (p *Plan) layOut(ctx context.Context) (lanes [listing][]stage) {
	if p.untranslated != nil {
		return lanes
	}
	degrees := slices.Compact([]int{task.FirstDegree(p.low, p.high), p.high})
	formula := &direction{Plan: p, problem: p.problem, violations: p.violations, methods: p.spec.Search.Methods}
	lanes[proving] = formula.stages(degrees)
	if formula.allows(v1alpha1.MethodReachability) {
		lanes[enclosing] = []stage{formula.whole(v1alpha1.TaskReachability, degrees[:1])}
	}
	negation := &direction{Plan: p, problem: p.problem.Negated(), negated: true}
	if p.problem.IsUniversal() && formula.allows(v1alpha1.MethodCounterexample) {
		lanes[refuting] = []stage{negation.whole(v1alpha1.TaskRefutation, degrees[:1])}
	}
	// A negation whose automaton is past a limit only closes this lane.
	satisfying, err := automaton.Translate(ctx, p.problem.Body)
	if err != nil || !formula.allows(v1alpha1.MethodNegation) {
		return lanes
	}
	negation.violations = satisfying.WithFreshStart()
	// A counterexample does more for a formula with only forall than a cover of its negation could.
	if formula.allows(v1alpha1.MethodReachability) && !p.problem.IsUniversal() {
		lanes[enclosing] = append(lanes[enclosing], negation.whole(v1alpha1.TaskReachability, degrees[:1]))
	}
	negation.methods = slices.DeleteFunc(slices.Clone(formula.methods), func(m v1alpha1.Method) bool {
		return m == v1alpha1.MethodNegation || m == v1alpha1.MethodCounterexample
	})
	if len(negation.methods) == 0 {
		// These two can do all that the others can.
		negation.methods = []v1alpha1.Method{v1alpha1.MethodInvariants, v1alpha1.MethodRanks}
	}
	lanes[refuting] = append(lanes[refuting], negation.stages(degrees)...)
	return lanes
}

// stages lists the paper's methods and then the fallbacks, first at the lower degree.
func (d *direction) stages(degrees []int) (stages []stage) {
	separate := d.problem.IsUniversal() && d.allows(v1alpha1.MethodPairBarriers)
	common := !separate && d.allows(v1alpha1.MethodCommonBarrier)
	// A long time bound often has more pairs than a proof may hold, so there the barriers come last.
	var last []stage
	if d.violations.States > proof.MaxBarriers {
		if separate {
			last = append(last, withinLimit(d.pairBarriers(degrees)))
		}
		if common {
			last = append(last, withinLimit(d.commonBarrier(0, degrees)))
		}
		separate, common = false, false
	}
	for k := range degrees {
		soFar := degrees[:k+1]
		if separate {
			stages = append(stages, withinLimit(d.pairBarriers(soFar)))
		}
		if common {
			stages = append(stages, withinLimit(d.commonBarrier(0, soFar)))
		}
		// Strategies only avoid edges, so where the formula has something to reach they come last.
		strategies := !separate && d.problem.IsForallExists() && (d.allows(v1alpha1.MethodStrategies) || d.allows(v1alpha1.MethodRabin))
		if strategies && d.violations.IsFinitary() {
			stages = append(stages, d.whole(v1alpha1.TaskStrategies, soFar))
		}
		// Without an accepting loop to leave, a rank can only show that runs leave a restricted domain.
		ranks := d.allows(v1alpha1.MethodRanks)
		switch {
		case ranks && (!d.violations.IsFinitary() || d.problem.IsRestricted()):
			stages = append(stages, d.whole(v1alpha1.TaskRank, soFar))
		case ranks || d.allows(v1alpha1.MethodInvariants):
			stages = append(stages, d.whole(v1alpha1.TaskInvariant, soFar))
		}
		if strategies && !d.violations.IsFinitary() {
			stages = append(stages, d.whole(v1alpha1.TaskStrategies, soFar))
		}
		// Invariants along the automaton can do what a barrier for another cut can.
		for choice := 1; common && choice < cuts && !d.allows(v1alpha1.MethodInvariants); choice++ {
			stages = append(stages, withinLimit(d.commonBarrier(choice, soFar)))
		}
	}
	return append(stages, last...)
}

// whole is the stage of one task that decides the formula by itself.
func (d *direction) whole(kind v1alpha1.TaskKind, degrees []int) stage {
	return func(_ context.Context, now situation) (progress, error) {
		var at progress
		t, err := d.escalate(&at, degrees, now, func(degree int) (Task, error) { return d.goalTask(kind, degree) })
		at.ended = now.results.ended(t)
		if now.results.found(t) {
			at.proof = now.results[t.Key].Piece.Whole
			at.method = methodOf(kind, at.proof)
		}
		return at, err
	}
}

// methodOf names the method behind a task's proof, which has not been checked yet. A negation has no name here.
func methodOf(kind v1alpha1.TaskKind, whole *proof.Proof) v1alpha1.Method {
	switch {
	case whole == nil:
		return ""
	case whole.Finite != nil:
		return v1alpha1.MethodFiniteState
	case whole.Counterexample != nil:
		return v1alpha1.MethodCounterexample
	case whole.Holds == nil || whole.Holds.Automaton == nil:
		return ""
	case whole.Holds.Cover != nil:
		return v1alpha1.MethodReachability
	case kind == v1alpha1.TaskStrategies && whole.Holds.Foresight == nil:
		return evidence.StrategyMethod(whole.Holds.Automaton)
	case len(whole.Holds.Ranks) > 0:
		return v1alpha1.MethodRanks
	default:
		return v1alpha1.MethodInvariants
	}
}
