package cover

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

// Limits on following a cover. Work counts operations on floats, roughly.
const (
	MaxWork   = 1 << 35
	maxFronts = 1 << 10
	maxCharts = 1 << 8
	// maxVolume bounds the floats and runs in the fronts of one step, which then take about 64 MiB.
	maxVolume = 1 << 23
	// maxLawVolume bounds the intervals that all the charts keep between them, which then take about 256 MiB.
	maxLawVolume = 1 << 24
	// intervalCost is what one operation on intervals counts for.
	intervalCost = 8
)

// Front is a set of tracked states, with the runs of the automaton that may be there.
type Front struct {
	*Zonotope
	Runs []Run
}

// volume counts the floats and runs that some fronts keep.
func volume(fronts ...Front) (total int) {
	const perFront = 32
	for _, front := range fronts {
		total += perFront + cap(front.generators) + len(front.origins) + 2*len(front.Runs)
	}
	return total
}

// Run is a state of the automaton. Accepted says that it may have come by an accepting edge since its node.
type Run struct {
	State    int
	Accepted bool
}

// Machine is a cover's charts, compiled. Goroutines may share it.
type Machine struct {
	*Setting
	first, later []*law
	// moves lists the live edges from each state.
	moves    [][]move
	controls [][]interval.Float
	// doomed marks the states from which every trace is accepted.
	doomed []bool
	work   atomic.Int64
}

type move struct {
	automaton.Edge
	accepting bool
	charts    []int
}

// NewMachine reads the cover's states, charts and controls, and none of its trees or plans.
func NewMachine(ctx context.Context, s *Setting, c *Cover) (*Machine, error) {
	if err := c.validate(s); err != nil {
		return nil, err
	}
	a := s.Automaton
	m := &Machine{Setting: s, moves: make([][]move, a.States), doomed: make([]bool, a.States)}
	if !s.Problem.IsRestricted() {
		m.doomed = a.Terminal()
	}
	var firstEdges []int
	laterEdges := make([][]int, len(c.Charts))
	accepting := a.IsAccepting()
	for _, i := range s.Live() {
		edge := a.Edges[i]
		m.moves[edge.From] = append(m.moves[edge.From], move{edge, accepting[i], c.Edges[i]})
		if edge.From == automaton.Start {
			firstEdges = append(firstEdges, i)
		}
		for _, k := range c.Edges[i] {
			laterEdges[k] = append(laterEdges[k], i)
		}
	}
	room := maxLawVolume
	compile := func(chart Chart, edges []int, isFirst bool) (*law, error) {
		l, err := s.compile(ctx, c, chart, edges, isFirst)
		if err != nil {
			return nil, err
		}
		room -= l.volume()
		if room < 0 {
			return nil, fmt.Errorf("%w: its charts together keep more than %d intervals", ErrTooLarge, maxLawVolume)
		}
		return l, nil
	}
	for k, start := range c.Starts {
		l, err := compile(start.Chart, firstEdges, true)
		if err != nil {
			return nil, fmt.Errorf("start %d: %w", k, err)
		}
		m.first = append(m.first, l)
	}
	for k, chart := range c.Charts {
		l, err := compile(chart, laterEdges[k], false)
		if err != nil {
			return nil, fmt.Errorf("chart %d: %w", k, err)
		}
		m.later = append(m.later, l)
	}
	for _, control := range c.Controls {
		m.controls = append(m.controls, nil)
		for _, value := range control {
			m.controls[len(m.controls)-1] = append(m.controls[len(m.controls)-1], s.Problem.Enclose(value))
		}
	}
	return m, nil
}

// Work returns what all its steppers have done so far.
func (m *Machine) Work() int64 { return m.work.Load() }

// Stepper takes fronts one step on. It serves one goroutine.
type Stepper struct {
	*Machine
	views map[*law]*view
	// letter has the atoms that have been located for the latest view.
	letter []truth
}

type truth struct{ located, inside, outside bool }

// Stepper returns a new stepper.
func (m *Machine) Stepper() *Stepper {
	return &Stepper{Machine: m, views: map[*law]*view{}, letter: make([]truth, len(m.Problem.Atoms))}
}

// NoControl is the control of a cover that has no table.
const NoControl = -1

// anyChart stands for that of a start, which serves every edge from there.
const anyChart = -1

