package falsify

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

// FindsBadPrefix reports whether a short search finds a prefix that violates the body however it goes on. The prefix
// is replayed exactly: a run along a boundary may seem to cross it, where the dynamics amplify a rounding error.
func FindsBadPrefix(ctx context.Context, machine *simulate.Machine) bool {
	violation, err := automaton.Normal(ctx, automaton.Not(machine.Problem.Body))
	if err != nil {
		return false
	}
	c := &certifier{machine: machine, problem: machine.Problem, violation: violation}
	tried := 0
	for candidate := range minimise(ctx, machine, machine.PrefixRobustness, 1) {
		if !candidate.isClear() {
			continue
		}
		if c.hasBadPrefix(ctx, candidate) {
			return true
		}
		tried++
		if tried == maxClear {
			break
		}
	}
	return false
}

// hasBadPrefix reports whether an exact run near a candidate has one.
func (c *certifier) hasBadPrefix(ctx context.Context, candidate Candidate) bool {
	for _, rounded := range c.roundings(candidate) {
		length := c.shortestBadPrefix(c.machine.Word(rounded.Scenario, candidate.Horizon))
		if length == 0 {
			continue
		}
		if run, err := c.replay(ctx, rounded, length); err == nil && run.badPrefix > 0 {
			return true
		}
	}
	return false
}
