package proof

import (
	"context"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

// MaxBarriers is the most barriers that one argument may have.
const MaxBarriers = 256

// maxRemainderEdges bounds the unfolding, which each barrier may double.
const maxRemainderEdges = 1 << 18

// role is what one edge does to one barrier.
type role struct {
	enters  bool // the barrier holds after the edge
	keeps   bool // it holds after the edge if it held before
	avoided bool // the edge cannot be taken while it holds
}

// roles gives the role of each edge for a barrier. Both the obligations and the remainder are read
// off it, so what is proved and what is used cannot differ.
func (a *Argument) roles(barrier Barrier) []role {
	edges := a.Automaton.Edges
	component := a.Automaton.Components()
	roles := make([]role, len(edges))
	entered := make([]bool, a.Automaton.States)
	for _, i := range barrier.From {
		roles[i].enters = true
		entered[component[edges[i].To]] = true
	}
	for _, i := range barrier.Avoid {
		roles[i].avoided = true
	}
	for i, edge := range edges {
		inside := entered[component[edge.From]] && component[edge.From] == component[edge.To]
		roles[i].keeps = inside && !roles[i].avoided && !roles[i].enters
	}
	return roles
}

// Remainder is what an argument leaves of its automaton, in Büchi form: the product with the set of
// barriers that are known to hold, less the edges that are dead or avoided.
type Remainder struct {
	automaton.Automaton
	// Origin gives, for each edge, the edge of the argument's automaton that it copies.
	Origin []int
	// finite marks the edges that the ranks show no run to take infinitely often.
	finite []bool
}

type remainderState struct {
	state int
	holds [MaxBarriers]bool
}

// Remainder builds the part of the remainder that runs can reach. It reads no barrier's set and no rank's values.
func (a *Argument) Remainder(ctx context.Context) (*Remainder, error) {
	roles := make([][]role, len(a.Barriers))
	for b, barrier := range a.Barriers {
		roles[b] = a.roles(barrier)
	}
	buchi, origin := a.Automaton.Buchi()
	out := buchi.Outgoing()
	accepting := buchi.IsAccepting()
	dead := a.Automaton.Among(a.Dead)
	var r Remainder
	states := []remainderState{{state: automaton.Start}}
	number := map[remainderState]int{states[0]: 0}
	for from := 0; from < len(states); from++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, k := range out[states[from].state] {
			i := origin[k]
			next := remainderState{state: buchi.Edges[k].To}
			open := !dead[i]
			for b := range roles {
				held := states[from].holds[b]
				role := roles[b][i]
				open = open && (!held || !role.avoided)
				next.holds[b] = role.enters || held && role.keeps
			}
			if !open {
				continue
			}
			if _, known := number[next]; !known {
				number[next] = len(states)
				states = append(states, next)
			}
			r.Add(automaton.Edge{From: from, To: number[next]}, accepting[k])
			r.Origin = append(r.Origin, i)
		}
		if len(r.Edges) > maxRemainderEdges {
			return nil, fmt.Errorf("%w: the barriers unfold the automaton to more than %d edges", ErrTooLarge, maxRemainderEdges)
		}
	}
	r.States = len(states)
	r.finite = make([]bool, len(r.Edges))
	for _, rank := range a.Ranks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.apply(a.Automaton.Among(rank.Within), a.Automaton.Among(rank.Falls))
	}
	return &r, ctx.Err()
}

// apply uses a rank on each component that lies within its edges. In the end a run stays in one component.
func (r *Remainder) apply(within, falls []bool) {
	for _, loop := range r.OpenLoops() {
		if !slices.ContainsFunc(loop, func(k int) bool { return !within[r.Origin[k]] }) {
			for _, k := range loop {
				r.finite[k] = falls[r.Origin[k]]
			}
		}
	}
}

// OpenLoops lists the edges of each component in which an accepting run could still stay for ever.
func (r *Remainder) OpenLoops() [][]int {
	accepting := r.IsAccepting()
	return slices.DeleteFunc(r.Loops(func(k int) bool { return !r.finite[k] }), func(loop []int) bool {
		return !slices.ContainsFunc(loop, func(k int) bool { return accepting[k] })
	})
}

// Original returns the edges of the argument's automaton that the given ones copy.
func (r *Remainder) Original(edges []int) []int {
	copied := make([]int, len(edges))
	for n, k := range edges {
		copied[n] = r.Origin[k]
	}
	return copied
}

// OpenLasso returns a lasso through an open loop, in the edges of the argument's automaton.
func (r *Remainder) OpenLasso() (automaton.Lasso, bool) {
	open := r.Automaton
	looping := r.Among(slices.Concat(r.OpenLoops()...))
	open.Accepting = slices.DeleteFunc(slices.Clone(r.Accepting), func(k int) bool { return !looping[k] })
	lasso, found := open.FindLasso()
	return automaton.Lasso{Stem: r.Original(lasso.Stem), Cycle: r.Original(lasso.Cycle)}, found
}
