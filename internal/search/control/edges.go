package control

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
)

// edge is a live one of the automaton.
type edge struct {
	automaton.Edge
	// It dooms a run if every trace is accepted from then on, and threatens if a run must not go on taking its like.
	accepts, dooms, threatens bool
}

// transientStates marks those that lie on no cycle.
func transientStates(a *automaton.Automaton) []bool {
	transient := slices.Repeat([]bool{true}, a.States)
	for _, i := range slices.Concat(a.Loops(func(int) bool { return true })...) {
		transient[a.Edges[i].From] = false
	}
	return transient
}

// edgesOf lists the live edges from each state, with weakened guards.
func edgesOf(setting *cover.Setting, transient []bool) [][]edge {
	a := setting.Automaton
	edges := make([][]edge, a.States)
	accepting, terminal := a.IsAccepting(), a.Terminal()
	for _, i := range setting.Live() {
		e := a.Edges[i]
		edges[e.From] = append(edges[e.From], edge{e, accepting[i], terminal[e.To], accepting[i] || transient[e.To]})
	}
	never := make([][]automaton.Cube, a.States)
	for _, i := range setting.Dead {
		never[a.Edges[i].From] = append(never[a.Edges[i].From], a.Edges[i].Guard...)
	}
	for state, siblings := range edges {
		for k := range siblings {
			siblings[k].weaken(siblings, never[state])
		}
	}
	return edges
}

// weaken drops each literal whose failure would only lead along an edge that is as bad, or never happens. That accepts
// the same traces. With the literal, a run that hugs its boundary would seem almost not to violate the formula.
func (e *edge) weaken(siblings []edge, never []automaton.Cube) {
	asBad := slices.Clone(never)
	for _, other := range siblings {
		if other.dooms || other.To == e.To && (other.accepts || !e.accepts) {
			asBad = append(asBad, other.Guard...)
		}
	}
	e.Guard = slices.Clone(e.Guard)
	for k, cube := range e.Guard {
		for j := len(cube) - 1; j >= 0; j-- {
			flipped := slices.Clone(cube)
			flipped[j].Negated = !flipped[j].Negated
			isImplied := func(other automaton.Cube) bool {
				return !slices.ContainsFunc(other, func(l automaton.Literal) bool { return !slices.Contains(flipped, l) })
			}
			if slices.ContainsFunc(asBad, isImplied) {
				cube = slices.Delete(flipped, j, j+1)
			}
		}
		e.Guard[k] = cube
	}
}
