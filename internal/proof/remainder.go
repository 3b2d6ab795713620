package proof

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/automaton"
)

// MaxBarriers is the most barriers that one argument may have.
const MaxBarriers = 256

const maxRemainderEdges = 1 << 18

// role is what one edge does to one barrier.
type role struct {
	enters  bool // the barrier holds after the edge
	keeps   bool // it holds after the edge if it held before
	avoided bool // the edge cannot be taken while it holds
}

// roles gives the role of each edge for each barrier. Both the obligations and the remainder are
// read off it, so what is proved and what is used cannot differ.
func (a *Argument) roles() [][]role {
	edges, component := a.Automaton.Edges, a.Automaton.Components()
	roles := make([][]role, len(a.Barriers))
	for b, barrier := range a.Barriers {
		roles[b] = make([]role, len(edges))
		entered := make([]bool, a.Automaton.States)
		for _, i := range barrier.From {
			roles[b][i].enters, entered[component[edges[i].To]] = true, true
		}
		for _, i := range barrier.Avoid {
			roles[b][i].avoided = true
		}
		for i, edge := range edges {
			inside := entered[component[edge.From]] && component[edge.From] == component[edge.To]
			roles[b][i].keeps = inside && !roles[b][i].avoided && !roles[b][i].enters
		}
	}
	return roles
}

// Remainder is what an argument leaves of its automaton: the product with the set of barriers that
// are known to hold, less the edges that are dead or avoided.
type Remainder struct {
	automaton.Automaton
	// Origin gives, for each edge, the edge of the argument's automaton that it copies.
	Origin []int
}

type remainderState struct {
	state int
	holds [MaxBarriers]bool
}

// Remainder builds the part of the remainder that runs can reach. It reads no barrier's set.
func (a *Argument) Remainder(ctx context.Context) (*Remainder, error) {
	roles, accepting := a.roles(), a.Automaton.IsAccepting()
	live := make([][]int, a.Automaton.States)
	for i, edge := range a.Automaton.Edges {
		if !slices.Contains(a.Dead, i) {
			live[edge.From] = append(live[edge.From], i)
		}
	}
	var r Remainder
	states := []remainderState{{state: automaton.Start}}
	number := map[remainderState]int{states[0]: 0}
	for from := 0; from < len(states); from++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, i := range live[states[from].state] {
			edge := a.Automaton.Edges[i]
			next, open := remainderState{state: edge.To}, true
			for b := range roles {
				held, role := states[from].holds[b], roles[b][i]
				open = open && (!held || !role.avoided)
				next.holds[b] = role.enters || held && role.keeps
			}
			if !open {
				continue
			}
			if _, known := number[next]; !known {
				number[next], states = len(states), append(states, next)
			}
			r.Add(automaton.Edge{From: from, To: number[next]}, accepting[i])
			r.Origin = append(r.Origin, i)
		}
		if len(r.Edges) > maxRemainderEdges {
			return nil, fmt.Errorf("%w: the barriers unfold the automaton to more than %d edges", ErrTooLarge, maxRemainderEdges)
		}
	}
	r.States = len(states)
	return &r, nil
}
