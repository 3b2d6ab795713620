package finite

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Reasons for which a certificate is rejected.
var (
	ErrMalformed = errors.New("the finite-state certificate is malformed")
	ErrNoTrace   = errors.New("a run of the certificate is no trace of its system")
	ErrRefuted   = errors.New("the certificate's claim fails on some runs")
)

// Certificate shows that a formula holds of finite systems, or that its negation does.
type Certificate struct {
	// Negated says that the claim is the negation, whose prefix is flipped.
	Negated bool `json:"negated,omitempty"`
	// Runs are those of the first traces, which the claim must quantify existentially.
	Runs  []Run  `json:"runs,omitempty"`
	Guide *Guide `json:"guide,omitempty"`
}

// Run is a lasso. It gives every state and input a value, and must close in the states that the formula or a restricted domain depends on.
type Run struct {
	Start []poly.Number `json:"start"`
	// Inputs are those of each step. After the last comes the step Loop.
	Inputs [][]poly.Number `json:"inputs"`
	Loop   int             `json:"loop"`
}

// Period returns the length of the loop.
func (r Run) Period() int { return len(r.Inputs) - r.Loop }

// At returns the inputs of any step.
func (r Run) At(step int) []poly.Number {
	if step > r.Loop {
		step = r.Loop + (step-r.Loop)%r.Period()
	}
	return r.Inputs[step]
}

// Claim returns the problem whose formula the certificate says to hold.
func (c *Certificate) Claim(problem *model.Problem) *model.Problem {
	if c.Negated {
		return problem.Negated()
	}
	return problem
}

// Check returns nil only if the certificate's claim is true.
func (c *Certificate) Check(ctx context.Context, problem *model.Problem) error {
	claim := c.Claim(problem)
	isUniversal := func(t model.Trace) bool { return !t.Exists }
	if len(c.Runs) > len(claim.Prefix) || slices.ContainsFunc(claim.Prefix[:len(c.Runs)], isUniversal) {
		return fmt.Errorf("%w: only the leading existential traces have runs", ErrMalformed)
	}
	if c.Guide != nil && len(c.Guide.Places) == 0 {
		return fmt.Errorf("%w: its guide has no place", ErrMalformed)
	}
	meter := NewMeter(ctx, CheckLimits)
	m, err := New(meter, claim)
	if err != nil {
		return err
	}
	graphs := make([]*Graph, len(claim.Prefix))
	for trace := range graphs {
		if graphs[trace], err = c.graph(m, trace); err != nil {
			return err
		}
	}
	// A trace with one run may as well be universal.
	tower := m.Tower(meter, graphs)
	_, _, found := FindKnot(meter, tower.Violations(tower.BlockEnd(len(c.Runs), false), c.Guide))
	if found {
		meter.Fail(ErrRefuted)
	}
	return meter.err
}

func (c *Certificate) graph(m *Model, trace int) (*Graph, error) {
	if trace < len(c.Runs) {
		return m.Replay(trace, c.Runs[trace])
	}
	space, err := m.Explore(trace)
	if err != nil {
		return nil, err
	}
	quotient, _ := space.Quotient(m.Meter)
	return quotient, m.err
}

// Replay returns the graph that has only the labels of a run.
func (m *Model) Replay(trace int, run Run) (*Graph, error) {
	plant := m.PlantOf(trace)
	states := len(m.system.States)
	misfits := func(inputs []poly.Number) bool { return len(inputs) != len(m.system.Inputs) }
	if len(run.Start) != states || slices.ContainsFunc(run.Inputs, misfits) || run.Loop < 0 || run.Loop >= len(run.Inputs) {
		return nil, fmt.Errorf("%w: a run gives every state and input a value, and has a loop", ErrMalformed)
	}
	machine := m.newMachine(trace, slices.Concat(m.Reads(trace), plant.confined), m.views[trace])
	reject := func(format string, step int) {
		m.Fail(fmt.Errorf("%w: for %s, %s", ErrNoTrace, m.Problem.Prefix[trace].Name, fmt.Sprintf(format, step)))
	}
	if !m.holdsAt(m.set(plant.Plant.Starts(), trace), 0, run.Start) {
		reject("step %d lies outside the initial set", 0)
	}
	legal := m.set(plant.InputSet, trace)
	g := &Graph{Starts: []int32{0}}
	state, knot := string(machine.state()), ""
	for step, inputs := range run.Inputs {
		if step == run.Loop {
			knot = state
		}
		if !machine.enter(state) {
			reject("step %d lies outside the restricted domain", step)
		}
		if !m.holdsAt(legal, states, inputs) {
			reject("the input of step %d lies outside the input set", step)
		}
		if m.err != nil {
			return nil, m.err
		}
		label, next := machine.step()
		state = string(next)
		to := step + 1
		if to == len(run.Inputs) {
			to = run.Loop
		}
		g.Out = append(g.Out, bundled(m.Meter, []edge{newEdge(label, int32(to))}))
	}
	if state != knot {
		reject("the loop does not come back to the states of step %d", run.Loop)
	}
	return g, m.err
}

// holdsAt gives values to the states or inputs from an index on, and returns true only if a condition then holds.
func (p *program) holdsAt(condition *node, first int, values []poly.Number) bool {
	for k, value := range values {
		p.point[first+k] = exactly(value.Rat())
	}
	p.forget()
	return p.Spend(lookupWork*len(values)) && p.evaluate(condition) == one
}
