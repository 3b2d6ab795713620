package control

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
)

const (
	// homeCells is how far from home, in its own length, a cell may use the fine controls.
	homeCells = 24
	// homeNudge is the ratio of the distances of the fine controls from the one that holds the plant at home.
	homeNudge = 3
)

// findHome chooses the game's controls. To stay in a small goal takes some near the one that holds the plant there.
func (g *game) findHome() {
	for control := range g.menu.basic {
		g.controls = append(g.controls, control)
	}
	first := g.scouts[0]
	if !first.endless || g.setting.Automaton.IsFinitary() {
		return
	}
	path := g.sketch.path(first)
	g.home = boxAround(path[len(path)-1])
	held := g.menu.usual(tailOf(first.controls))
	for times := 0; times < len(g.menu.exact); times = max(1, homeNudge*times) {
		for direction := range 2 * len(g.menu.inputs) {
			if control := g.menu.nudged(held, direction, times); len(g.controls) < maxBasic && !slices.Contains(g.controls, control) {
				g.controls = append(g.controls, control)
			}
		}
	}
}

func tailOf(controls []int) []int { return controls[len(controls)-1-len(controls)/tailParts:] }

func (g *game) isNearHome(box []interval.Float) bool {
	_, size := g.widest(box)
	return g.home != nil && g.distance(box, g.home) <= homeCells*size
}

// isSettled reports whether a node is won though its runs could still be accepted again and again.
func (g *game) isSettled(n *node) bool {
	return n.isWon && slices.ContainsFunc(g.sketch.edges[n.state], func(e edge) bool { return e.accepts && !e.dooms })
}
