package cover

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Limits on the graph.
const (
	MaxNodes = 1 << 21
	MaxArcs  = 1 << 25
)

// Node is a cell in a state of the automaton.
type Node struct{ Cell, State int32 }

// Nodes numbers nodes as they are met. The zero value has none.
type Nodes struct {
	List []Node
	// latest has, by cell, one more than the number of its latest node, and earlier the same for the one before each node.
	latest, earlier []int32
}

// Number returns that of a node, and adds it if it is new.
func (n *Nodes) Number(node Node) int32 {
	if missing := int(node.Cell) + 1 - len(n.latest); missing > 0 {
		n.latest = append(n.latest, make([]int32, missing)...)
	}
	for k := n.latest[node.Cell]; k > 0; k = n.earlier[k-1] {
		if n.List[k-1] == node {
			return k - 1
		}
	}
	n.List = append(n.List, node)
	n.earlier = append(n.earlier, n.latest[node.Cell])
	n.latest[node.Cell] = int32(len(n.List))
	return n.latest[node.Cell] - 1
}

// Steppers has one for each core.
type Steppers []*Stepper

// Steppers returns new ones.
func (m *Machine) Steppers() Steppers {
	steppers := make(Steppers, runtime.GOMAXPROCS(0))
	for k := range steppers {
		steppers[k] = m.Stepper()
	}
	return steppers
}

// Each does the first so many jobs side by side.
func (steppers Steppers) Each(jobs int, do func(s *Stepper, job int)) {
	const worthAGoroutine = 16
	workers := min(len(steppers), 1+jobs/worthAGoroutine)
	share := func(worker int) {
		for job := worker; job < jobs; job += workers {
			do(steppers[worker], job)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { share(worker) })
	}
	share(0)
	group.Wait()
}

// Batch is how many nodes are followed before their fronts are placed, and dropped.
const Batch = 1 << 10

// checker replays one cover.
type checker struct {
	ctx      context.Context
	steppers Steppers
	cells    *Partition
	// plans has that of each leaf, by cell.
	plans []*Plan
	nodes Nodes
	graph Graph
	arcs  int
	// cyclic names the component of each state of the automaton. An accepting run ends in one.
	cyclic []int
	leaves []int32
}

// Check returns nil only if no run is accepted whose starts and inputs lie in their charts, and whose tabled inputs
// are those of the plans.
func (c *Cover) Check(ctx context.Context, s *Setting) error {
	m, err := NewMachine(ctx, s, c)
	if err != nil {
		return err
	}
	if err := c.validatePlans(s); err != nil {
		return err
	}
	k := &checker{ctx: ctx, steppers: m.Steppers(), cyclic: s.Automaton.Components()}
	if len(c.Cells) > 0 {
		var leaves []Leaf
		if k.cells, leaves, err = c.Cells.Read(c.Box, c.Plans); err != nil {
			return err
		}
		k.plans = make([]*Plan, k.cells.Len())
		for _, leaf := range leaves {
			k.plans[leaf.Cell] = leaf.Plan
		}
	}
	for start := range c.Starts {
		if err := k.begin(ctx, c, start); err != nil {
			return fmt.Errorf("start %d: %w", start, err)
		}
	}
	if err := k.close(ctx); err != nil {
		return err
	}
	if len(k.graph.Recurrent()) > 0 {
		return fmt.Errorf("%w: its cells have an accepting cycle", ErrAccepts)
	}
	return nil
}

// follow does some jobs that each end in fronts, and hands those on in order.
func (k *checker) follow(ctx context.Context, jobs int, do func(s *Stepper, job int) ([]Front, error), then func(job int, fronts []Front) error) error {
	for first := 0; first < jobs; first += Batch {
		count := min(jobs-first, Batch)
		fronts, errs, done := make([][]Front, count), make([]error, count), make([]bool, count)
		// While the waiting fronts fill the room, only the job whose turn it is goes ahead. Each is still done just once.
		var waiting atomic.Int64
		for job := range count {
			if !done[job] {
				k.steppers.Each(count-job, func(s *Stepper, ahead int) {
					if j := job + ahead; !done[j] && (ahead == 0 || waiting.Load() < maxVolume) {
						fronts[j], errs[j] = do(s, first+j)
						done[j] = true
						waiting.Add(int64(volume(fronts[j]...)))
					}
				})
			}
			if errs[job] == nil {
				errs[job] = then(first+job, fronts[job])
			}
			if errs[job] != nil {
				return errors.Join(errs[job], ctx.Err())
			}
			waiting.Add(-int64(volume(fronts[job]...)))
			fronts[job] = nil
		}
	}
	return ctx.Err()
}

