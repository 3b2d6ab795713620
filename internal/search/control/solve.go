package control

import (
	"cmp"
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
)

// actions is a set of them.
type actions [maxBasic * durations / 64]uint64

var everyAction = actions{^uint64(0), ^uint64(0)}

func (set actions) has(a action) bool { return set[a/64]>>(a%64)&1 != 0 }
func (set *actions) add(a action)     { set[a/64] |= 1 << (a % 64) }

// team is the nodes of one site, with the actions that serve all those that have been won.
type team struct {
	nodes   []*node
	allowed actions
}

// solver wins the co-Büchi game: every run takes accepting arcs only finitely often. A site has one action for all
// states of the automaton, so each win narrows its actions. That may lose a game that needs memory.
type solver struct {
	*game
	teams []*team
	// component has that of each node's state of the automaton.
	component []int
}

// solve marks the nodes that are won, and returns for each site the actions that win them all.
func (g *game) solve(ctx context.Context) (map[*site]actions, error) {
	s := newSolver(g)
	safe := slices.Repeat([]bool{true}, len(g.nodes))
	for {
		for _, t := range s.teams {
			t.allowed = everyAction
		}
		s.keep(ctx, safe, func(_ *node, arc cover.Arc) bool { return safe[arc.To] })
		won := s.attract(ctx, safe)
		if g.isSpent(ctx) {
			return nil, reach.ErrSpent
		}
		if slices.Equal(won, safe) {
			break
		}
		safe = won
	}
	for k, n := range g.nodes {
		n.isWon = safe[k]
	}
	allowed := map[*site]actions{}
	for _, t := range s.teams {
		allowed[t.nodes[0].site] = t.allowed
	}
	return allowed, nil
}

func newSolver(g *game) *solver {
	s := &solver{game: g}
	a := g.setting.Automaton
	components := a.Components()
	// A state that only watches for a fault chooses before one that waits for a goal.
	waits := make([]int, a.States)
	for _, i := range a.Accepting {
		waits[a.Edges[i].From] = 1
	}
	teams := map[*site]*team{}
	for _, n := range g.nodes {
		s.component = append(s.component, components[n.state])
		if teams[n.site] == nil {
			teams[n.site] = &team{}
			s.teams = append(s.teams, teams[n.site])
		}
		teams[n.site].nodes = append(teams[n.site].nodes, n)
	}
	for _, t := range s.teams {
		slices.SortStableFunc(t.nodes, func(m, n *node) int { return cmp.Compare(waits[m.state], waits[n.state]) })
	}
	return s
}

// attract wins safe nodes layer by layer. An accepting arc must lead to an earlier layer, or leave its component.
func (s *solver) attract(ctx context.Context, safe []bool) []bool {
	won, layer := make([]bool, len(safe)), make([]bool, len(safe))
	for !s.isSpent(ctx) {
		for k := range layer {
			layer[k] = safe[k] && !won[k]
		}
		s.keep(ctx, layer, func(from *node, arc cover.Arc) bool {
			return won[arc.To] || layer[arc.To] && !arc.Accepting || s.component[arc.To] != s.component[from.number]
		})
		if !slices.Contains(layer, true) {
			break
		}
		for k := range layer {
			won[k] = won[k] || layer[k]
		}
	}
	return won
}

// keep drops nodes from a set until each has an action with only good arcs, and then allows just those.
func (s *solver) keep(ctx context.Context, set []bool, isGood func(*node, cover.Arc) bool) {
	isOut := func(t *team) bool { return !slices.ContainsFunc(t.nodes, func(n *node) bool { return set[n.number] }) }
	teams := slices.DeleteFunc(slices.Clone(s.teams), isOut)
	var narrowed []actions
	for dropped := true; dropped; {
		if s.isSpent(ctx) {
			return
		}
		dropped = false
		// Losses spread in both directions of the list.
		slices.Reverse(teams)
		teams = slices.DeleteFunc(teams, isOut)
		narrowed = narrowed[:0]
		for _, t := range teams {
			common := t.allowed
			for _, n := range t.nodes {
				if !set[n.number] {
					continue
				}
				if good := s.goodActions(n, common, isGood); good != (actions{}) {
					common = good
				} else {
					set[n.number] = false
					dropped = true
				}
			}
			narrowed = append(narrowed, common)
		}
	}
	for k, t := range teams {
		t.allowed = narrowed[k]
	}
}

func (s *solver) goodActions(n *node, among actions, isGood func(*node, cover.Arc) bool) (good actions) {
	for k := range n.moves {
		m := &n.moves[k]
		if !m.isPlayable || !among.has(m.action) {
			continue
		}
		looked := 0
		for looked < len(m.arcs) && isGood(n, m.arcs[looked]) {
			looked++
		}
		if looked == len(m.arcs) {
			good.add(m.action)
		}
		s.spent += lookWork * int64(2+looked)
	}
	return good
}
