package control

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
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
	g.home = boxAround(g.sketch.unscaled(g.sketch.deepest(first)))
	held := g.menu.usual(tailOf(first.controls))
	for times := 0; times < len(g.menu.exact); times = max(1, homeNudge*times) {
		for direction := range 2 * len(g.menu.inputs) {
			if control := g.menu.nudged(held, direction, times); len(g.controls) < maxBasic && !slices.Contains(g.controls, control) {
				g.controls = append(g.controls, control)
			}
		}
	}
}

// deepest slides the end of a run along each state, by ever shorter moves, for as long as that lessens the threat.
func (k *sketch) deepest(run scout) numeric.Point {
	const movesPerLength = 4
	var end, trial course
	k.worst(&end, run.controls, []numeric.Point{run.from}, math.Inf(1))
	threat := func(v poly.Var, move float64) float64 {
		trial.copyFrom(&end)
		trial.at[v] += move
		k.read(&trial, false)
		return trial.threat
	}
	for length := 1.0; length > finest; length /= 2 {
		for _, v := range slices.Repeat(k.states, movesPerLength) {
			for _, move := range []float64{length, -length} {
				if threat(v, move) < threat(v, 0) {
					end.at[v] += move
				}
			}
		}
	}
	return end.at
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
