package finite

import (
	"encoding/binary"
	"math"
	"slices"
)

// Tree numbers a Safra tree: a state of a Parity.
type Tree = int32

// The trees from which every word is accepted, and none.
const (
	Accepted Tree = iota
	Rejected
)

// Priority is that of an edge of a Parity. A run is accepted if the least that it sees again and again is even.
type Priority = int32

// quiet is the priority of a step in which no node flashes or goes.
const quiet Priority = math.MaxInt32 - 2

// Parity is the deterministic automaton of a Buchi, by the construction of Safra and Piterman. Where every edge is
// accepting, its trees have one node, and it is the subset construction.
type Parity struct {
	*Tower
	inner Buchi
	// traces is how many traces it reads.
	traces int
	trees  names
	steps  map[parityEdge]parityStep
	// best has, for each state of the inner automaton, one more than the rank of the node that gets it in this step, or 0.
	best    []int32
	reached []State
	// flat has the flat tree of each that has been asked for.
	flat map[Tree]Tree
}

type parityEdge struct {
	from   Tree
	letter Tuple
}

type parityStep struct {
	to       Tree
	priority Priority
}

// tree has its nodes in the order of their age, so the root is 0. A node holds its own states and those of its descendants.
type tree struct {
	parents []int32
	// members are in the order of their states.
	members []member
}

type member struct {
	state State
	node  int32
}

// Determinise takes an automaton that reads so many traces.
func (t *Tower) Determinise(inner Buchi, traces int) *Parity {
	p := &Parity{Tower: t, inner: inner, traces: traces, steps: map[parityEdge]parityStep{}, flat: map[Tree]Tree{Accepted: Accepted, Rejected: Rejected}}
	p.trees.list = []string{Accepted: "", Rejected: ""}
	return p
}

// Start returns the first tree. It has only the states that are kept, or all if keeps is nil.
func (p *Parity) Start(keeps func(State) bool) Tree {
	first := tree{parents: []int32{0}}
	starts := slices.Sorted(slices.Values(p.inner.Starts()))
	for _, state := range slices.Compact(starts) {
		if p.Spend(1) && (state == Top || keeps == nil || keeps(state)) {
			first.members = append(first.members, member{state: state})
		}
	}
	return p.number(first)
}

// Next takes the step on the current labels.
func (p *Parity) Next(from Tree) (Tree, Priority) {
	key := parityEdge{from, p.letter(0, p.traces)}
	step, known := p.steps[key]
	if p.Spend(lookupWork) && !known {
		// The table only spares work, so it need not grow with every letter.
		const mostSteps = 1 << 20
		if len(p.steps) == mostSteps {
			clear(p.steps)
		}
		step.to, step.priority = p.nextKeeping(from, nil)
		p.steps[key] = step
	}
	return step.to, step.priority
}

// nextKeeping is Next for the runs through the states that are kept.
func (p *Parity) nextKeeping(from Tree, keeps func(State) bool) (Tree, Priority) {
	switch from {
	case Accepted:
		return Accepted, 0
	case Rejected:
		return Rejected, 1
	}
	const stepWork = 64
	old := p.tree(from)
	p.Spend(stepWork + lookupWork*len(old.members))
	// Each node gets a youngest child, for the states that come from its own by an accepting edge.
	count := int32(len(old.parents))
	grown := tree{parents: slices.Clone(old.parents)}
	for node := range count {
		grown.parents = append(grown.parents, node)
	}
	// A state stays in the oldest branch that has it, as deep as it can: in the node that comes first in post-order.
	order, rank := grown.postOrder()
	// Any endless run of safe states will do, so their ages need not be kept. As at Miyano and Hayashi's breakpoints,
	// new ones wait in the root for as long as others are watched below it.
	isWatching := slices.ContainsFunc(old.members, func(m member) bool { return m.node != 0 && p.inner.IsSafe(m.state) })
	reached := p.reached[:0]
	for _, m := range old.members {
		waits := !p.inner.IsSafe(m.state) || m.node == 0 && isWatching
		for _, arc := range p.inner.Next(m.state) {
			node := m.node
			if waits && p.inner.IsSafe(arc.To) {
				node = 0
			} else if arc.Accepting {
				node += count
			}
			if missing := int(arc.To) + 1 - len(p.best); missing > 0 {
				p.best = append(p.best, make([]int32, missing)...)
			}
			if p.best[arc.To] == 0 {
				reached = append(reached, arc.To)
			}
			if p.best[arc.To] == 0 || rank[node]+1 < p.best[arc.To] {
				p.best[arc.To] = rank[node] + 1
			}
		}
	}
	slices.Sort(reached)
	p.reached = reached
	grown.members = make([]member, 0, len(reached))
	for _, state := range reached {
		if state == Top || keeps == nil || keeps(state) {
			grown.members = append(grown.members, member{state, order[p.best[state]-1]})
		}
		p.best[state] = 0
	}
	pruned, priority := grown.pruned(count)
	return p.number(pruned), priority
}

