package plan

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// situation is what a stage may go by.
type situation struct {
	domain  Task
	results Results
	// earlier lists the tasks of the lane's earlier stages, all of which have ended.
	earlier []Task
}

// inherit tells a task what the searches before it have found: the same claim at a lower degree, if there was one,
// and otherwise the reach that is known. It reads only results that the task must wait for, so what is handed on
// does not depend on which search is quicker. The key stays, since the task means the same.
//
// It reports false while the task should wait for the Domain task, whose work it would otherwise begin by repeating.
// No task of the first wave waits, or inherits anything.
func (p *Plan) inherit(t, lower Task, now situation) (informed Task, ready bool) {
	known := now.results.known(lower)
	needsReach := t.Spec.Goal != nil && !slices.Contains([]v1alpha1.TaskKind{v1alpha1.TaskPairs, v1alpha1.TaskRefutation, v1alpha1.TaskReachability, v1alpha1.TaskFiniteState}, t.Spec.Task)
	if needsReach && known.Reach.IsZero() {
		known.Reach = now.reachOfLane()
	}
	if needsReach && known.Reach.IsZero() && len(now.earlier) > 0 && p.problem.AnyPlant(task.HasDomainToProve) {
		if !now.results.ended(now.domain) {
			return t, false
		}
		known.Reach = now.reachOfDomain()
	}
	t.Spec.Known = known.Text()
	return t, true
}

// known returns what a task hands on. One that was cut short hands on nothing: how far it came is a matter of chance.
func (r Results) known(t Task) task.Known {
	if r[t.Key].Outcome != v1alpha1.OutcomeNotFound {
		return task.Known{}
	}
	return r[t.Key].Known
}

// reachOfLane returns what the latest task to look for reach has found.
func (s situation) reachOfLane() task.Reach {
	for _, t := range slices.Backward(s.earlier) {
		if reach := s.results.known(t).Reach; !reach.IsZero() {
			return reach
		}
	}
	return task.Reach{}
}

func (s situation) reachOfDomain() task.Reach {
	if s.results.found(s.domain) {
		return task.Reach{Sets: s.results[s.domain.Key].Piece.Reach}
	}
	return s.results.known(s.domain).Reach
}
