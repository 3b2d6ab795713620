package automaton

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// IsDeterministic reports whether each state has exactly one edge for each letter.
func (a *Automaton) IsDeterministic(ctx context.Context) (bool, error) {
	work := &budget{ctx: ctx}
	for _, edges := range a.Outgoing() {
		guards := a.guardsOf(edges)
		for _, cube := range partition(guards, mask{}, work) {
			if len(enabled(edges, guards, cube)) != 1 {
				return false, work.err
			}
		}
	}
	return work.err == nil, work.err
}

func (a *Automaton) guardsOf(edges []int) []letters {
	guards := make([]letters, len(edges))
	for k, i := range edges {
		guards[k] = a.Edges[i].Guard.letters()
	}
	return guards
}

// partition splits a cube until each guard holds on all of a part or on none of it.
func partition(guards []letters, cube mask, work *budget) []mask {
	for _, guard := range guards {
		if !work.spend(1 + len(guard)) {
			return nil
		}
		if yes, no, open := guard.splits(cube); open {
			return append(partition(guards, yes, work), partition(guards, no, work)...)
		}
	}
	return []mask{cube}
}

func enabled(edges []int, guards []letters, cube mask) (taken []int) {
	for k, i := range edges {
		if slices.ContainsFunc(guards[k], cube.implies) {
			taken = append(taken, i)
		}
	}
	return taken
}

// Determinise returns a deterministic, complete automaton for the words of a Büchi automaton. It is
// a Büchi automaton if the words have a deterministic one, and otherwise a Rabin automaton.
func (a *Automaton) Determinise(ctx context.Context) (*Automaton, error) {
	return a.determinised(&budget{ctx: ctx})
}

func (a *Automaton) determinised(work *budget) (*Automaton, error) {
	parity, priority := a.parity(work)
	if work.err != nil {
		return nil, work.err
	}
	// An edge may accept by itself if no rejected run takes it infinitely often.
	rejecting := parity.Among(parity.onCycles(priority, odd, func(int) bool { return true }))
	if len(parity.onCycles(priority, even, func(i int) bool { return rejecting[i] })) == 0 {
		for _, i := range slices.Concat(parity.Loops(func(int) bool { return true })...) {
			if !rejecting[i] {
				parity.Accepting = append(parity.Accepting, i)
			}
		}
		buchi := parity.merged(work)
		return buchi, work.err
	}
	for _, level := range slices.Compact(slices.Sorted(slices.Values(priority))) {
		var pair RabinPair
		for i, own := range priority {
			if own < level {
				pair.Fin = append(pair.Fin, i)
			} else if own == level {
				pair.Inf = append(pair.Inf, i)
			}
		}
		if level%2 == even {
			parity.Rabin = append(parity.Rabin, pair)
		}
	}
	if len(parity.Rabin) > maxPairs {
		work.fail("it has more than %d Rabin pairs", maxPairs)
	}
	return parity, work.err
}

// The parities of a priority. An even one accepts.
const even, odd = 0, 1

// onCycles lists the edges of the cycles of chosen edges whose least priority has the given parity.
func (a *Automaton) onCycles(priority []int, parity int, chosen func(edge int) bool) (edges []int) {
	for _, level := range slices.Compact(slices.Sorted(slices.Values(priority))) {
		if level%2 != parity {
			continue
		}
		for _, loop := range a.Loops(func(i int) bool { return priority[i] >= level && chosen(i) }) {
			if slices.ContainsFunc(loop, func(i int) bool { return priority[i] == level }) {
				edges = append(edges, loop...)
			}
		}
	}
	return edges
}

// safraTree lists its nodes from the oldest, which is the root. A node holds the states that runs have
// reached by an accepting edge since its parent last caught up with all its children.
type safraTree []safraNode

type safraNode struct {
	parent int
	states nodeSet
}

// uneventful is the priority of a step in which no node dies or catches up. It is odd.
const uneventful = math.MaxInt32

// parity is Safra's construction with Piterman's naming of nodes by age. A run is accepted if the least
// priority that it meets infinitely often is even.
func (a *Automaton) parity(work *budget) (d *Automaton, priority []int) {
	out := a.Outgoing()
	accepting := a.IsAccepting()
	trees := []safraTree{{{parent: -1, states: nodeSet{Start}}}}
	number := map[string]int{fmt.Sprint(trees[0]): Start}
	d = &Automaton{}
	for from := 0; from < len(trees) && work.err == nil; from++ {
		var edges []int
		for _, root := range trees[from][:min(1, len(trees[from]))] {
			for _, state := range root.states {
				edges = append(edges, out[state]...)
			}
		}
		guards := a.guardsOf(edges)
		first := len(d.Edges)
		for _, cube := range partition(guards, mask{}, work) {
			next, level := a.grow(trees[from], enabled(edges, guards, cube), accepting).pruned(len(trees[from]))
			key := fmt.Sprint(next)
			if _, known := number[key]; !known {
				number[key] = len(trees)
				trees = append(trees, next)
			}
			i := first
			for i < len(d.Edges) && (d.Edges[i].To != number[key] || priority[i] != level) {
				i++
			}
			if i == len(d.Edges) {
				d.Edges = append(d.Edges, Edge{From: from, To: number[key]})
				priority = append(priority, level)
			}
			d.Edges[i].Guard = append(d.Edges[i].Guard.letters(), cube).simplified(work).guard()
			work.spend(len(key) * len(edges))
		}
		if len(trees) > maxStates || len(d.Edges) > maxEdges {
			work.fail("its deterministic form has more than %d states, or too many edges", maxStates)
		}
	}
	d.States = len(trees)
	return d, priority
}

// grow moves each node along the edges, and gives it a youngest child for the accepting ones.
func (a *Automaton) grow(tree safraTree, edges []int, accepting []bool) safraTree {
	grown := make(safraTree, 2*len(tree))
	for k, n := range tree {
		own := &grown[k]
		child := &grown[len(tree)+k]
		own.parent = n.parent
		child.parent = k
		for _, i := range edges {
			if edge := a.Edges[i]; slices.Contains(n.states, edge.From) {
				own.states = own.states.union(nodeSet{edge.To})
				if accepting[i] {
					child.states = child.states.union(nodeSet{edge.To})
				}
			}
		}
	}
	return grown
}

// pruned leaves each state to the oldest branch that has it, and removes the nodes that are empty or
// below one whose children hold all its states. The priority is that of the oldest such event.
func (t safraTree) pruned(old int) (kept safraTree, priority int) {
	inChildren := make([]nodeSet, len(t))
	for k := 1; k < len(t); k++ {
		parent := t[k].parent
		t[k].states = slices.DeleteFunc(t[k].states, func(state int) bool {
			return !slices.Contains(t[parent].states, state) || slices.Contains(inChildren[parent], state)
		})
		inChildren[parent] = inChildren[parent].union(t[k].states)
	}
	priority = uneventful
	position := slices.Repeat([]int{-1}, len(t)) // in kept, for a node that may keep children
	for k, n := range t {
		if len(n.states) == 0 || k > 0 && position[n.parent] < 0 {
			if k < old {
				priority = min(priority, 2*k+1)
			}
			continue
		}
		if k > 0 {
			n.parent = position[n.parent]
		}
		if len(inChildren[k]) == len(n.states) {
			priority = min(priority, 2*k+2)
		} else {
			position[k] = len(kept)
		}
		kept = append(kept, n)
	}
	return kept, priority
}
