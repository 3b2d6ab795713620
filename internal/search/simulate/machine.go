// Package simulate runs the traces of a problem side by side in floating point, and measures how near a run
// comes to satisfying or violating the formula. What it sees only guides a search.
package simulate

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Machine is a problem in floating point. It shares storage with the machines that are derived from it, so
// together they are not safe for concurrent use.
type Machine struct {
	Problem *model.Problem
	Scaling *numeric.Scaling
	// Violations is the Büchi automaton of the negated body.
	Violations *automaton.Automaton

	states, inputs  []poly.Var
	dynamics        []assignment
	literals        []numeric.Set // by literalIndex
	traces          []traceSets
	body, violation []automaton.Node
	// finitary says that every violation has a bad prefix.
	finitary bool
	ties     []*numeric.Function // by variable
	regions  *regions
	run      *run

	guide      guide
	parameters []float64
	exit       ExitRule
}

// guide is the witnesses that the existential traces follow.
type guide struct {
	starts []assignment
	inputs [][]assignment // by mode
	// modes is nil if there is only one.
	modes *automaton.Automaton
}

type assignment struct {
	v     poly.Var
	value *numeric.Function
}

// traceSets are the sets that make one run a trace.
type traceSets struct{ start, input, domain numeric.Set }

// New prepares a problem for simulation.
func New(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling) (*Machine, error) {
	m := &Machine{
		Problem: problem,
		Scaling: scaling,
		states:  problem.AllStates(len(problem.Prefix)),
		regions: &regions{},
		run:     &run{},
		guide:   guide{inputs: make([][]assignment, 1)},
	}
	if err := m.readFormula(ctx); err != nil {
		return nil, err
	}
	for trace := range problem.Prefix {
		m.addTrace(trace)
	}
	m.ties = m.solveTies()
	return m, nil
}

func (m *Machine) readFormula(ctx context.Context) error {
	negated := automaton.Not(m.Problem.Body)
	violations, err := automaton.Translate(ctx, negated)
	if err != nil {
		return err
	}
	m.Violations = violations.WithFreshStart()
	m.finitary = m.Violations.IsFinitary()
	for _, atom := range m.Problem.Atoms {
		m.literals = append(m.literals, m.Scaling.Set(atom.Set), m.Scaling.Set(atom.Set.Not()))
	}
	m.body, err = automaton.Normal(ctx, m.Problem.Body)
	if err != nil {
		return err
	}
	m.violation, err = automaton.Normal(ctx, negated)
	return err
}

func (m *Machine) addTrace(trace int) {
	problem := m.Problem
	sets := traceSets{
		start:  m.Scaling.Set(problem.Starts(trace, trace+1)),
		input:  m.Scaling.Set(problem.LegalInputs(trace, trace+1)),
		domain: m.Scaling.Set(problem.Confines(trace, trace+1)),
	}
	m.traces = append(m.traces, sets)
	m.inputs = append(m.inputs, problem.InputVars(trace)...)
	for _, x := range problem.StateVars(trace) {
		m.dynamics = append(m.dynamics, m.assignment(x, problem.Law(x)))
	}
}

func (m *Machine) assignment(v poly.Var, f model.Piecewise) assignment {
	return assignment{v, m.Scaling.Function(v, f)}
}

func (m *Machine) isExistential(v poly.Var) bool {
	return m.Problem.Prefix[m.Problem.TraceOf(v)].Exists
}

// Guided returns a machine whose existential traces follow witnesses. If these have several modes,
// they are the states of the given automaton.
func (m *Machine) Guided(witnesses proof.Witnesses, modes *automaton.Automaton) *Machine {
	g := guide{inputs: make([][]assignment, witnesses.Modes())}
	if witnesses.Modes() > 1 {
		g.modes = modes
	}
	for _, w := range witnesses {
		for i, f := range w.Start {
			g.starts = append(g.starts, m.assignment(m.Problem.State(w.Trace, i), f))
		}
		for mode := range w.Modes {
			for i, f := range w.Modes[mode].Inputs {
				g.inputs[mode] = append(g.inputs[mode], m.assignment(m.Problem.Input(w.Trace, i), f))
			}
		}
	}
	guided := *m
	guided.guide = g
	return &guided
}

// WithParameters returns a machine in which the scaling's first parameters, which witnesses may read, have values.
func (m *Machine) WithParameters(values []float64) *Machine {
	changed := *m
	changed.parameters = values
	return &changed
}

// ExitRule says what it means for a run that a universal trace leaves a restricted domain.
type ExitRule int

const (
	// ExitEnds ends the run there, and judges the steps so far. It is the rule of a new machine.
	ExitEnds ExitRule = iota
	// ExitCosts lets the run go on, and counts its distance from the domain against it.
	ExitCosts
	// ExitExcuses makes the run no violation at all, whatever it did before.
	ExitExcuses
)

// WithExitRule returns a machine that judges by another rule.
func (m *Machine) WithExitRule(rule ExitRule) *Machine {
	changed := *m
	changed.exit = rule
	return &changed
}
