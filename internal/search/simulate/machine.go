// Package simulate runs the traces of a problem side by side in floating point, and looks for runs that
// break its formula. What it sees only guides a search.
package simulate

import (
	"context"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// runaway is the scaled size at which a run is given up.
const runaway = 1e12

// Machine is a problem in floating point. It is not safe for concurrent use.
type Machine struct {
	Problem *model.Problem
	Scaling *numeric.Scaling
	// Violations is the Büchi automaton of the negated body.
	Violations *automaton.Automaton
	// Parameters are the values of the scaling's parameters, which witnesses may read.
	Parameters []float64

	states, inputs  []poly.Var
	dynamics        []assignment
	literals        []numeric.Set // atom k at 2k, and its negation at 2k+1
	traces          []traceSets
	body, violation []automaton.Node
	finitary        bool
	samplers        *samplers
	ties            []*numeric.Function // by variable

	starts  []assignment
	choices [][]assignment // by mode
	modes   *automaton.Automaton
	run     *run
	exit    ExitRule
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

type assignment struct {
	v     poly.Var
	value *numeric.Function
}

// traceSets are the sets that make one run a trace.
type traceSets struct{ start, input, domain numeric.Set }

// New prepares a problem for simulation.
func New(ctx context.Context, problem *model.Problem, scaling *numeric.Scaling) (m *Machine, err error) {
	m = &Machine{Problem: problem, Scaling: scaling, states: problem.AllStates(len(problem.Prefix)), run: &run{}, choices: make([][]assignment, 1)}
	if m.Violations, err = automaton.Translate(ctx, automaton.Not(problem.Body)); err != nil {
		return nil, err
	}
	m.Violations = m.Violations.WithFreshStart()
	if m.body, err = automaton.Normal(ctx, problem.Body); err != nil {
		return nil, err
	}
	if m.violation, err = automaton.Normal(ctx, automaton.Not(problem.Body)); err != nil {
		return nil, err
	}
	m.finitary = m.Violations.IsFinitary()
	for _, atom := range problem.Atoms {
		m.literals = append(m.literals, scaling.Set(atom.Set), scaling.Set(atom.Set.Not()))
	}
	for trace := range problem.Prefix {
		own := problem.OnTrace(trace)
		sets := traceSets{start: scaling.Set(problem.Starts().Rename(own)), input: scaling.Set(problem.InputSet.Rename(own))}
		if problem.Restrict {
			sets.domain = scaling.Set(problem.Domain.Rename(own))
		}
		m.traces, m.inputs = append(m.traces, sets), append(m.inputs, problem.InputVars(trace)...)
		for _, x := range problem.StateVars(trace) {
			m.dynamics = append(m.dynamics, m.assignment(x, problem.Law(x)))
		}
	}
	m.samplers = &samplers{}
	m.findTies()
	return m, nil
}

func (m *Machine) assignment(v poly.Var, f model.Piecewise) assignment {
	return assignment{v, m.Scaling.Function(v, f)}
}

// Guided returns a machine whose existential traces follow witnesses. If these have several modes,
// they are the states of the given automaton.
func (m *Machine) Guided(witnesses proof.Witnesses, modes *automaton.Automaton) *Machine {
	guided := *m
	guided.starts, guided.choices, guided.modes = nil, make([][]assignment, witnesses.Modes()), nil
	if witnesses.Modes() > 1 {
		guided.modes = modes
	}
	for _, w := range witnesses {
		for i, f := range w.Start {
			guided.starts = append(guided.starts, m.assignment(m.Problem.State(w.Trace, i), f))
		}
		for mode := range w.Modes {
			for i, f := range w.Modes[mode].Inputs {
				guided.choices[mode] = append(guided.choices[mode], m.assignment(m.Problem.Input(w.Trace, i), f))
			}
		}
	}
	return &guided
}

// run is what one simulation leaves behind. Its storage is used again by the next.
type run struct {
	// costs holds the cost of each literal, step by step.
	costs []float64
	steps int
	// cut says that the run ended early, because a universal trace left the domain or a state ran away.
	cut   bool
	crept bool
	// illegal is the cost of the starts, inputs and states that make a run no trace.
	illegal float64
	table   []float64
}

// simulate runs a scenario. It calls visit, which may be nil, on each step; the point is then used again.
func (m *Machine) simulate(s *Scenario, horizon int, margin float64, visit func(x numeric.Point, mode int)) *run {
	r, x, next := m.run, m.Scaling.Origin(), make([]float64, len(m.states))
	r.costs, r.steps, r.cut, r.illegal = r.costs[:0], 0, false, 0
	copy(x[m.Scaling.Parameter(0):], m.Parameters)
	r.crept = false
	judge, legal := numeric.Judge{Margin: margin, Crept: &r.crept}, numeric.Judge{Margin: margin}
	m.choose(x, s, s.Start, m.states, m.starts)
	for _, trace := range m.Problem.Existential() {
		r.illegal += m.traces[trace].start.Cost(x, legal)
	}
	for mode := 0; r.steps < horizon && !r.cut; r.steps++ {
		m.choose(x, s, s.Input(r.steps), m.inputs, m.choices[mode])
		for k := range m.literals {
			r.costs = append(r.costs, m.literals[k].Cost(x, judge))
		}
		if visit != nil {
			visit(x, mode)
		}
		mode = m.nextMode(mode, r.costs[r.steps*len(m.literals):])
		for k, d := range m.dynamics {
			next[k] = d.value.At(x)
		}
		for k, v := range m.states {
			x[v], r.cut = next[k], r.cut || !(math.Abs(next[k]) < runaway)
		}
		m.judgeStep(x, legal)
	}
	return r
}

// judgeStep looks at the inputs that were taken and the states that they led to.
func (m *Machine) judgeStep(x numeric.Point, judge numeric.Judge) {
	r, inside := m.run, true
	for trace := range m.traces {
		switch sets := &m.traces[trace]; {
		case m.Problem.Prefix[trace].Exists:
			if r.illegal += sets.input.Cost(x, judge); inside {
				r.illegal += sets.domain.Cost(x, judge)
			}
		case m.exit == ExitCosts:
			r.illegal += sets.domain.Cost(x, judge)
		case !sets.domain.Contains(x):
			inside, r.cut = false, true
		}
	}
}

// choose gives values to the states, or to the inputs, trace by trace.
func (m *Machine) choose(x numeric.Point, s *Scenario, choice Choice, vars []poly.Var, guided []assignment) {
	m.assign(x, s, choice, vars, guided)
	if s.Mimic != shadowing || len(guided) == 0 {
		return
	}
	choice.At = slices.Clone(choice.At)
	for _, v := range vars {
		if trace, shadowed := m.Problem.TraceOf(v), m.Problem.TraceOf(guided[0].v); trace < shadowed {
			choice.At[v] = x[v+poly.Var(m.Problem.VarCount(shadowed-trace))]
		}
	}
	m.assign(x, s, choice, vars, guided)
}

func (m *Machine) assign(x numeric.Point, s *Scenario, choice Choice, vars []poly.Var, guided []assignment) {
	stride := poly.Var(m.Problem.VarCount(1))
	mimics := false
	for _, v := range vars {
		switch {
		case len(guided) > 0 && guided[0].v == v:
			x[v], guided, mimics = guided[0].value.At(x), guided[1:], s.Mimic == copying
		case mimics:
			x[v] = x[v-stride]
		default:
			x[v] = choice.At[v]
		}
		if s.Mimic == tied && m.ties[v] != nil {
			// An answer that is no start or input is no answer.
			own, sets := x[v], &m.traces[m.Problem.TraceOf(v)]
			ahead := slices.Index(vars, v)
			for _, u := range vars[ahead+1:] {
				x[u] = choice.At[u]
			}
			if x[v] = m.ties[v].At(x); m.Problem.IsState(v) && !sets.start.Contains(x) || !m.Problem.IsState(v) && !sets.input.Contains(x) {
				x[v] = own
			}
		}
	}
}

// findTies solves the formula's equalities for the variables of universal traces that follow an existential one.
func (m *Machine) findTies() {
	problem := m.Problem
	m.ties = make([]*numeric.Function, problem.VarCount(len(problem.Prefix)))
	for _, atom := range problem.Atoms {
		for c := range model.Or(atom.Set, atom.Set.Not()).Constraints() {
			vars := c.Poly().Vars()
			v := vars[len(vars)-1]
			value, solved := c.Poly().Solve(v)
			follows := slices.ContainsFunc(vars, func(u poly.Var) bool { return problem.Prefix[problem.TraceOf(u)].Exists })
			if c.IsEquality() && solved && follows && !problem.Prefix[problem.TraceOf(v)].Exists {
				m.ties[v] = m.Scaling.Function(v, model.Smooth(value))
			}
		}
	}
}

func literalIndex(l automaton.Literal) int {
	if l.Negated {
		return 2*l.Atom + 1
	}
	return 2 * l.Atom
}

// enables reports whether a letter satisfies a guard. Of an atom and its negation, the cheaper holds.
func enables(costs []float64, guard automaton.Guard) bool {
	return slices.ContainsFunc(guard, func(cube automaton.Cube) bool {
		return !slices.ContainsFunc(cube, func(l automaton.Literal) bool { return (costs[2*l.Atom] > costs[2*l.Atom+1]) != l.Negated })
	})
}

func (m *Machine) nextMode(mode int, costs []float64) int {
	if m.modes == nil {
		return mode
	}
	for _, edge := range m.modes.Edges {
		if edge.From == mode && enables(costs, edge.Guard) {
			return edge.To
		}
	}
	return mode
}

// Trace returns the points of a run, and the literals that hold at each.
func (m *Machine) Trace(s *Scenario, horizon int) (points []numeric.Point, letters []automaton.Cube) {
	r := m.simulate(s, horizon, 0, func(x numeric.Point, _ int) { points = append(points, slices.Clone(x)) })
	letters = make([]automaton.Cube, r.steps)
	for t := range letters {
		for atom := range m.Problem.Atoms {
			// On a boundary that it has only tended to, a run keeps the side that it came from.
			yes, no := r.costs[t*len(m.literals)+2*atom], r.costs[t*len(m.literals)+2*atom+1]
			literal := automaton.Literal{Atom: atom, Negated: yes > no}
			if max(yes, no) < numeric.Miss && t >= periods {
				literal = letters[t-periods][atom]
			}
			letters[t] = append(letters[t], literal)
		}
	}
	return points, letters
}

// Taken marks the edges of an automaton that some run of the scenarios can take.
func (m *Machine) Taken(scenarios []*Scenario, horizon int, a *automaton.Automaton) []bool {
	taken := make([]bool, len(a.Edges))
	for _, s := range scenarios {
		r, at := m.simulate(s, horizon, 0, nil), make([]bool, a.States)
		at[automaton.Start] = true
		for t := range r.steps {
			costs, next := r.costs[t*len(m.literals):(t+1)*len(m.literals)], make([]bool, a.States)
			if slices.ContainsFunc(costs, func(c float64) bool { return c > 0 && c < numeric.Miss }) {
				break
			}
			for i, edge := range a.Edges {
				if at[edge.From] && enables(costs, edge.Guard) {
					taken[i], next[edge.To] = true, true
				}
			}
			at = next
		}
	}
	return taken
}
