package automaton

import "slices"

func (a *Automaton) outgoing() [][]int {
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
	out := a.outgoing()
	component, place := slices.Repeat([]int{unset}, a.States), slices.Repeat([]int{unset}, a.States)
	var stack []int
	count := 0
	var visit func(state int) int
	visit = func(state int) int {
		place[state], stack = len(stack), append(stack, state)
		low := place[state]
		for _, i := range out[state] {
			if to := a.Edges[i].To; place[to] == unset {
				low = min(low, visit(to))
			} else if component[to] == unset {
				low = min(low, place[to])
			}
		}
		if low == place[state] {
			for _, member := range stack[low:] {
				component[member] = count
			}
			stack, count = stack[:low], count+1
		}
		return low
	}
	for state := range a.States {
		if place[state] == unset {
			visit(state)
		}
	}
	return component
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
	component, accepting := a.Components(), a.IsAccepting()
	useful := make([]bool, a.States) // by component
	for _, i := range a.recurring() {
		useful[component[a.Edges[i].From]] = true
	}
	for _, edge := range slices.SortedFunc(slices.Values(a.Edges), func(e, f Edge) int { return component[e.From] - component[f.From] }) {
		useful[component[edge.From]] = useful[component[edge.From]] || useful[component[edge.To]]
	}
	kept, number := &Automaton{}, make([]int, a.States)
	for state := range a.States {
		if state == Start || useful[component[state]] {
			number[state], kept.States = kept.States, kept.States+1
		}
	}
	for i, edge := range a.Edges {
		if useful[component[edge.To]] {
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

// shortestPath returns the edges to the nearest goal, and that goal, or -1 if none can be reached.
func (a *Automaton) shortestPath(from int, goal func(state int) bool) ([]int, int) {
	out, via := a.outgoing(), slices.Repeat([]int{-1}, a.States)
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
				via[to], queue = i, append(queue, to)
			}
		}
	}
	return nil, -1
}
