package finite

import (
	"encoding/binary"
	"slices"
)

// Graph stands for the sequences of labels along its paths. Each state that a start leads to has a successor.
type Graph struct {
	Starts []int32
	// Out has the edges of each state, by rising label.
	Out [][]Bundle
}

// Bundle is the edges with one label.
type Bundle struct {
	Label int32
	To    []int32
}

// Space is the graph of a machine.
type Space struct {
	Graph
	Machine *Machine
	states  names
}

// States lists the states that runs visit, by number, dead ends too.
func (s *Space) States() []string { return s.states.list }

// edge has a label in its high half, and a state in its low one.
type edge uint64

const halfBits = 32

func newEdge(label, to int32) edge { return edge(label)<<halfBits | edge(to) }

func distinct(edges []edge) []edge {
	slices.Sort(edges)
	return slices.Compact(edges)
}

// roomy makes a full list distinct, and leaves at least half of it free.
func roomy(meter *Meter, edges []edge) []edge {
	const edgeBytes = 8
	room := cap(edges)
	edges = distinct(edges)
	edges = slices.Grow(edges, len(edges)+1)
	meter.Store(edgeBytes * (cap(edges) - room))
	return edges
}

// bundled takes edges that are distinct and in order.
func bundled(meter *Meter, edges []edge) (bundles []Bundle) {
	const bundleBytes, targetBytes = 40, 4
	targets := make([]int32, len(edges))
	first := 0
	for k, e := range edges {
		targets[k] = int32(e)
		if k+1 == len(edges) || edges[k+1]>>halfBits != e>>halfBits {
			bundles = append(bundles, Bundle{int32(e >> halfBits), targets[first : k+1]})
			first = k + 1
		}
	}
	meter.Store(bundleBytes*(1+len(bundles)) + targetBytes*len(edges))
	return bundles
}

// Explore lists the reachable states. It goes depth first, which soon meets the long numbers of a system that is not finite.
func (m *Machine) Explore() *Space {
	s := &Space{Machine: m}
	var stack []int32
	reach := func(state []byte) int32 {
		number, isNew := s.states.intern(m.Meter, state)
		if isNew {
			stack = append(stack, number)
			s.Out = append(s.Out, nil)
		}
		return number
	}
	m.starts(m.Plant.Starts, func(state []byte) { reach(state) })
	s.Starts = slices.Clone(stack)
	var edges []edge
	for len(stack) > 0 && m.err == nil {
		from := stack[len(stack)-1]
		stack, edges = stack[:len(stack)-1], edges[:0]
		m.Steps(s.states.list[from], func(label int32, next []byte) {
			// Many inputs may give the same few edges.
			if len(edges) == cap(edges) {
				edges = roomy(m.Meter, edges)
			}
			edges = append(edges, newEdge(label, reach(next)))
		})
		s.Out[from] = bundled(m.Meter, distinct(edges))
	}
	if m.err == nil {
		s.removeDeadEnds(m.Meter)
	}
	return s
}

// removeDeadEnds keeps the starts and edges that lie on an infinite path.
func (g *Graph) removeDeadEnds(meter *Meter) {
	if !slices.ContainsFunc(g.Out, func(out []Bundle) bool { return len(out) == 0 }) {
		return
	}
	const sourceBytes = 8
	sources := make([][]int32, len(g.Out))
	exits := make([]int, len(g.Out))
	var dead []int32
	for from, out := range g.Out {
		for _, bundle := range out {
			exits[from] += len(bundle.To)
			for _, to := range bundle.To {
				sources[to] = append(sources[to], int32(from))
			}
		}
		if exits[from] == 0 {
			dead = append(dead, int32(from))
		}
		if !meter.Store(sourceBytes * exits[from]) {
			return
		}
	}
	for ; len(dead) > 0; dead = dead[1:] {
		for _, from := range sources[dead[0]] {
			if exits[from]--; exits[from] == 0 {
				dead = append(dead, from)
			}
		}
	}
	isDead := func(state int32) bool { return exits[state] == 0 }
	g.Starts = slices.DeleteFunc(g.Starts, isDead)
	for from, out := range g.Out {
		for k := range out {
			out[k].To = slices.DeleteFunc(out[k].To, isDead)
		}
		g.Out[from] = slices.DeleteFunc(out, func(b Bundle) bool { return len(b.To) == 0 })
	}
}

// Quotient merges bisimilar states, which have the same sequences of labels, and returns the class of each state.
// Where the refinement takes too many rounds, as on a long chain, it merges none.
func (g *Graph) Quotient(meter *Meter) (quotient *Graph, class []int32) {
	const mostWork, edgeWork = 1 << 26, 4
	class = make([]int32, len(g.Out))
	var edges []edge
	var signature []byte
	edgesOf := func(state int) []edge {
		edges = edges[:0]
		for _, bundle := range g.Out[state] {
			for _, to := range bundle.To {
				edges = append(edges, newEdge(bundle.Label, class[to]))
			}
		}
		return distinct(edges)
	}
	for count, work := 1, 0; work < mostWork && meter.err == nil; {
		number := make(map[string]int32, count)
		refined := make([]int32, len(class))
		var members []int
		for state := range g.Out {
			signature = binary.AppendUvarint(signature[:0], uint64(class[state]))
			for _, e := range edgesOf(state) {
				signature = binary.AppendUvarint(signature, uint64(e))
			}
			own, known := number[string(signature)]
			if !known {
				own = int32(len(members))
				number[string(signature)] = own
				members = append(members, state)
			}
			refined[state] = own
			cost := edgeWork * (lookupWork + len(edges))
			work += cost
			meter.Spend(cost)
		}
		isStable := len(members) == count
		class, count = refined, len(members)
		if count == len(class) {
			break
		}
		if isStable {
			quotient = &Graph{}
			for _, state := range members {
				quotient.Out = append(quotient.Out, bundled(meter, edgesOf(state)))
			}
			for _, start := range g.Starts {
				quotient.Starts = append(quotient.Starts, class[start])
			}
			slices.Sort(quotient.Starts)
			quotient.Starts = slices.Compact(quotient.Starts)
			return quotient, class
		}
	}
	for state := range class {
		class[state] = int32(state)
	}
	return g, class
}
