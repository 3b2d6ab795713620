// Package cover checks a certificate of reachability: a graph whose nodes pair a state of the automaton with a set of
// states of the traces. It encloses each node's successors again, and looks for an accepting cycle. Stored proofs are
// checked with its floating-point results, so none of them may ever change.
package cover

import (
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reasons for which a cover is rejected.
var (
	ErrOpen      = errors.New("a successor is not shown to lie in the cover")
	ErrAccepts   = errors.New("the cover leaves an accepting run")
	ErrUnbounded = errors.New("a successor has no bound")
	ErrMalformed = errors.New("the cover is malformed")
	ErrTooLarge  = errors.New("the cover is past a limit")
)

// Limits on what a cover stores.
const (
	MaxStates = 64
	MaxSteps  = 1 << 14
)

// Cover shows that the automaton accepts no tuple of traces. A run begins in a leaf of one of the Starts, and follows
// that leaf's plan. It is then in a leaf of Cells, and follows that one's plan, and so on.
type Cover struct {
	// States lists those that are tracked. Any other may have any value.
	States []poly.Var `json:"states"`
	// Starts have, between them, the states and inputs of every first step that takes a live edge.
	Starts []Start `json:"starts"`
	// Edges lists, for each later edge, the Charts that have, between them, the inputs with which it is taken.
	Charts []Chart `json:"charts,omitempty"`
	Edges  [][]int `json:"edges"`
	// Cells cuts up Box, which has a side for each of States.
	Box   []interval.Float `json:"box,omitempty"`
	Cells Tree             `json:"cells,omitempty"`
	Plans []Plan           `json:"plans"`
	// Controls, if there are any, are the values that plans give to the inputs of the existential traces.
	Controls [][]poly.Poly `json:"controls,omitempty"`
}

// Start is a chart, with a tree that cuts up its box.
type Start struct {
	Chart Chart `json:"chart"`
	Tree  Tree  `json:"tree"`
}

// Plan says how far the runs from a leaf are followed before they must be in the cover again.
type Plan struct {
	Steps int `json:"steps"`
	// Cuts says how often the last fronts are halved, before the cells that they meet are found.
	Cuts int `json:"cuts,omitempty"`
	// Controls has one for each step. The last is then held.
	Controls []int `json:"controls,omitempty"`
	// Period, if it is not 0, ends the tube with no cells. Widened by Margin, it is back within itself after so many more steps.
	Period int       `json:"period,omitempty"`
	Margin []float64 `json:"margin,omitempty"`
}

// Control returns the one that is taken at a step.
func (p Plan) Control(step int) int {
	if len(p.Controls) == 0 {
		return NoControl
	}
	return p.Controls[min(step, len(p.Controls)-1)]
}

// Setting is what a cover is about.
type Setting struct {
	Problem *model.Problem
	// Automaton is a Büchi automaton, of which no run takes a Dead edge.
	Automaton *automaton.Automaton
	Dead      []int
	// Starts and Inputs are the functions of the witnesses. Tabled lists the inputs that the controls give instead.
	Starts, Inputs map[poly.Var]model.Piecewise
	Tabled         []poly.Var
	// First holds at the first step of every tuple of traces, and Later at every step.
	First, Later model.Set
	// No run is accepted that is in Rest while it is in one of RestStates.
	Rest       model.Set
	RestStates []int
}

// Live lists the edges that an accepted run could take.
func (s *Setting) Live() (edges []int) {
	dead, useful := s.Automaton.Among(s.Dead), s.Automaton.Useful()
	for i, edge := range s.Automaton.Edges {
		if !dead[i] && useful[edge.To] {
			edges = append(edges, i)
		}
	}
	return edges
}

func outOfRange(indices []int, count int) bool {
	return slices.ContainsFunc(indices, func(k int) bool { return k < 0 || k >= count })
}

func (c *Cover) validate(s *Setting) error {
	isForeign := func(v poly.Var) bool {
		return v < 0 || !s.Problem.IsState(v) || s.Problem.TraceOf(v) >= len(s.Problem.Prefix)
	}
	switch {
	case len(c.States) > MaxStates || len(c.Starts)+len(c.Charts) > maxCharts:
		return fmt.Errorf("%w: it has more than %d states or %d charts", ErrTooLarge, MaxStates, maxCharts)
	case slices.ContainsFunc(c.Edges, func(charts []int) bool { return len(charts) > maxCharts }):
		return fmt.Errorf("%w: an edge lists more than %d charts", ErrTooLarge, maxCharts)
	case slices.ContainsFunc(c.States, isForeign):
		return fmt.Errorf("%w: it tracks what is no current state", ErrMalformed)
	case len(c.Edges) != len(s.Automaton.Edges) || outOfRange(slices.Concat(c.Edges...), len(c.Charts)):
		return fmt.Errorf("%w: it needs a list of its charts for each edge", ErrMalformed)
	case slices.ContainsFunc(c.Controls, func(control []poly.Poly) bool { return len(control) != len(s.Tabled) }):
		return fmt.Errorf("%w: a control gives every input of the existential traces", ErrMalformed)
	}
	return nil
}

func (c *Cover) validatePlans(s *Setting) error {
	for k, p := range c.Plans {
		switch {
		case p.Steps < 1 || p.Period < 0 || max(p.Steps, p.Period) > MaxSteps:
			return fmt.Errorf("%w: plan %d has 1 to %d steps", ErrMalformed, k, MaxSteps)
		case p.Cuts < 0 || p.Cuts > MaxCuts:
			return fmt.Errorf("%w: plan %d has 0 to %d cuts", ErrMalformed, k, MaxCuts)
		case outOfRange(p.Controls, len(c.Controls)) || len(s.Tabled) > 0 && len(p.Controls) == 0:
			return fmt.Errorf("%w: plan %d needs controls just if there is a table", ErrMalformed, k)
		case p.Period > 0 && len(p.Margin) != len(c.States):
			return fmt.Errorf("%w: plan %d needs a margin for each state", ErrMalformed, k)
		}
	}
	isImproper := func(side interval.Float) bool { return !side.IsBounded() || side.Low > side.High }
	if len(c.Cells) > 0 && (len(c.Box) != len(c.States) || slices.ContainsFunc(c.Box, isImproper)) {
		return fmt.Errorf("%w: its box needs a bounded side for each state", ErrMalformed)
	}
	return nil
}
