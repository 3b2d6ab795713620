// Package finite checks claims about systems with finitely many starts, inputs and reachable states.
//
// It derives the graph of each trace by exact evaluation. A claim then holds if one Büchi automaton is empty: each
// block of quantifiers is a product with its graphs, and each alternation a complement. A certificate fixes the runs
// of the leading existential traces, and may guide the later ones.
package finite

import (
	"fmt"
	"math/bits"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Model is a problem, compiled for exact evaluation. It is not safe for concurrent use.
type Model struct {
	*program
	Problem *model.Problem
	// plants is nil where no trace ranges over the plant.
	plants []*Plant
	atoms  []*node
	views  []*view
}

// view is what the atoms see of one trace: their largest parts that read no other.
type view struct {
	parts []*node
	// A label is a value for each part.
	names  names
	labels [][]Number
}

// New compiles a problem, and lists its starts and inputs.
func New(meter *Meter, problem *model.Problem) (_ *Model, err error) {
	m := &Model{program: newProgram(meter, &problem.System), Problem: problem, plants: make([]*Plant, len(problem.Plants))}
	for k, plant := range problem.InUse {
		if m.plants[k], err = m.newPlant(plant); err != nil {
			return nil, err
		}
	}
	for range problem.Prefix {
		m.views = append(m.views, &view{})
	}
	seen := map[*node]bool{}
	for _, atom := range problem.Atoms {
		root := m.set(atom.Set, 0)
		m.atoms = append(m.atoms, root)
		m.divide(root, seen)
	}
	return m, m.err
}

// divide gives each view its parts of an expression.
func (m *Model) divide(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	if bits.OnesCount32(n.traces) == 1 {
		own := m.views[bits.TrailingZeros32(n.traces)]
		own.parts = append(own.parts, n)
		return
	}
	for _, operand := range n.operands {
		m.divide(operand, seen)
	}
}

// PlantOf returns the plant that a trace ranges over.
func (m *Model) PlantOf(trace int) *Plant { return m.plants[m.system.PlantIndex(trace)] }

// Reads lists the states and inputs of a trace that the atoms read.
func (m *Model) Reads(trace int) (indices []int) {
	for _, atom := range m.Problem.Atoms {
		indices = append(indices, m.Indices(trace, atom.Set.Vars())...)
	}
	slices.Sort(indices)
	return slices.Compact(indices)
}

// Machines returns one machine for what the formula can depend on of a trace, and then one for each independent part
// that a restricted domain reads. The labels of the traces are those of the first, provided that each other has a trace.
func (m *Model) Machines(trace int) []*Machine {
	reads := m.Reads(trace)
	linked, others := m.PlantOf(trace).confinedBy(reads)
	machines := []*Machine{m.newMachine(trace, slices.Concat(reads, linked), m.views[trace])}
	for _, states := range others {
		machines = append(machines, m.newMachine(trace, states, &view{}))
	}
	return machines
}

// Watch returns the machine whose labels have the value of each of some sets, in the plant of a trace.
func (m *Model) Watch(trace int, sets []model.Set) *Machine {
	seen := &view{}
	for _, set := range sets {
		seen.parts = append(seen.parts, m.set(set, trace))
	}
	return m.newMachine(trace, m.Indices(0, model.And(sets...).Vars()), seen)
}

// Explore derives the graph of a trace.
func (m *Model) Explore(trace int) (*Space, error) {
	machines := m.Machines(trace)
	space := machines[0].Explore()
	for _, other := range machines[1:] {
		if len(other.Explore().Starts) == 0 {
			space.Starts = nil
		}
	}
	if m.err != nil {
		return space, fmt.Errorf("listing the states of %s: %w", m.Problem.Prefix[trace].Name, m.err)
	}
	return space, nil
}
