package finite

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
)

type vertex = int32

// A player wins a play if the least priority that comes again and again has its parity.
type player = int32

const (
	even player = iota
	odd
)

// neutral is an odd priority above all others.
const neutral finite.Priority = math.MaxInt32

// arena is a parity game. Every vertex has a successor.
type arena struct {
	*finite.Meter
	owner    []player
	priority []finite.Priority
	out, in  [][]vertex
	// depth is that of the deepest subgame that has a vertex, among those that are being solved.
	depth  []int32
	choice []vertex
	// exits counts the edges by which a vertex can still avoid an attractor.
	exits []int32
}

func (a *arena) add(owner player, priority finite.Priority) vertex {
	a.Store(entryBytes)
	a.owner = append(a.owner, owner)
	a.priority = append(a.priority, priority)
	a.out = append(a.out, nil)
	return vertex(len(a.out) - 1)
}

func (a *arena) connect(from vertex, to []vertex) {
	a.Store(2 * wordBytes * len(to))
	a.out[from] = to
}

// solve says from which vertices the even player wins, and by which choices.
func (a *arena) solve() (wins []bool, choice []vertex) {
	count := len(a.out)
	a.in, a.depth, a.choice, a.exits = make([][]vertex, count), make([]int32, count), make([]vertex, count), make([]int32, count)
	all := make([]vertex, count)
	for from, out := range a.out {
		all[from] = vertex(from)
		for _, to := range out {
			a.in[to] = append(a.in[to], vertex(from))
		}
	}
	wins = make([]bool, count)
	for _, v := range a.zielonka(all, 1)[even] {
		wins[v] = true
	}
	return wins, a.choice
}

// zielonka splits a subgame into the regions that the players win.
func (a *arena) zielonka(game []vertex, depth int32) (regions [2][]vertex) {
	for len(game) > 0 && a.Spend(len(game)) {
		least := neutral
		for _, v := range game {
			a.depth[v] = depth
			least = min(least, a.priority[v])
		}
		favoured := least % 2
		targets := slices.DeleteFunc(slices.Clone(game), func(v vertex) bool { return a.priority[v] != least })
		for _, v := range targets {
			a.choice[v] = a.out[v][slices.IndexFunc(a.out[v], func(to vertex) bool { return a.depth[to] == depth })]
		}
		_, rest := a.attract(favoured, targets, game, depth)
		lost := a.zielonka(rest, depth+1)[1-favoured]
		if len(lost) == 0 {
			regions[favoured] = append(regions[favoured], game...)
			break
		}
		for _, v := range game {
			a.depth[v] = depth
		}
		lost, game = a.attract(1-favoured, lost, game, depth)
		regions[1-favoured] = append(regions[1-favoured], lost...)
	}
	return regions
}

// attract takes out of a subgame the vertices from which a player can force a visit to some targets.
func (a *arena) attract(by player, targets, game []vertex, depth int32) (attracted, rest []vertex) {
	for _, v := range game {
		a.exits[v] = 0
		a.Spend(1 + len(a.out[v]))
		for _, to := range a.out[v] {
			if a.depth[to] == depth {
				a.exits[v]++
			}
		}
	}
	for _, v := range targets {
		a.depth[v] = depth - 1
	}
	attracted = targets
	for k := 0; k < len(attracted); k++ {
		for _, from := range a.in[attracted[k]] {
			if a.depth[from] != depth {
				continue
			}
			if a.exits[from]--; a.owner[from] == by || a.exits[from] == 0 {
				a.choice[from], a.depth[from] = attracted[k], depth-1
				attracted = append(attracted, from)
			}
		}
	}
	return attracted, slices.DeleteFunc(slices.Clone(game), func(v vertex) bool { return a.depth[v] != depth })
}