// flattened returns the tree that has the same states, all in its root.
func (p *Parity) flattened(number Tree) Tree {
	if _, known := p.flat[number]; !known {
		t := p.tree(number)
		t.parents = t.parents[:1]
		for k := range t.members {
			t.members[k].node = 0
		}
		p.Store(entryBytes)
		p.flat[number] = p.number(t)
	}
	return p.flat[number]
}

// postOrder lists the nodes, each after its children and its older siblings, and gives the place of each.
func (t tree) postOrder() (order, rank []int32) {
	size := make([]int32, len(t.parents))
	for node := len(size) - 1; node > 0; node-- {
		size[t.parents[node]] += size[node] + 1
	}
	// free is the first place that no child of a node has taken yet.
	free := make([]int32, len(size))
	order, rank = make([]int32, len(size)), make([]int32, len(size))
	for node, parent := range t.parents {
		if node > 0 {
			free[node] = free[parent]
			free[parent] += size[node] + 1
		}
		rank[node] = free[node] + size[node]
		order[rank[node]] = int32(node)
	}
	return order, rank
}

// pruned removes the empty nodes. A node all of whose states lie in its children flashes, and takes them back.
// The priority is about the oldest of the first nodes to which either happens: odd if it goes, and even if it flashes.
func (t tree) pruned(old int32) (pruned tree, priority Priority) {
	owns, holds := make([]bool, len(t.parents)), make([]bool, len(t.parents))
	for _, m := range t.members {
		owns[m.node], holds[m.node] = true, true
	}
	for node := len(holds) - 1; node > 0; node-- {
		holds[t.parents[node]] = holds[t.parents[node]] || holds[node]
	}
	priority = quiet
	renamed := make([]int32, len(t.parents))
	collapses := make([]bool, len(t.parents))
	for k, parent := range t.parents {
		switch node := int32(k); {
		case node > 0 && collapses[parent]:
			collapses[node], renamed[node] = true, renamed[parent]
		case holds[node]:
			renamed[node] = int32(len(pruned.parents))
			pruned.parents = append(pruned.parents, renamed[parent])
			if collapses[node] = !owns[node]; collapses[node] {
				priority = min(priority, 2*node+2)
			}
		case node < old:
			priority = min(priority, 2*node+1)
		}
	}
	pruned.members = t.members
	for k, m := range pruned.members {
		pruned.members[k].node = renamed[m.node]
	}
	return pruned, priority
}

func (p *Parity) number(t tree) Tree {
	switch {
	case len(t.members) == 0:
		return Rejected
	case t.members[0].state == Top:
		return Accepted
	}
	name := binary.AppendUvarint(make([]byte, 0, 1+len(t.parents)+3*len(t.members)), uint64(len(t.parents)))
	for _, parent := range t.parents {
		name = binary.AppendUvarint(name, uint64(parent))
	}
	last := Top
	for _, m := range t.members {
		name = binary.AppendUvarint(binary.AppendUvarint(name, uint64(m.state-last)), uint64(m.node))
		last = m.state
	}
	number, _ := p.trees.intern(p.Meter, name)
	return number
}

func (p *Parity) tree(number Tree) (t tree) {
	name := []byte(p.trees.list[number])
	next := func() int32 {
		value, length := binary.Uvarint(name)
		name = name[length:]
		return int32(value)
	}
	for range next() {
		t.parents = append(t.parents, next())
	}
	t.members = make([]member, 0, len(name)/2)
	for state := Top; len(name) > 0; {
		state += next()
		t.members = append(t.members, member{state, next()})
	}
	return t
}
