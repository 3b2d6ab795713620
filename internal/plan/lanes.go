package plan

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// The lanes run side by side: one would prove the formula by algebra, one refute it, one enclose its runs, and one list its states.
const (
	proving = iota
	refuting
	enclosing
	listing
	laneCount
)

// followAll follows the lanes whose turn has come. Every verdict waits for the surveyor, which looks for what to warn
// of: that is the Domain task, unless the FiniteState task does it too.
func (p *Plan) followAll(ctx context.Context, domain Task, results Results) (courses [laneCount]course, surveyor Task, err error) {
	listed, surveyor, err := p.list(ctx, domain, results)
	if err != nil {
		return courses, domain, err
	}
	if p.finiteness == smallFinite && !listed.exhausted {
		courses[listing] = listed
		return courses, surveyor, nil
	}
	if p.lanes == nil {
		lanes := p.layOut(ctx)
		if err := ctx.Err(); err != nil {
			return courses, domain, err
		}
		p.lanes = &lanes
	}
	for k, lane := range p.lanes {
		if k == refuting && len(lane) > 1 && p.problem.IsUniversal() {
			lane = p.worthRefuting(lane, courses[proving], results)
		}
		// Algebra gives shorter proofs, so it has the first try, and what that decides takes no further pod.
		waits := k == enclosing && !courses[proving].hasFailed(results)
		if waits && !suitsCovers(p.problem) {
			continue
		}
		if courses[k], err = p.follow(ctx, lane, domain, results); err != nil {
			return courses, domain, err
		}
		courses[k].exhausted = courses[k].exhausted && len(lane) == len(p.lanes[k])
		if waits && courses[k].conclusion == nil {
			courses[k] = course{reserve: slices.DeleteFunc(courses[k].tasks, results.ended)}
		}
	}
	if p.finiteness != perhapsFinite || courses[proving].hasFailed(results) {
		courses[listing] = listed
	}
	if courses[listing].conclusion == nil {
		surveyor = domain
	}
	return courses, surveyor, nil
}

// suitsCovers reports whether a cover may well be quicker than a barrier. With one state, or two and linear laws, it
// could be little more than an interval or an ellipse.
func suitsCovers(problem *model.Problem) bool {
	const plane = 2
	states := len(problem.States)
	return (states > plane || states == plane && problem.IsNonlinear()) && states*len(problem.Prefix) <= cover.MaxStates
}

// worthRefuting cuts the refuting lane short after a search for a counterexample that missed by a margin. A proof of
// the negation is then so unlikely that it waits for the first round of the proving lane. If every violation shows in
// a finite run, it waits for the whole lane.
func (p *Plan) worthRefuting(lane []stage, proof course, results Results) []stage {
	formula := &direction{Plan: p, problem: p.problem}
	refutation, err := formula.goalTask(v1alpha1.TaskRefutation, p.low)
	inSecondRound := func(t Task) bool { return int(t.Spec.Search.MaxDegree) > task.FirstDegree(p.low, p.high) }
	hasWaited := proof.exhausted || !p.violations.IsFinitary() && slices.ContainsFunc(proof.tasks, inSecondRound)
	if err != nil || results[refutation.Key].Simulation.Saw != task.SawMargin || hasWaited {
		return lane
	}
	return lane[:1]
}

// course is how far one lane has come.
type course struct {
	tasks []Task
	// reserve has its tasks instead while it waits for its turn.
	reserve []Task
	// failures are those of its stages that have ended in vain. The lane is exhausted if all have.
	failures   []progress
	exhausted  bool
	conclusion *Conclusion
}

// hasFailed reports whether the lane is exhausted, or one of its searches for a barrier or an invariant has failed.
func (c course) hasFailed(results Results) bool {
	return c.exhausted || len(c.failures) > 0 || slices.ContainsFunc(c.tasks, results.failed)
}

// simulation returns the first of its tasks' simulations that saw one of some things.
func (c course) simulation(results Results, sightings ...task.Sighting) task.Simulation {
	for _, t := range c.tasks {
		if own := results[t.Key].Simulation; slices.Contains(sightings, own.Saw) {
			return own
		}
	}
	return task.Simulation{}
}

func failuresOf(courses [laneCount]course) (failures []progress) {
	for _, c := range courses {
		failures = append(failures, c.failures...)
	}
	return failures
}

// follow runs a lane's stages one after another, so that the evidence does not depend on which search is quicker.
func (p *Plan) follow(ctx context.Context, lane []stage, domain Task, results Results) (c course, err error) {
	for _, advance := range lane {
		at, err := advance(ctx, situation{domain: domain, results: results, earlier: c.tasks})
		c.tasks = append(c.tasks, at.tasks...)
		if err != nil || !at.ended {
			return c, err
		}
		if at.proof != nil {
			// No verdict is given before the Domain task ends, so the check can wait for it too.
			if !results.ended(domain) {
				return c, nil
			}
			c.conclusion, at.rejection = p.conclude(ctx, at)
			if c.conclusion != nil {
				return c, nil
			}
		}
		c.failures = append(c.failures, at)
	}
	c.exhausted = true
	return c, nil
}
