package control

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
)

// ticksToDeadline is how finely a game with a deadline counts time.
const ticksToDeadline = 128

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
	// waits marks the states that have an accepting edge.
	waits []bool
}

// solve marks the nodes that are won, and returns for each site the actions that win them all.
func (g *game) solve(ctx context.Context) (map[*site]actions, error) {
	s := newSolver(g)
	safe := slices.Repeat([]bool{true}, len(g.nodes))
	for {
		for _, t := range s.teams {
			t.allowed = everyAction
		}
		s.keep(ctx, safe, func(_ *node, m *move) bool {
			return s.all(m.arcs, func(arc cover.Arc) bool { return safe[arc.To] })
		})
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
	s.waits = make([]bool, a.States)
	for _, i := range a.Accepting {
		s.waits[a.Edges[i].From] = true
	}
	teams := map[*site]*team{}
	for _, n := range g.nodes {
		s.component = append(s.component, components[n.state])
		if teams[n.site] == nil {
			teams[n.site] = &team{}
			s.teams = append(s.teams, teams[n.site])
		}
		// A state that only watches for a fault chooses before one that waits for a goal.
		t, place := teams[n.site], 0
		if s.waits[n.state] {
			place = len(t.nodes)
		}
		t.nodes = slices.Insert(t.nodes, place, n)
	}
	return s
}

// ticks is how long a move takes. With no deadline each takes one.
func (s *solver) ticks(m *move) int {
	if s.deadline == 0 {
		return 1
	}
	return (m.action.steps()*ticksToDeadline + s.deadline - 1) / s.deadline
}

// attract wins safe nodes in layers, one for each tick. An accepting arc must lead far enough down, or leave its component.
func (s *solver) attract(ctx context.Context, safe []bool) []bool {
	won, layer := make([]bool, len(safe)), make([]bool, len(safe))
	wonAt := make([]int, len(safe))
	for now := 1; !s.isSpent(ctx); now++ {
		for k := range layer {
			layer[k] = safe[k] && !won[k]
		}
		s.keep(ctx, layer, func(from *node, m *move) bool {
			before := now - s.ticks(m)
			return (before >= 0 || !s.waits[from.state]) && s.all(m.arcs, func(arc cover.Arc) bool {
				if s.component[arc.To] != s.component[from.number] {
					return true
				}
				return won[arc.To] && wonAt[arc.To] <= before || !arc.Accepting && (won[arc.To] || layer[arc.To])
			})
		})
		for k, isWon := range layer {
			if isWon {
				won[k] = true
				wonAt[k] = now
			}
		}
		if s.deadline == 0 && !slices.Contains(layer, true) || s.deadline > 0 && now == ticksToDeadline {
			break
		}
	}
	return won
}

// all is whether some arcs pass a test. It counts the work.
func (s *solver) all(arcs []cover.Arc, test func(cover.Arc) bool) bool {
	for _, arc := range arcs {
		s.spent += lookWork
		if !test(arc) {
			return false
		}
	}
	return true
}

// keep drops nodes from a set until each has a good move, and then allows just those.
func (s *solver) keep(ctx context.Context, set []bool, isGood func(*node, *move) bool) {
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

func (s *solver) goodActions(n *node, among actions, isGood func(*node, *move) bool) (good actions) {
	for k := range n.moves {
		if m := &n.moves[k]; m.isPlayable && among.has(m.action) && isGood(n, m) {
			good.add(m.action)
		}
	}
	s.spent += lookWork * int64(len(n.moves))
	return good
}