// begin follows each leaf of a start into the cells.
func (k *checker) begin(ctx context.Context, c *Cover, start int) error {
	box := c.Starts[start].Chart.Box()
	pieces, leaves, err := c.Starts[start].Tree.Read(box, c.Plans)
	if err != nil {
		return err
	}
	return k.follow(ctx, len(leaves), func(s *Stepper, job int) ([]Front, error) {
		plan := leaves[job].Plan
		if plan == nil {
			return nil, fmt.Errorf("%w: a leaf has no plan", ErrMalformed)
		}
		fronts, err := s.Begin(start, pieces.Box(leaves[job].Cell), plan.Control(0))
		if err != nil {
			return nil, err
		}
		return s.Complete(ctx, fronts, plan, 1)
	}, func(job int, fronts []Front) error {
		_, err := k.place(fronts, leaves[job].Plan.Cuts, -1)
		return err
	})
}

// close follows each node that has been met, until there is no new one.
func (k *checker) close(ctx context.Context) error {
	for len(k.graph) < len(k.nodes.List) {
		wave := k.nodes.List[len(k.graph):]
		err := k.follow(ctx, len(wave), func(s *Stepper, job int) ([]Front, error) {
			node := wave[job]
			from := Front{FromBox(k.cells.Box(int(node.Cell))), []Run{{State: int(node.State)}}}
			return s.Complete(ctx, []Front{from}, k.plans[node.Cell], 0)
		}, func(job int, fronts []Front) error {
			arcs, err := k.place(fronts, k.plans[wave[job].Cell].Cuts, k.cyclic[wave[job].State])
			k.graph = append(k.graph, arcs)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// place finds the nodes that some fronts meet, and returns the arcs to those in one component of the automaton.
func (k *checker) place(fronts []Front, cuts, component int) (arcs []Arc, err error) {
	for _, front := range fronts {
		covered := k.cells != nil
		if covered {
			k.leaves, covered = k.cells.Meeting(front.Pieces(cuts))
		}
		if !covered || slices.ContainsFunc(k.leaves, func(leaf int32) bool { return k.plans[leaf] == nil }) {
			return nil, ErrOpen
		}
		k.arcs += len(k.leaves) * len(front.Runs)
		if k.arcs > MaxArcs || len(k.nodes.List) > MaxNodes {
			return nil, fmt.Errorf("%w: its graph has more than %d nodes or %d arcs", ErrTooLarge, MaxNodes, MaxArcs)
		}
		for _, run := range front.Runs {
			if err := k.ctx.Err(); err != nil {
				return nil, err
			}
			staysIn := k.cyclic[run.State] == component
			if staysIn {
				arcs = slices.Grow(arcs, len(k.leaves))
			}
			for _, leaf := range k.leaves {
				to := k.nodes.Number(Node{leaf, int32(run.State)})
				if staysIn {
					arcs = append(arcs, Arc{to, run.Accepted})
				}
			}
		}
	}
	return arcs, nil
}

// Complete takes the steps of a plan from one of them on, and returns the fronts that must then lie in the cells.
func (s *Stepper) Complete(ctx context.Context, fronts []Front, plan *Plan, step int) (_ []Front, err error) {
	if fronts, err = s.take(ctx, fronts, plan, step, plan.Steps); err != nil || plan.Period == 0 {
		return fronts, err
	}
	for _, front := range fronts {
		if err := s.Tie(ctx, front, plan); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (s *Stepper) take(ctx context.Context, fronts []Front, plan *Plan, from, to int) (_ []Front, err error) {
	for step := from; step < to && len(fronts) > 0 && err == nil; step++ {
		fronts, err = s.step(ctx, fronts, plan.Control(step))
	}
	return fronts, err
}

// Tie returns nil only if no run from a front is accepted, since each is in one knot after every period.
func (s *Stepper) Tie(ctx context.Context, front Front, plan *Plan) error {
	knot, bounded := front.Widened(plan.Margin)
	if !bounded {
		return ErrUnbounded
	}
	var states Nodes
	for _, run := range front.Runs {
		states.Number(Node{State: int32(run.State)})
	}
	var graph Graph
	for len(graph) < len(states.List) {
		from := Front{knot.Zonotope, []Run{{State: int(states.List[len(graph)].State)}}}
		fronts, err := s.take(ctx, []Front{from}, plan, plan.Steps, plan.Steps+plan.Period)
		if err != nil {
			return err
		}
		var arcs []Arc
		for _, back := range fronts {
			if !knot.Holds(back.Zonotope) {
				return fmt.Errorf("%w: a tube does not come back", ErrOpen)
			}
			for _, run := range back.Runs {
				arcs = append(arcs, Arc{states.Number(Node{State: int32(run.State)}), run.Accepted})
			}
		}
		graph = append(graph, arcs)
	}
	if len(graph.Recurrent()) > 0 {
		return fmt.Errorf("%w: a tube comes back by an accepting edge", ErrAccepts)
	}
	return nil
}
