package finite

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// tree is a state of Safra's determinisation, with Piterman's names: nodes are numbered by age.
type tree struct {
	// parents has -1 for the root.
	parents []int
	// guests are in the order of their positions.
	guests []guest
}

// guest is a position, with the deepest node that holds it.
type guest struct {
	position int32
	host     int
}

// uneventful is the priority of a step in which no node dies or is marked. A run is accepted if the least priority that recurs is even.
const uneventful = math.MaxInt32

func (t tree) key() string {
	key := binary.AppendUvarint(nil, uint64(len(t.parents)))
	for _, parent := range t.parents {
		key = binary.AppendVarint(key, int64(parent))
	}
	for _, g := range t.guests {
		key = binary.AppendUvarint(key, uint64(g.position))
		key = binary.AppendUvarint(key, uint64(g.host))
	}
	return string(key)
}

// step follows one step of the universal traces, and keeps only the hopeful positions.
func (t tree) step(a arena, universalStep int, hopeful, safe []bool) (next tree, priority int) {
	// Node k gets the child old+k, for what it reaches by accepting edges.
	old := len(t.parents)
	next.parents = slices.Clone(t.parents)
	for k := range old {
		next.parents = append(next.parents, k)
	}
	// Any endless run of safe positions will do. So new ones wait in the root while others are watched, and
	// their ages, which would multiply the trees, are not kept.
	watching := slices.ContainsFunc(t.guests, func(g guest) bool { return safe[g.position] && g.host != 0 })
	for _, g := range t.guests {
		waits := !safe[g.position] || g.host == 0 && watching
		for _, e := range a.edges[g.position][universalStep] {
			switch {
			case !hopeful[e.to]:
			case safe[e.to] && waits:
				next.guests = append(next.guests, guest{e.to, 0})
			case e.accepting:
				next.guests = append(next.guests, guest{e.to, old + g.host})
			default:
				next.guests = append(next.guests, guest{e.to, g.host})
			}
		}
	}
	// A position stays in the oldest branch that has it, as deep as it can.
	order := next.postorder()
	slices.SortFunc(next.guests, func(g, h guest) int {
		return cmp.Or(cmp.Compare(g.position, h.position), cmp.Compare(order[g.host], order[h.host]))
	})
	next.guests = slices.CompactFunc(next.guests, func(g, h guest) bool { return g.position == h.position })
	return next.pruned(old)
}

// postorder numbers the nodes so that children come before their parent, and the older first.
func (t tree) postorder() []int {
	order := make([]int, len(t.parents))
	count := 0
	var visit func(node int)
	visit = func(node int) {
		for child := node + 1; child < len(t.parents); child++ {
			if t.parents[child] == node {
				visit(child)
			}
		}
		order[node] = count
		count++
	}
	visit(0)
	return order
}

// pruned removes the empty nodes. It marks each node whose positions are all in its descendants, and removes those.
// The oldest of the first nodes, which the tree had before the step, to die or be marked gives the priority.
func (t tree) pruned(first int) (pruned tree, priority int) {
	hosts := make([]bool, len(t.parents))
	inhabited := make([]bool, len(t.parents))
	for _, g := range t.guests {
		hosts[g.host] = true
		for node := g.host; node >= 0 && !inhabited[node]; node = t.parents[node] {
			inhabited[node] = true
		}
	}
	priority = uneventful
	names := make([]int, len(t.parents))
	marked := make([]bool, len(t.parents))
	for node, parent := range t.parents {
		switch {
		case parent >= 0 && marked[parent]:
			names[node], marked[node] = names[parent], true
		case inhabited[node]:
			names[node], marked[node] = len(pruned.parents), !hosts[node]
			if parent >= 0 {
				parent = names[parent]
			}
			pruned.parents = append(pruned.parents, parent)
			if marked[node] {
				priority = min(priority, 2*node+2)
			}
		case node < first:
			priority = min(priority, 2*node+1)
		}
	}
	for _, g := range t.guests {
		pruned.guests = append(pruned.guests, guest{g.position, names[g.host]})
	}
	return pruned, priority
}
