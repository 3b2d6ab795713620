package automaton

import "slices"

// Outgoing lists the edges that leave each state.
func (a *Automaton) Outgoing() [][]int {
	out := make([][]int, a.States)
	for i, edge := range a.Edges {
		out[edge.From] = append(out[edge.From], i)
	}
	return out
}

// Components numbers the strongly connected components by Tarjan's algorithm, and returns that of
// each state. No edge leads to a component with a higher number.
func (a *Automaton) Components() []int {
	const unset = -1
	out := a.Outgoing()
	component := slices.Repeat([]int{unset}, a.States)
	position := slices.Repeat([]int{unset}, a.States) // on the stack
	var stack []int
	count := 0
	var visit func(state int) int
	visit = func(state int) int {
		position[state] = len(stack)
		stack = append(stack, state)
		low := position[state]
		for _, i := range out[state] {
			if to := a.Edges[i].To; position[to] == unset {
				low = min(low, visit(to))
			} else if component[to] == unset {
				low = min(low, position[to])
			}
		}
		if low == position[state] {
			for _, member := range stack[low:] {
				component[member] = count
			}
			stack = stack[:low]
			count++
		}
		return low
	}
	for state := range a.States {
		if position[state] == unset {
			visit(state)
		}
	}
	return component
}

// Loops groups the chosen edges that lie on a cycle of chosen edges, by strongly connected component.
func (a *Automaton) Loops(chosen func(edge int) bool) [][]int {
	part := Automaton{States: a.States}
	var origin []int
	for i, edge := range a.Edges {
		if chosen(i) {
			part.Edges = append(part.Edges, edge)
			origin = append(origin, i)
		}
	}
	component := part.Components()
	loops := make([][]int, a.States)
	for k, edge := range part.Edges {
		if c := component[edge.From]; c == component[edge.To] {
			loops[c] = append(loops[c], origin[k])
		}
	}
	return slices.DeleteFunc(loops, func(edges []int) bool { return edges == nil })
}

// recurring lists the accepting edges that lie on a cycle.
func (a *Automaton) recurring() []int {
	component := a.Components()
	return slices.DeleteFunc(slices.Clone(a.Accepting), func(i int) bool {
		return component[a.Edges[i].From] != component[a.Edges[i].To]
	})
}

// trimmed keeps the start and the states that lead to an accepting cycle. All must be reachable.
func (a *Automaton) trimmed() *Automaton {
	useful := a.Useful()
	accepting := a.IsAccepting()
	kept := &Automaton{}
	number := make([]int, a.States)
	for state := range a.States {
		if state == Start || useful[state] {
			number[state] = kept.States
			kept.States++
		}
	}
	for i, edge := range a.Edges {
		if useful[edge.To] {
			kept.Add(Edge{number[edge.From], number[edge.To], edge.Guard}, accepting[i])
		}
	}
	return kept
}

// Lasso is a path from the start, and a cycle that begins with an accepting edge. Both list edges.
type Lasso struct{ Stem, Cycle []int }

// FindLasso returns an accepting lasso with a shortest stem. If there is none, no word is accepted.
func (a *Automaton) FindLasso() (Lasso, bool) {
	recurring := slices.Repeat([]int{-1}, a.States) // an accepting edge on a cycle, by its source
	for _, i := range a.recurring() {
		recurring[a.Edges[i].From] = i
	}
	stem, knot := a.shortestPath(Start, func(state int) bool { return recurring[state] >= 0 })
	if knot < 0 {
		return Lasso{}, false
	}
	back, _ := a.shortestPath(a.Edges[recurring[knot]].To, func(state int) bool { return state == knot })
	return Lasso{stem, append([]int{recurring[knot]}, back...)}, true
}

// PathTo returns a shortest path from the start to a state, if there is one.
func (a *Automaton) PathTo(state int) ([]int, bool) {
	path, end := a.shortestPath(Start, func(at int) bool { return at == state })
	return path, end >= 0
}

// Useful says of each state whether an accepting cycle can be reached from it.
func (a *Automaton) Useful() []bool {
	b, _ := a.Buchi()
	component := b.Components()
	fruitful := make([]bool, b.States) // by component
	for _, i := range b.recurring() {
		fruitful[component[b.Edges[i].From]] = true
	}
	for _, edge := range slices.SortedFunc(slices.Values(b.Edges), func(e, f Edge) int { return component[e.From] - component[f.From] }) {
		fruitful[component[edge.From]] = fruitful[component[edge.From]] || fruitful[component[edge.To]]
	}
	useful := make([]bool, a.States)
	for state := range useful {
		useful[state] = fruitful[component[state]]
	}
	return useful
}

// shortestPath returns the edges to the nearest goal, and that goal, or -1 if none can be reached.
func (a *Automaton) shortestPath(from int, goal func(state int) bool) ([]int, int) {
	out := a.Outgoing()
	via := slices.Repeat([]int{-1}, a.States)
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		if goal(queue[0]) {
			var path []int
			for state := queue[0]; state != from; state = a.Edges[via[state]].From {
				path = append(path, via[state])
			}
			slices.Reverse(path)
			return path, queue[0]
		}
		for _, i := range out[queue[0]] {
			if to := a.Edges[i].To; to != from && via[to] < 0 {
				via[to] = i
				queue = append(queue, to)
			}
		}
	}
	return nil, -1
}

// Terminal says of each state whether it accepts every word by a loop of its own.
func (a *Automaton) Terminal() []bool {
	terminal := make([]bool, a.States)
	for _, i := range a.Accepting {
		if edge := a.Edges[i]; edge.From == edge.To && slices.ContainsFunc(edge.Guard, func(c Cube) bool { return len(c) == 0 }) {
			terminal[edge.From] = true
		}
	}
	return terminal
}

// IsFinitary reports whether a Büchi automaton accepts only by reaching a terminal state.
func (a *Automaton) IsFinitary() bool {
	terminal := a.Terminal()
	return !slices.ContainsFunc(a.recurring(), func(i int) bool { return !terminal[a.Edges[i].From] })
}
