package automaton

import (
	"context"
	"slices"
)

// The most states for which simulation and determinisation are tried as ways to fewer.
const (
	mostShrunk       = 128
	mostDeterminised = 24
)

// optional is the budget of work whose failure is no error.
func optional(ctx context.Context) *budget {
	const optionalWork = maxWork / 16 // so that several failed tries cost less than the translation may
	return &budget{ctx: ctx, spent: maxWork - optionalWork}
}

// shrunk returns an automaton for the same words with fewer states, if direct simulation finds one. With
// onStates, acceptance is that of an edge's source, and stays so.
func (a *Automaton) shrunk(ctx context.Context, onStates bool) *Automaton {
	if a.States > mostShrunk {
		return a
	}
	work := optional(ctx)
	for {
		best := a
		for _, passing := range []bool{false, true} {
			next := a.remarked(passing, onStates).quotient(work).reachable().trimmed().merged(work)
			if work.err == nil && next.States < best.States {
				best = next
			}
		}
		if best == a {
			return a
		}
		a = best
	}
}

// remarked sets the acceptance that does not matter: that of what lies on no cycle becomes passing, and a
// component whose cycles all accept accepts everywhere.
func (a *Automaton) remarked(passing, onStates bool) *Automaton {
	accepting := a.IsAccepting()
	component := a.Components()
	// Both are by component.
	cyclic := make([]bool, a.States)
	rejects := make([]bool, a.States)
	for _, loop := range a.Loops(func(int) bool { return true }) {
		cyclic[component[a.Edges[loop[0]].From]] = true
	}
	for _, loop := range a.Loops(func(i int) bool { return !accepting[i] }) {
		rejects[component[a.Edges[loop[0]].From]] = true
	}
	marked := &Automaton{States: a.States}
	for i, edge := range a.Edges {
		if c := component[edge.From]; !cyclic[c] || !onStates && c != component[edge.To] {
			marked.Add(edge, passing)
		} else {
			marked.Add(edge, accepting[i] || !rejects[c])
		}
	}
	return marked
}

// simulation says of each p and q whether q can answer every step of p with one that accepts if that does,
// and go on so for ever.
func (a *Automaton) simulation(work *budget) (below [][]bool) {
	out := a.Outgoing()
	accepting := a.IsAccepting()
	guards := make([]letters, len(a.Edges))
	for i, edge := range a.Edges {
		guards[i] = edge.Guard.letters()
	}
	for range a.States {
		below = append(below, slices.Repeat([]bool{true}, a.States))
	}
	answers := func(q, challenge int) bool {
		var replies letters
		for _, i := range out[q] {
			if below[a.Edges[challenge].To][a.Edges[i].To] && (accepting[i] || !accepting[challenge]) {
				replies = append(replies, guards[i]...)
			}
		}
		return !slices.ContainsFunc(guards[challenge], func(cube mask) bool { return !replies.cover(cube, work) })
	}
	for changed := true; changed && work.err == nil; {
		changed = false
		for p := range below {
			for q := range below {
				if p != q && below[p][q] && slices.ContainsFunc(out[p], func(i int) bool { return !answers(q, i) }) {
					below[p][q] = false
					changed = true
				}
			}
		}
	}
	return below
}

// quotient sends each edge to the first state that is as good as its target, and takes from it the letters
// on which a better edge leaves the same state.
func (a *Automaton) quotient(work *budget) *Automaton {
	below := a.simulation(work)
	first := make([]int, a.States)
	for p := range first {
		for !below[p][first[p]] || !below[first[p]][p] {
			first[p]++
		}
	}
	out := a.Outgoing()
	accepting := a.IsAccepting()
	smaller := &Automaton{States: a.States}
	noWorse := func(i, j int) bool { return below[a.Edges[j].To][a.Edges[i].To] && (accepting[i] || !accepting[j]) }
	for i, edge := range a.Edges {
		guard := edge.Guard.letters()
		for _, j := range out[edge.From] {
			if work.spend(1) && noWorse(j, i) && !noWorse(i, j) {
				for _, cube := range a.Edges[j].Guard.letters() {
					guard = guard.without(cube, work)
				}
			}
		}
		if len(guard) > 0 {
			smaller.Add(Edge{edge.From, first[edge.To], guard.guard()}, accepting[i])
		}
	}
	return smaller
}

// reachable keeps the states that the start leads to.
func (a *Automaton) reachable() *Automaton {
	out := a.Outgoing()
	accepting := a.IsAccepting()
	states := []int{Start}
	number := map[int]int{Start: Start}
	kept := &Automaton{}
	for from := 0; from < len(states); from++ {
		for _, i := range out[states[from]] {
			to := a.Edges[i].To
			if _, known := number[to]; !known {
				number[to] = len(states)
				states = append(states, to)
			}
			kept.Add(Edge{from, number[to], a.Edges[i].Guard}, accepting[i])
		}
	}
	kept.States = len(states)
	return kept
}