// Begin takes the first step, from a box in the coordinates of one of the starts.
func (s *Stepper) Begin(start int, box []interval.Float, control int) ([]Front, error) {
	nowhere := Front{&Zonotope{}, []Run{{State: automaton.Start}}}
	return s.follow(nil, nowhere, s.first[start], anyChart, box, control)
}

// Step returns fronts that hold every successor, under every input and every edge that may be taken.
func (s *Stepper) Step(fronts []Front, control int) ([]Front, error) {
	return s.step(context.Background(), fronts, control)
}

func (s *Stepper) step(ctx context.Context, fronts []Front, control int) (next []Front, err error) {
	kept := 0
	for _, front := range fronts {
		for chart, l := range s.later {
			if !s.uses(front.Runs, chart) {
				continue
			}
			for _, piece := range l.pieces {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				earlier := len(next)
				if next, err = s.follow(next, front, l, chart, piece, control); err != nil {
					return nil, err
				}
				kept += volume(next[earlier:]...)
				if kept > maxVolume {
					return nil, fmt.Errorf("%w: the branches of a plan keep more than %d numbers", ErrTooLarge, maxVolume)
				}
			}
		}
	}
	return next, nil
}

func (s *Stepper) uses(runs []Run, chart int) bool {
	return slices.ContainsFunc(runs, func(run Run) bool {
		return slices.ContainsFunc(s.moves[run.State], func(m move) bool { return slices.Contains(m.charts, chart) })
	})
}

// follow appends the successor of a front under one piece of a chart, unless no run goes on.
func (s *Stepper) follow(fronts []Front, from Front, l *law, chart int, piece []interval.Float, control int) ([]Front, error) {
	if s.views[l] == nil {
		s.views[l] = l.view()
	}
	v := s.views[l]
	n := len(l.next)
	work := intervalCost*l.tape.Cost()*(2+len(l.sources)) + (n+1)*(n+intervalCost)*(n+len(from.origins)) + len(from.Runs)
	if s.work.Add(int64(work)) > MaxWork || len(fronts) == maxFronts {
		return nil, fmt.Errorf("%w: it takes more than %d operations, or a plan more than %d branches", ErrTooLarge, MaxWork, maxFronts)
	}
	var inputs []interval.Float
	if control != NoControl {
		inputs = s.controls[control]
	}
	v.load(from.Zonotope, piece, inputs)
	runs := s.read(v, from.Runs, chart)
	if len(runs) == 0 {
		return fronts, nil
	}
	if slices.ContainsFunc(runs, func(run Run) bool { return s.doomed[run.State] }) {
		return nil, ErrAccepts
	}
	axes := fromInput
	if chart == anyChart {
		axes = fromStart
	}
	next, bounded := v.successor(axes)
	if !bounded {
		return nil, ErrUnbounded
	}
	return append(fronts, Front{next, runs}), nil
}

// read takes each run along every edge of a chart whose guard the view leaves possible.
func (s *Stepper) read(v *view, runs []Run, chart int) (next []Run) {
	if _, isNoTrace := v.locate(v.assumed); isNoTrace {
		return nil
	}
	isAtRest, _ := v.locate(v.rest)
	clear(s.letter)
	for _, run := range runs {
		if isAtRest && slices.Contains(s.RestStates, run.State) {
			continue
		}
		for _, m := range s.moves[run.State] {
			if chart != anyChart && !slices.Contains(m.charts, chart) || !s.mayHold(v, m.Guard) {
				continue
			}
			k := slices.IndexFunc(next, func(other Run) bool { return other.State == m.To })
			if k < 0 {
				k = len(next)
				next = append(next, Run{State: m.To})
			}
			next[k].Accepted = next[k].Accepted || run.Accepted || m.accepting
		}
	}
	return next
}

func (s *Stepper) mayHold(v *view, guard automaton.Guard) bool {
	isFalse := func(literal automaton.Literal) bool {
		t := &s.letter[literal.Atom]
		if !t.located {
			t.located = true
			t.inside, t.outside = v.locate(v.atoms[literal.Atom])
		}
		return literal.Negated && t.inside || !literal.Negated && t.outside
	}
	return slices.ContainsFunc(guard, func(cube automaton.Cube) bool { return !slices.ContainsFunc(cube, isFalse) })
}
